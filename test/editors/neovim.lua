-- Edits SL in Neovim, with its own client and the plugin of editors/vim. It prints "all is well" or what failed.
local function wait_until(what, holds)
  assert(vim.wait(60000, holds, 10), "timed out waiting for " .. what)
end

local function expect(actual, expected)
  assert(vim.deep_equal(actual, expected), vim.inspect(actual) .. " is not " .. vim.inspect(expected))
end

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function wait_for_codes(expected, buffer)
  wait_until(vim.inspect(expected), function()
    local codes = vim.tbl_map(function(each) return each.code end, vim.diagnostic.get(buffer or 0))
    return vim.deep_equal(codes, expected)
  end)
end

local function go_to(pattern)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search(pattern, "c") > 0, pattern)
end

local function ask(method, more)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), more or {})
  local _, answer = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 60000)))
  assert(not answer.error, vim.inspect(answer.error))
  return answer.result
end

local function fix(pattern)
  go_to(pattern)
  local actions = ask("codeAction", { range = vim.lsp.util.make_range_params().range, context = { diagnostics = {} } })
  vim.lsp.util.apply_workspace_edit(actions[1].edit, "utf-16")
end

local function session()
  vim.fn.writefile({ "// Keeps s on.", "def hold(s) { loop { emit s; pause; } }" }, "lib.sl")
  vim.fn.writefile({
    'import "lib.sl";',
    "input level: u8; output lamp;",
    "def main() {",
    "/* \240\159\148\165\195\169 */ await level(x) and x>3; hold(lmap);",
    "}",
  }, "main.sl")
  vim.cmd("edit main.sl")
  local main = vim.api.nvim_get_current_buf()
  wait_for_codes({ "name" })
  expect(vim.diagnostic.get(0)[1].col, lines()[4]:find("lmap") - 1)
  fix("lmap")
  wait_for_codes({})

  go_to("x>3")
  expect(ask("hover").contents.value, "```sl\nlet x: u8\n```")
  go_to("hold")
  assert(ask("hover").contents.value:find("Keeps s on.*cannot finish at once"))
  expect(#ask("references", { context = { includeDeclaration = true } }), 2)
  expect(vim.tbl_map(function(each) return each.name end, ask("documentSymbol")), { "level", "lamp", "main" })
  go_to("lamp)")
  assert(vim.tbl_contains(vim.tbl_map(function(each) return each.label end, ask("completion")), "x"))

  go_to("hold")
  vim.lsp.util.jump_to_location(ask("definition"), "utf-16")
  expect({ vim.fn.expand("%:t"), vim.fn.expand("<cword>") }, { "lib.sl", "hold" })
  vim.cmd("%s/ pause;//")
  wait_for_codes({ "non-reactive" })
  wait_for_codes({ "non-reactive" }, main)
  fix("loop")
  wait_for_codes({}, main)

  go_to("hold")
  vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "sustain" }), "utf-16")
  expect(lines()[2], "def sustain(s) { loop { emit s; pause; } }")
  vim.api.nvim_set_current_buf(main)
  vim.lsp.util.apply_text_edits(ask("formatting", { options = { tabSize = 8, insertSpaces = false } }), main, "utf-16")
  expect(lines(), {
    'import "lib.sl";',
    "input level: u8;",
    "output lamp;",
    "def main() {",
    "  /* \240\159\148\165\195\169 */ await level(x) and x > 3;",
    "  sustain(lamp);",
    "}",
  })
end

local is_well, why = xpcall(session, debug.traceback)
io.stdout:write(is_well and "all is well" or why, "\n")
vim.cmd("qall!")
