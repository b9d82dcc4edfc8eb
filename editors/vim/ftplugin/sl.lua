-- Neovim only: attaches the buffer to `slc lsp`. vim.g.slc_command may be another list of words, or {} for none.
local command = vim.g.slc_command or { "slc", "lsp" }
if #command == 0 or vim.fn.executable(command[1]) == 0 then
  return
end

-- A client is not listed as active until it has started up, so its id is kept.
local id = vim.g.slc_client
if not id or vim.lsp.get_client_by_id(id) == nil then
  local config = { name = "slc", cmd = command, root_dir = vim.fn.getcwd() }
  id = (vim.lsp.start or vim.lsp.start_client)(config)
  vim.g.slc_client = id
end
if id then
  vim.lsp.buf_attach_client(0, id)
  vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
  vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"
end
