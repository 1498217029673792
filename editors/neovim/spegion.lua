-- Spegion for Neovim 0.7 and later. Copy this file into `~/.config/nvim/plugin/`.

vim.api.nvim_create_autocmd({ "BufRead", "BufNewFile" }, { pattern = "*.spg", command = "setfiletype spegion" })

local client_id

vim.api.nvim_create_autocmd("FileType", {
  pattern = "spegion",
  callback = function()
    vim.bo.commentstring = "// %s"
    vim.bo.shiftwidth = 2
    vim.bo.expandtab = true
    vim.bo.omnifunc = "v:lua.vim.lsp.omnifunc"
    vim.bo.tagfunc = "v:lua.vim.lsp.tagfunc"

    local server = { name = "spegion", cmd = { "spegion", "lsp" } }
    if vim.lsp.start then
      vim.lsp.start(server)
    else
      client_id = client_id or vim.lsp.start_client(server)
      vim.lsp.buf_attach_client(0, client_id)
    end
    if vim.fn.has("nvim-0.10") == 1 then
      vim.lsp.inlay_hint.enable(true, { bufnr = 0 })
    end
  end,
})
