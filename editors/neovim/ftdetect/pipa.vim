autocmd BufNewFile,BufRead *.pipa setlocal filetype=pipa
