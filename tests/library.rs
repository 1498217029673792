//! The standard library as a whole: every module checks cleanly, and `docs/library.md` is made from its comments.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const INTRODUCTION: &str = "\
# The standard library

`import std.list` makes `list.map` and the rest of that module available. The library is written in Spegion, in
`stdlib/`, and is part of the compiler; a binary holds only the functions that its program uses.

- A function that allocates takes the region as its last parameter, `r`. Pass a handle, or `regionOf(x)`.
- A container allocates in the region that it was created in. Its elements keep their own places.
- A function that loops over its input charges an amount that the checker cannot bound, so it needs an unbounded
  region. `spegion check --types stdlib/list.spg` shows each function's effect.

This page is generated from the comments in `stdlib/`.
";

fn modules() -> Vec<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("stdlib");
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn section(path: &Path) -> String {
    let source = fs::read_to_string(path).unwrap();
    let about: String =
        source.lines().filter_map(|line| line.strip_prefix("//! ")).map(|line| format!("{line}\n")).collect();
    let mut text =
        format!("\n## std.{}\n\n{about}\n| Declaration | Meaning |\n|---|---|\n", path.file_stem().unwrap().display());
    let mut comment = Vec::new();
    for line in source.lines() {
        if let Some(declaration) = line.strip_prefix("pub ") {
            assert!(!comment.is_empty(), "`{line}` in {} has no comment", path.display());
            let shown =
                declaration.strip_prefix("fun ").map_or(declaration, |function| function.split(" =").next().unwrap());
            text += &format!("| `{}` | {} |\n", shown.replace('|', "\\|"), comment.join(" "));
        }
        match line.strip_prefix("/// ") {
            Some(words) => comment.push(words),
            None => comment.clear(),
        }
    }
    text
}

#[test]
fn reference_matches_the_sources() {
    let page = modules().iter().fold(INTRODUCTION.to_owned(), |page, path| page + &section(path));
    snapbox::Assert::new().action_env("SNAPSHOTS").eq(page, snapbox::file!["../docs/library.md"].raw());
}

/// An import checks only what the program uses; this checks the rest.
#[test]
fn every_module_checks_without_a_warning() {
    for path in modules() {
        let output = Command::new(env!("CARGO_BIN_EXE_spegion")).arg("check").arg(&path).output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()), (Some(0), ""));
    }
}
