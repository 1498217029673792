//! Diagnostics as the text changes.

use crate::client::{Client, slice};
use serde_json::json;
use std::io::Write;
use std::time::SystemTime;

#[test]
fn they_follow_each_edit_at_the_right_columns() {
    for line_end in ["\n", "\r\n"] {
        let text =
            "\u{feff}fun main() = let 数 = \"🦀é\" in let c = ref 1 at newrgn in\n  /* 𝄞 */ freergn c; print(数); !c\n";
        let mut client = Client::with(&text.replace('\n', line_end));
        assert_eq!(client.marks("main.spg"), ["use-after-free: !c"]);
        let related = client.diagnostics("main.spg")[0]["relatedInformation"].clone();
        let ranges = related.as_array().unwrap().iter().map(|each| &each["location"]["range"]);
        assert_eq!(
            ranges.map(|range| slice(&client.texts["main.spg"], range)).collect::<Vec<_>>(),
            ["newrgn", "freergn c"]
        );
        client.change("main.spg", "freergn c;", "");
        assert_eq!(client.marks("main.spg"), [""; 0]);
        client.change("main.spg", "\"🦀é\"", "(\"🦀🦀\", missing)");
        assert_eq!(client.marks("main.spg"), ["name: missing"]);
    }
}

#[test]
fn a_syntax_error_hides_no_other_function_and_blames_none() {
    let mut client = Client::with(
        "fun broken(a, = a +\nfun wrong() = 1 + true\nfun twice(c) = freergn c; freergn c\nfun lost() = nowhere\n\
         fun main() = broken(1, 2) + 1.5",
    );
    assert_eq!(client.marks("main.spg"), ["syntax: =", "type: true", "double-free: freergn c", "name: nowhere"]);
    client.open("main.spg", "type T = A(Int | B\nfun f(t: T) = B\nfun main() = 1 + true");
    assert_eq!(client.marks("main.spg"), ["syntax: |", "type: true"]);
}

#[test]
fn they_cross_imports_and_unsaved_text_counts() {
    let mut client = Client::with("import cells\nfun main() = let c = ref 1 at newrgn in cells.finish(c); !c");
    assert_eq!(client.marks("main.spg"), ["name: cells"]);

    std::fs::write(client.folder.path().join("cells.spg"), "pub fun finish(c) = \"é\" + 1").unwrap();
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
    assert_eq!(client.marks("main.spg"), ["import: cells"]);
    assert_eq!(client.marks("cells.spg"), ["type: \"é\""]);

    client.open("cells.spg", "pub fun finish(c) = ()");
    assert_eq!([client.marks("main.spg"), client.marks("cells.spg")], [[""; 0]; 2]);
    client.change("cells.spg", "()", "freergn c");
    assert_eq!(client.marks("main.spg"), ["use-after-free: !c"]);

    for name in ["cells.spg", "main.spg"] {
        client.notify("textDocument/didClose", json!({ "textDocument": { "uri": client.uri(name) } }));
    }
    assert!(client.diagnostics("main.spg").is_empty() && client.diagnostics("cells.spg").is_empty());
}

#[test]
fn a_leak_is_a_warning() {
    let mut client = Client::with("fun f() = (newrgn; 1)\nfun main() = f()");
    let all = client.diagnostics("main.spg");
    assert_eq!((all.len(), &all[0]["code"], &all[0]["severity"]), (1, &json!("leak"), &json!(2)));
}

#[test]
fn a_change_on_disk_is_seen_without_a_word_from_the_editor() {
    let mut client = Client::with("import cells\nfun main() = let c = ref 1 at newrgn in cells.finish(c); !c");
    let path = client.folder.path().join("cells.spg");
    // The texts are equally long. They are written just now, and then again with an old time, as by `cp -p`.
    for time in [SystemTime::now(), SystemTime::UNIX_EPOCH] {
        for (body, marks) in [("freergn c", &["use-after-free: !c"][..]), ("()       ", &[])] {
            let mut file = tempfile::NamedTempFile::new_in(client.folder.path()).unwrap();
            write!(file, "pub fun finish(c) = {body}").unwrap();
            file.as_file().set_modified(time).unwrap();
            file.persist(&path).unwrap();
            assert_eq!(client.marks("main.spg"), marks);
        }
    }
}

#[test]
fn a_uri_comes_back_as_the_editor_has_spelled_it() {
    let mut client = Client::with("");
    client.open("a [b] é.spg", "fun main() = missing");
    assert_eq!(client.marks("a [b] é.spg"), ["name: missing"]);
}
