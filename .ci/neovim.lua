-- Drives `pipa lsp` through Neovim's own client and the set-up in editors/neovim. See .ci/run for the command.

local PATIENCE_MS = 30000
local folder = vim.fn.tempname()

---@param actual any
---@param expected any
local function assert_equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(("expected %s, found %s"):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---@param text string
---@param part string
local function assert_contains(text, part)
  if not text:find(part, 1, true) then
    error(("expected %q in %q"):format(part, text), 2)
  end
end

---@param what string
---@param condition fun(): boolean
local function wait_for(what, condition)
  if not vim.wait(PATIENCE_MS, condition, 10) then
    error(("waited in vain for %s; the diagnostics are %s"):format(what, vim.inspect(vim.diagnostic.get())), 2)
  end
end

--- Saves a script and opens it as a user would.
---@param name string
---@param lines string[]
---@return integer buffer
local function open(name, lines)
  local path = folder .. "/" .. name
  vim.fn.writefile(lines, path)
  vim.cmd("edit " .. vim.fn.fnameescape(path))
  local buffer = vim.api.nvim_get_current_buf()
  wait_for("the server", function()
    local clients = vim.lsp.get_clients and vim.lsp.get_clients({ bufnr = buffer }) or vim.lsp.buf_get_clients(buffer)
    local _, client = next(clients)
    return client ~= nil and client.initialized == true
  end)
  return buffer
end

---@param buffer integer
---@param count integer
---@return table[] errors
local function wait_for_errors(buffer, count)
  local errors = {}
  wait_for(count .. " errors", function()
    errors = vim.diagnostic.get(buffer, { severity = vim.diagnostic.severity.ERROR })
    return #errors == count
  end)
  return errors
end

--- The row and the byte column, both from 0, at which `text` first stands in the current buffer.
---@param text string
---@return integer row, integer column
local function find(text)
  for number, line in ipairs(vim.api.nvim_buf_get_lines(0, 0, -1, true)) do
    local start = line:find(text, 1, true)
    if start then
      return number - 1, start - 1
    end
  end
  error(("%q is not in the buffer"):format(text), 2)
end

--- Edits within a line, so that Neovim sends a change with UTF-16 columns.
---@param old string
---@param new string
local function replace(old, new)
  local row, column = find(old)
  vim.api.nvim_buf_set_text(0, row, column, row, column + #old, { new })
end

--- Moves the cursor to `text`, or `offset` bytes into it.
---@param text string
---@param offset integer?
---@return table position
local function at(text, offset)
  local row, column = find(text)
  vim.api.nvim_win_set_cursor(0, { row + 1, column + (offset or 0) })
  return vim.lsp.util.make_position_params(0, "utf-16")
end

---@param method string
---@param params table
---@return table result
local function request(method, params)
  local _, reply = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, PATIENCE_MS)))
  return assert(reply and reply.result, ("%s gave %s"):format(method, vim.inspect(reply)))
end

---@param text string
---@return string
local function hover(text)
  return table.concat(vim.lsp.util.convert_input_to_markdown_lines(request("hover", at(text)).contents), "\n")
end

--- Jumps to the definition of `text`.
---@param text string
---@return string line
local function follow(text)
  local before = vim.api.nvim_get_current_buf()
  at(text)
  vim.lsp.buf.definition()
  wait_for("a jump to another file", function()
    return vim.api.nvim_get_current_buf() ~= before
  end)
  return vim.api.nvim_get_current_line()
end

---@type { [1]: string, [2]: fun() }[]
local tests = {}

---@param name string
---@param body fun()
local function test(name, body)
  table.insert(tests, { name, body })
end

test("highlighting", function()
  open("colours.pipa", { "/// Doc", "act sum' // note", "lemma l : sum' ||_ δ = tau /* block */ by sorry" })
  local groups = {
    ["Doc"] = "pipaDocComment",
    ["act"] = "pipaDeclaration",
    ["sum'"] = "",
    ["note"] = "pipaComment",
    ["||_"] = "pipaOperator",
    ["δ"] = "pipaConstant",
    ["block"] = "pipaComment",
    ["sorry"] = "pipaHole",
  }
  for text, group in pairs(groups) do
    local row, column = find(text)
    assert_equal({ text, vim.fn.synIDattr(vim.fn.synID(row + 1, column + 1, 1), "name") }, { text, group })
  end
end)

