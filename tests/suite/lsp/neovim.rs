//! The language server in a real editor, set up as the manual says.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::support::{Folder, Run, repository};

const SESSION: &str = r#"
vim.cmd("edit main.xscs")
assert(vim.wait(20000, function() return #vim.diagnostic.get(0) > 0 end), "no diagnostics")
print(vim.diagnostic.get(0)[1].message)

local function ask(method, more)
  local params = vim.tbl_extend("force", vim.lsp.util.make_position_params(), more)
  return select(2, next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, params, 20000))).result
end

vim.fn.search("Size")
local found = ask("definition", {})
found = found[1] or found
print("defined in " .. vim.fn.fnamemodify(found.uri or found.targetUri, ":t"))
vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "Measure" }), "utf-16")
local edits = ask("formatting", { options = { tabSize = 2, insertSpaces = true } })
vim.lsp.util.apply_text_edits(edits, vim.api.nvim_get_current_buf(), "utf-16")
vim.cmd("wall")
"#;

#[test]
#[ignore = "needs Neovim"]
fn it_shows_errors_finds_renames_and_formats() {
    let manual = fs::read_to_string(repository("docs/editors.md")).unwrap();
    let set_up = manual.split("```lua").nth(1).unwrap().split("```").next().unwrap();
    let folder = Folder::with(&[
        ("init.lua", &set_up.replace("/path/to/xscs", env!("CARGO_MANIFEST_DIR"))),
        ("session.lua", SESSION),
        ("types.xscs", "simpleType Size { xs:int }\n"),
        ("main.xscs", "include \"types.xscs\"\n\nelement größe{(a{Size},b{Colour})}\n"),
    ]);
    let program = Path::new(env!("CARGO_BIN_EXE_xscs")).parent().unwrap().to_owned();
    let path = env::var_os("PATH").unwrap();
    let path = env::join_paths([program].into_iter().chain(env::split_paths(&path))).unwrap();
    let mut editor = Command::new("nvim");
    editor.args(["--headless", "-n", "-i", "NONE", "-u", "init.lua"]);
    editor.args(["-c", "luafile session.lua", "-c", "qall!"]);
    editor.current_dir(folder.path(".")).env("PATH", path);
    Run::of(&mut editor, b"").exits(0).says("no type named `Colour`").says("defined in types.xscs");
    assert_eq!(folder.read("types.xscs"), "simpleType Measure { xs:int }\n");
    assert_eq!(
        folder.read("main.xscs"),
        "include \"types.xscs\"\n\nelement größe { (a { Measure }, b { Colour }) }\n"
    );
}
