-- Connects buffers to `pipa lsp`, with nothing but Neovim's own client.
local M = {}

--- One server for all buffers, so that a file sees the unsaved text of those that it imports.
---@type integer?
local server

--- Neovim's outline shows only names, so each verdict goes into the name of its lemma.
---@param problem table?
---@param symbols table[]?
local function show_outline(problem, symbols, ...)
  for _, symbol in ipairs(symbols or {}) do
    symbol.name = symbol.detail and ("%s: %s"):format(symbol.name, symbol.detail) or symbol.name
  end
  vim.lsp.handlers["textDocument/documentSymbol"](problem, symbols, ...)
end

---@return integer? client
local function start()
  local program = vim.g.pipa_program or "pipa"
  if vim.fn.executable(program) == 0 then
    vim.notify_once(("cannot find `%s`: install it, or set vim.g.pipa_program"):format(program), vim.log.levels.WARN)
    return nil
  end
  local config = {
    name = "pipa",
    cmd = { program, "lsp" },
    root_dir = vim.fn.getcwd(),
    flags = { debounce_text_changes = 30 },
    handlers = { ["textDocument/documentSymbol"] = show_outline },
  }
  -- `vim.lsp.start` came with Neovim 0.8.
  return (vim.lsp.start or vim.lsp.start_client)(config)
end

---@return boolean
local function is_running()
  local client = server and vim.lsp.get_client_by_id(server)
  return client ~= nil and not client:is_stopped()
end

---@param buffer integer
function M.attach(buffer)
  -- The server needs a path, and the previews that other plug-ins show are no files.
  if vim.api.nvim_buf_get_name(buffer) == "" or vim.bo[buffer].buftype ~= "" then
    return
  end
  if not is_running() then
    server = start()
  end
  if server then
    vim.lsp.buf_attach_client(buffer, server)
    vim.bo[buffer].omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.bo[buffer].tagfunc = "v:lua.vim.lsp.tagfunc"
  end
end

return M
