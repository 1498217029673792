-- Edits a program in Neovim, and saves it mended and formatted. Neovim's own columns count bytes.

local function ask(method, params)
  local _, response = next(assert(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 30000)))
  return assert(response.result, method)
end

local function cursor_at(text)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search("\\V" .. text) > 0, text)
  return vim.lsp.util.make_position_params(0, "utf-16")
end

local function marks()
  return vim.tbl_map(function(each)
    return each.code .. ": " .. vim.fn.getline(each.lnum + 1):sub(each.col + 1, each.end_col)
  end, vim.diagnostic.get(0))
end

local function await(expected)
  local arrived = vim.wait(30000, function()
    return vim.deep_equal(marks(), expected)
  end)
  assert(arrived, vim.inspect(marks()))
end

local function session()
  vim.fn.writefile({ "pub fun area(side) = side * side" }, "shapes.spg")
  vim.fn.writefile({
    "import shapes",
    "",
    "fun main()=",
    "  let größe = newrgn [2] in",
    '  print("🦀é"); let sides = #[3, 4] at größe in',
    "  println(shapes.area(sides.[0])); freergn größe",
  }, "main.spg")
  vim.cmd("edit main.spg")
  await({ "region-overflow: #[3, 4] at größe" })

  local params = cursor_at("#[3")
  params.range, params.context = { start = params.position, ["end"] = params.position }, { diagnostics = {} }
  vim.lsp.util.apply_workspace_edit(ask("codeAction", params)[1].edit, "utf-16")
  await({})

  local hover = ask("hover", cursor_at("sides =")).contents.value
  assert(hover:find("sides : Array Int @ größe", 1, true), hover)

  params.range = { start = { line = 4, character = 0 }, ["end"] = { line = 5, character = 0 } }
  local hint = ask("inlayHint", params)[1]
  assert(hint.label == "3 units, 0 left in größe", hint.label)
  assert(vim.deep_equal(hint.position, cursor_at([[sides = #[3, 4] at größe\zs]]).position))

  assert(ask("completion", cursor_at("area"))[1].label == "area")

  vim.cmd([[%s/; let sides/ let sides/]])
  await({ "syntax: let" })
  vim.cmd([[%s/ let sides/; let sides/]])
  await({})

  vim.lsp.util.apply_text_edits(ask("formatting", vim.lsp.util.make_formatting_params()), vim.fn.bufnr(), "utf-16")
  vim.cmd("write")

  vim.lsp.util.jump_to_location(ask("definition", cursor_at("area")), "utf-16")
  assert(vim.fn.expand("%:t") == "shapes.spg" and vim.fn.expand("<cword>") == "area")
end

local passed, problem = xpcall(session, debug.traceback)
io.stderr:write(problem or "")
vim.cmd(passed and "qall!" or "cquit")
