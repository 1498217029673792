//! A copy of the project in which each mutant is a switch, so that one build serves them all.

use crate::{Mutant, mutants};
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
/// All else is copied, so that the build finds whatever it includes.
const LEFT_OUT: [&str; 3] = [".git", "target", "node_modules"];
/// The copy shares the built dependencies, so its binary needs another name.
const BINARY: &str = "spegion-mutants";
const SWITCH: &str = "
fn mutant() -> usize {
    static NUMBER: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *NUMBER.get_or_init(|| std::env::var(\"MUTANT\").unwrap().parse().unwrap())
}";

/// By their path in the project.
type Files = BTreeMap<PathBuf, Vec<u8>>;

pub struct Tree {
    root: PathBuf,
}

fn target() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap()
}

fn read_all(root: &Path) -> Files {
    let mut files = Files::new();
    let mut folders = vec![root.to_owned()];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap() {
            let path = entry.unwrap().path();
            if LEFT_OUT.iter().any(|name| path.ends_with(name)) || path == target() {
                continue;
            }
            if path.is_dir() {
                folders.push(path);
            } else if path.is_file() {
                files.insert(path.strip_prefix(root).unwrap().to_owned(), fs::read(&path).unwrap());
            }
        }
    }
    files
}

fn replaced_once(text: &str, old: &str, new: &str) -> Result<String, String> {
    match text.matches(old).count() {
        1 => Ok(text.replace(old, new)),
        count => Err(format!("`{old}` is there {count} times, and not once")),
    }
}

fn with_switch(text: &str, number: usize, (_, file, piece, replacement): &Mutant) -> Result<String, String> {
    let [before, original, after] = piece.split(['«', '»']).collect::<Vec<_>>()[..] else {
        return Err("its piece has no marks".to_owned());
    };
    let switched = if file.ends_with(".rs") {
        format!("(if crate::mutant() == {number} {{ {replacement} }} else {{ {original} }})")
    } else {
        format!("(MUTANT == {number} ? ({replacement}) : ({original}))")
    };
    replaced_once(text, &[before, original, after].concat(), &[before, &switched, after].concat())
}

fn edit(files: &mut Files, path: &str, change: impl Fn(&str) -> Result<String, String>) -> Result<(), String> {
    let bytes = files.get_mut(Path::new(path)).ok_or_else(|| format!("there is no {path}"))?;
    *bytes = change(&String::from_utf8_lossy(bytes)).map_err(|problem| format!("{path}: {problem}"))?.into();
    Ok(())
}

fn path_of((_, file, ..): &Mutant) -> String {
    file.strip_prefix("../").map_or_else(|| format!("compiler/{file}"), str::to_owned)
}

/// Panics with every mutant that no longer applies.
fn files_with_switches(name: &str) -> Files {
    let mut files = read_all(Path::new(ROOT));
    let mut problems = Vec::new();
    for (number, mutant) in mutants() {
        if let Err(problem) = edit(&mut files, &path_of(mutant), |text| with_switch(text, number, mutant)) {
            problems.push(format!("{}: {problem}", mutant.0));
        }
    }
    assert!(problems.is_empty(), "these mutants no longer apply:\n{}", problems.join("\n"));
    edit(&mut files, "compiler/lib.rs", |text| Ok(format!("#![allow(warnings)]\n{text}{SWITCH}"))).unwrap();
    let renamed = format!("[[bin]]\nname = \"{BINARY}\"");
    edit(&mut files, "Cargo.toml", |text| replaced_once(text, "[[bin]]\nname = \"spegion\"", &renamed)).unwrap();
    // Cargo tells builds apart by their version and not by their folder, so it would take the project's for the copy's.
    let version = format!("\nversion = \"{}", env!("CARGO_PKG_VERSION"));
    edit(&mut files, "Cargo.toml", |text| replaced_once(text, &version, &format!("{version}-{name}"))).unwrap();
    files
}

#[track_caller]
fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    assert!(output.status.success(), "{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr));
}

impl Tree {
    /// It only touches the files that have changed since the last time, so that Cargo builds no more than it must.
    pub fn write(name: &str) -> Tree {
        let root = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&root).unwrap();
        let mut earlier = read_all(&root);
        for (path, bytes) in files_with_switches(name) {
            if earlier.remove(&path).as_ref() != Some(&bytes) {
                fs::create_dir_all(root.join(&path).parent().unwrap()).unwrap();
                fs::write(root.join(&path), bytes).unwrap();
            }
        }
        for path in earlier.keys() {
            fs::remove_file(root.join(path)).unwrap();
        }
        Tree { root }
    }

    fn cargo(&self, verb: &str) -> Command {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.current_dir(&self.root).args([verb, "--offline", "--bin", BINARY, "--target-dir"]).arg(target());
        cargo
    }

    pub fn check(&self) {
        succeed(&mut self.cargo("check"));
        for (_, mutant) in mutants().filter(|(_, mutant)| !mutant.1.ends_with(".rs")) {
            let flags = ["-fsyntax-only", "-DMUTANT=0", "-xc"];
            succeed(Command::new("cc").args(flags).arg(self.root.join(path_of(mutant))));
        }
    }

    /// It is built once and then runs thousands of programs, so it is optimised.
    pub fn build(&self) -> PathBuf {
        let mut cargo = self.cargo("build");
        for setting in ["opt-level=2", "debug=false"] {
            cargo.arg("--config").arg(format!("profile.dev.package.spegion.{setting}"));
        }
        succeed(&mut cargo);
        target().join("debug").join(BINARY)
    }
}