test("diagnostics follow an edit, in UTF-16 columns", function()
  -- `𝛼` is four bytes, two UTF-16 units and one character, so that no two ways of counting agree.
  local buffer = open("edit.pipa", { "act a, b", "lemma swap : /* 𝛼 δ */ a + b = b + a by A1" })
  replace("A1", "nothing")
  local found = wait_for_errors(buffer, 1)[1]
  local row, column = find("nothing")
  assert_equal({ found.lnum, found.col, found.end_col }, { row, column, column + #"nothing" })
  assert_contains(found.message, "nothing")
  replace("nothing", "A1")
  wait_for_errors(buffer, 0)
end)

test("hover shows a statement, an instance and a goal", function()
  open("hover.pipa", { "act a, b", "lemma swap : /* 𝛼𝛼𝛼 */ a + b = b + a by A1", "lemma open : b + b = b by sorry" })
  assert_contains(hover("A1"), "x + y = y + x")
  assert_contains(hover("A1"), "a + b = b + a")
  assert_contains(hover("sorry"), "b + b = b")
end)

test("definition leads into the standard library", function()
  open("library.pipa", { "import std.merge", "act a", "lemma stuck : delta ||_ a = delta by left_merge_delta" })
  assert_contains(follow("left_merge_delta"), "lemma left_merge_delta (x : Proc)")
end)

test("definition leads to an axiom", function()
  open("axiom.pipa", { "act a", "lemma unit : a + delta = a by A6" })
  assert_contains(follow("A6"), "x + delta = x")
end)

test("definition leads into an imported file", function()
  vim.fn.writefile({ "act a", "lemma twice : a + a = a by A3'" }, folder .. "/saved.pipa")
  open("cites.pipa", { 'import "saved.pipa"', "lemma again : a + a = a by twice" })
  assert_equal(follow("twice"), "lemma twice : a + a = a by A3'")
end)

test("completion offers imported lemmas", function()
  local lines = { "import std.merge", "act a", "lemma stuck : delta ||_ a = delta by left_m // here" }
  wait_for_errors(open("complete.pipa", lines), 1)
  local result = request("completion", at("left_m", #"left_m"))
  local labels = {}
  for _, item in ipairs(result.items or result) do
    labels[item.label] = true
  end
  assert(labels.left_merge_delta, "no left_merge_delta in " .. vim.inspect(labels))
end)

test("the outline has verdicts", function()
  local lines = { "act a, b", "lemma good : a + a = a by A3'", "lemma bad : a = b by A6" }
  wait_for_errors(open("outline.pipa", lines), 1)
  vim.lsp.buf.document_symbol()
  local shown = ""
  wait_for("the outline", function()
    shown = vim.inspect({ vim.fn.getloclist(0), vim.fn.getqflist() })
    return shown:find("good", 1, true) ~= nil
  end)
  vim.cmd("lclose | cclose")
  assert_contains(shown, "good: proved")
  assert_contains(shown, "bad: failed")
end)

test("formatting aligns a chain", function()
  open("untidy.pipa", { "act  a", "lemma l:a=a calc a=a+delta by A6 =a by A6" })
  local format = vim.lsp.buf.format or vim.lsp.buf.formatting
  format()
  wait_for("the formatted text", function()
    return vim.fn.getline("$") == "  = a          by A6"
  end)
end)

test("a long search does not hold back the diagnostics of an edit", function()
  local slow = "lemma slow : par(i in 1..40: X[i]) = par(i in 1..40: X[41 - i]) by auto"
  local cycles = "act a[1..40]  spec S for i in 1..40 { X[i] = a[i] . a[i] . X[i] }"
  local buffer = open("slow.pipa", { cycles, slow, "lemma quick : a[1] = a[1] by refl" })
  replace("refl", "nothing")
  assert_contains(wait_for_errors(buffer, 1)[1].message, "nothing")
  replace("auto", "auto2")
  wait_for_errors(buffer, 2)
end)

test("a quick fix puts in the right reason", function()
  local buffer = open("fix.pipa", { "act a, b", "lemma swap : /* 𝛼 */ a + b = b + a by A6" })
  wait_for_errors(buffer, 1)
  ---@param actions table[]
  ---@param choose fun(action: table)
  vim.ui.select = function(actions, _, choose)
    choose(actions[1])
  end
  at("A6")
  vim.lsp.buf.code_action()
  wait_for_errors(buffer, 0)
  assert_equal(vim.api.nvim_get_current_line(), "lemma swap : /* 𝛼 */ a + b = b + a by A1")
end)

test("an unsaved edit refreshes an importer", function()
  local base = open("base.pipa", { "act a", "lemma twice : a + a = a by A3'" })
  local importer = open("importer.pipa", { 'import "base.pipa"', "lemma again : a + a = a by twice" })
  vim.api.nvim_set_current_buf(base)
  replace("twice", "renamed")
  assert_contains(wait_for_errors(importer, 1)[1].message, "twice")
  replace("renamed", "twice")
  wait_for_errors(importer, 0)
end)

vim.fn.mkdir(folder)
-- The server writes the standard library there, for definitions to lead to.
vim.env.XDG_CACHE_HOME = folder
vim.g.pipa_program = vim.fn.fnamemodify(assert(vim.env.PIPA, "set PIPA to the path of pipa"), ":p")
vim.opt.runtimepath:prepend(vim.fn.fnamemodify("editors/neovim", ":p"))
vim.cmd("filetype plugin on")
vim.cmd("syntax on")
vim.cmd("set hidden shortmess+=F")

local failed = false
for _, entry in ipairs(tests) do
  local passed, problem = pcall(entry[2])
  io.stdout:write(passed and ("ok: %s\n"):format(entry[1]) or ("FAILED: %s\n%s\n"):format(entry[1], problem))
  failed = failed or not passed
end
vim.cmd(failed and "cquit" or "qall!")
