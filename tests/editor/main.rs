//! `spegion lsp`, through a client of our own and through Neovim.

mod client;
mod diagnostics;
mod fixes;
mod names;
mod sizes;

use client::{Client, edited};
use serde_json::{Value, json};
use std::process::Command;

#[test]
fn the_server_keeps_to_the_order_of_the_protocol() {
    let mut client = Client::unready();
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32002);
    assert_eq!(client.request("initialize", json!({}))["result"]["capabilities"]["inlayHintProvider"], true);
    client.send("{ no JSON");
    client.notify("textDocument/didChange", json!({ "textDocument": 7 }));
    assert_eq!(client.request("textDocument/rename", json!({}))["error"]["code"], -32601);
    assert_eq!(client.request("textDocument/hover", json!({}))["error"]["code"], -32602);
    let far = json!({ "textDocument": { "uri": client.uri("main.spg") }, "position": { "line": 9, "character": 99 } });
    assert_eq!(client.request("textDocument/hover", far.clone()).get("result"), Some(&Value::Null));
    client.open("main.spg", "fun main() = 1\n");
    assert_eq!(client.request("textDocument/hover", far).get("result"), Some(&Value::Null));
    assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(0));

    let mut client = Client::with("");
    client.notify("exit", Value::Null);
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn formatting_gives_the_standard_style_and_leaves_a_syntax_error_alone() {
    let text = "fun  main( )=println( \"🦀\" )//é";
    let mut client = Client::with(text);
    assert_eq!(edited(text, &client.ask_at("formatting", 0)), "fun main() = println(\"🦀\") //é\n");
    let text = "fun main() =\r\n  let x  = 1 in x\r\n// end\r\n";
    client.open("main.spg", text);
    assert_eq!(edited(text, &client.ask_at("formatting", 0)), "fun main() =\r\n  let x = 1 in\r\n  x\r\n// end\r\n");
    client.change("main.spg", "()", "(");
    assert_eq!(client.ask_at("formatting", 0), Value::Null);
}

#[test]
fn every_stage_of_typing_a_program_gets_answers() {
    let program = "import std.option\ntype P = { mut x: Int }\nconst N: Int = 2\n\
        export fun f(n: Int): Int where n > 0 = n\nextern fun c(n: Int)\n\
        fun g(r) spends [2] at r = match Some(P { x = N } at r) with case Some(p) if p.x > 0 -> p.x case _ -> 0 end\n\
        fun main() = let r = newrgn [9] in for i in 0 .. 2 do let h = \\é. #[é, i] at r in h(g(r)) done; freergn r";
    let mut client = Client::with("");
    for (offset, _) in program.char_indices() {
        // Once at the end of the file, and once above the other declarations.
        let line_end = offset + program[offset..].find('\n').unwrap_or(program.len() - offset);
        for text in [program[..offset].to_owned(), [&program[..offset], &program[line_end..]].concat()] {
            client.open("main.spg", &text);
            for method in ["hover", "definition", "completion", "inlayHint", "codeAction"] {
                client.ask_at(method, offset);
            }
        }
    }
    client.open("main.spg", program);
    assert_eq!(client.diagnostics("main.spg")[0]["code"], "region-overflow");
}

#[test]
fn neovim_works_with_the_lines_that_we_give_it() {
    if std::env::var_os("CI").is_none() && Command::new("nvim").arg("--version").output().is_err() {
        return eprintln!("skipped: Neovim is not installed");
    }
    let folder = tempfile::tempdir().unwrap();
    let root = env!("CARGO_MANIFEST_DIR");
    let binaries = std::path::Path::new(env!("CARGO_BIN_EXE_spegion")).parent().unwrap();
    let mut command = Command::new("nvim");
    command.args(["--headless", "--clean", "-n", "-u"]).arg(format!("{root}/editors/neovim/spegion.lua"));
    command.arg("-S").arg(format!("{root}/tests/editor/neovim.lua")).current_dir(folder.path());
    command.env("PATH", format!("{}:{}", binaries.display(), std::env::var("PATH").unwrap()));
    let output = command.env("XDG_CACHE_HOME", folder.path()).env("XDG_STATE_HOME", folder.path()).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let mended = "import shapes\n\nfun main() =\n  let größe = newrgn [4] in\n";
    assert!(std::fs::read_to_string(folder.path().join("main.spg")).unwrap().starts_with(mended));
}
