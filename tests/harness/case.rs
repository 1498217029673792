//! Finding the test programs, and reading what their comments expect.

use crate::comments::Comments;
use std::fs;
use std::path::{Path, PathBuf};

pub struct Case {
    pub name: String,
    pub path: PathBuf,
    /// Where its diagnostics are kept. Blocks of the docs show theirs in the page instead.
    pub snapshot: Option<PathBuf>,
    /// The `text` block of diagnostics that follows a block of the docs.
    pub shown: Option<String>,
    text: String,
}

impl Case {
    fn new(name: String, path: PathBuf) -> Case {
        let text = String::from_utf8_lossy(&fs::read(&path).unwrap()).into_owned();
        Case { name, snapshot: Some(path.with_extension("stderr")), shown: None, path, text }
    }

    pub fn comments(&self) -> Comments<'_> {
        Comments(&self.text)
    }

    pub fn value(&self, key: &str) -> Option<&str> {
        self.comments().value(key)
    }

    pub fn lines(&self, key: &str) -> String {
        self.comments().lines(key)
    }

    /// It is accepted, and is a whole program.
    pub fn runs(&self) -> bool {
        self.value("error").is_none() && self.value("needs") != Some("C")
    }
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// A folder with a `main.spg` is one program.
fn collect_programs(folder: &Path, cases: &mut Vec<Case>) {
    for path in entries(folder) {
        let name = path.with_extension("").to_string_lossy().trim_start_matches("tests/programs/").to_owned();
        if path.join("main.spg").exists() {
            cases.push(Case::new(name, path.join("main.spg")));
        } else if path.is_dir() {
            collect_programs(&path, cases);
        } else if path.extension().is_some_and(|extension| extension == "spg") {
            cases.push(Case::new(name, path));
        }
    }
}

fn collect_blocks(page: &Path, cases: &mut Vec<Case>) {
    let text = fs::read_to_string(page).unwrap();
    for (number, rest) in (1..).zip(text.split("```spegion\n").skip(1)) {
        let (program, after) = rest.split_once("```").unwrap();
        let name = format!("{}/{number}", page.with_extension("").display());
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(&name).join("prog.spg");
        // Another test process may be reading it.
        if fs::read_to_string(&path).ok().as_deref() != Some(program) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(&path, program).unwrap();
        }
        let shown = after.trim_start().strip_prefix("```text\n").and_then(|rest| rest.split("```").next());
        let shown = shown.filter(|text| text.starts_with("error[") || text.starts_with("warning["));
        cases.push(Case { snapshot: None, shown: shown.map(str::to_owned), ..Case::new(name, path) });
    }
}

pub fn discover() -> Vec<Case> {
    let mut cases = Vec::new();
    for folder in ["tests/programs", "examples"] {
        collect_programs(Path::new(folder), &mut cases);
    }
    for page in entries(Path::new("docs")).into_iter().chain([PathBuf::from("README.md")]) {
        if page.extension().is_some_and(|extension| extension == "md") {
            collect_blocks(&page, &mut cases);
        }
    }
    cases
}
