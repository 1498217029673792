//! `spegion fmt`: its style, what it does to files, and what holds for every program.
#![cfg(unix)]

#[path = "../../compiler/trials/comments.rs"]
mod comments;
mod files;
#[path = "../folder/mod.rs"]
mod folder;
mod grammar;
mod properties;
mod scramble;

use folder::Folder;
use std::fs;
use std::path::{Path, PathBuf};

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The `.spg` files in a folder, at any depth.
fn sources(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.retain(|path| path.is_dir() || path.extension().is_some_and(|extension| extension == "spg"));
    paths.into_iter().flat_map(|path| if path.is_dir() { sources(&path) } else { vec![path] }).collect()
}

impl Folder {
    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }
}

/// Also checks that a second run would change nothing.
#[track_caller]
fn formatted(text: &str) -> String {
    let folder = Folder::with(text);
    assert_eq!(folder.spegion("fmt prog.spg").expect(0, ""), "");
    folder.spegion("fmt --check prog.spg").expect(0, "");
    folder.read("prog.spg")
}

#[test]
fn examples_and_the_library_are_formatted() {
    let folder = Folder::with("");
    folder.run(folder.command("fmt --check").args(["examples", "stdlib"].map(|name| root().join(name)))).expect(0, "");
}

#[test]
fn style() {
    for path in sources(&root().join("tests/fmt/style")) {
        let expected = snapbox::Data::read_from(&path.with_extension("formatted"), None).raw();
        snapbox::Assert::new().action_env("SNAPSHOTS").eq(formatted(&fs::read_to_string(path).unwrap()), expected);
    }
}

#[test]
fn files_with_little_in_them() {
    for (text, expected) in [
        ("", ""),
        (" \n\n\t\n", ""),
        ("\n\n  // only  \n\n\n/* a */ /* b */", "// only\n\n/* a */ /* b */\n"),
        ("#!/usr/bin/env spegion /* x", "#!/usr/bin/env spegion /* x\n"),
        ("#!spegion\n\n\n1+2 // sum", "#!spegion\n\n1 + 2 // sum\n"),
        ("/*/ a */1/**/", "/*/ a */ 1 /**/\n"),
        ("// stdout: a \nprintln(\"a \")", "// stdout: a \nprintln(\"a \")\n"),
    ] {
        assert_eq!(formatted(text), expected);
    }
}

#[test]
fn the_programs_in_the_docs_are_formatted() {
    for page in ["README.md", "docs/tutorial.md", "docs/language.md", "docs/refusals.md", "docs/checker.md"] {
        for block in fs::read_to_string(root().join(page)).unwrap().split("```spegion\n").skip(1) {
            let program = block.split("```").next().unwrap();
            assert_eq!(formatted(program), program, "in {page}");
        }
    }
}

#[test]
fn long_programs() {
    let steps = "  let x = x + 1 in\n  print(x);\n".repeat(50_000);
    let function = format!("fun main() =\n{steps}  x\n");
    assert!(formatted(&function.replace('\n', " ")) == function);
    for (start, part, end) in
        [("x", " + x", ""), ("x", " && x", ""), ("", "if x then x else ", "x"), ("#[", "x, ", "x]")]
    {
        let text = formatted(&format!("{start}{}{end}", part.repeat(20_000)));
        assert!(text.lines().all(|line| line.len() <= 120), "{part}");
    }
}

#[test]
fn nesting_at_the_limit() {
    for (before, after, levels) in [
        ("(", ")", 1999),
        ("f(x, ", ")", 1999),
        ("Cons(x, ", ")", 1999),
        ("x || x && x == x | x ^ x & x << x + x * (", ")", 1999),
        (r"\x. ", "", 1998),
        ("if x then ", "", 1999),
        ("let x = ", " in x", 1999),
        ("match x with case _ -> ", " end", 999),
    ] {
        let nested = |levels: usize| format!("{}x{}", before.repeat(levels), after.repeat(levels));
        let text = formatted(&nested(levels));
        assert!(text.len() < 100 * nested(levels).len(), "indentation must stop growing for `{before}`");
        assert!(Folder::with(&nested(levels + 2)).spegion("fmt prog.spg").expect(1, "").starts_with("error[limit]"));
    }
}
