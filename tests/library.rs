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
- An array of `n` costs 1 + `n` times the width of its elements, and a list cell 1 + that width. Where the cost depends
  on the element type, a function has no `spends`, and the checker works the bound out for each type.
  `spegion check --types stdlib/array.spg` shows it for elements of one unit.
- A function that builds as many cells as a list has, reads input of any length or lets a container grow has no bound,
  and needs an unbounded region. For bounded regions there are `ring`, and `fixed` in `vec`, `pqueue` and `hashmap`.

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
    // A signature goes on over the lines that start with a clause.
    let source = source.replace("\n  spends ", " spends ").replace("\n  ensures ", " ensures ");
    for line in source.lines() {
        if let Some(declaration) = line.strip_prefix("pub ") {
            assert!(!comment.is_empty(), "`{line}` in {} has no comment", path.display());
            let shown = declaration
                .strip_prefix("fun ")
                .map_or(declaration, |function| function.split(" = ").next().unwrap().trim_end_matches(" ="));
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
    snapbox::Assert::new()
        .action_env("SNAPSHOTS")
        .eq(page, snapbox::Data::read_from(Path::new("docs/library.md"), None).raw());
}

/// An import checks only what the program uses; this checks the rest.
#[test]
fn every_module_checks_without_a_warning() {
    for path in modules() {
        let output = Command::new(env!("CARGO_BIN_EXE_spegion")).arg("check").arg(&path).output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr).as_ref()), (Some(0), ""));
    }
}
