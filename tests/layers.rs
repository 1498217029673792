//! Holds `compiler/` to the code map in `docs/architecture.md`. Test modules may use anything.

use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const MAP: &str = include_str!("../docs/architecture.md");

/// No files of these folders import each other in a circle.
const WITHOUT_CIRCLES: [&str; 5] = ["analysis", "lsp", "profile", "trials", "driver"];
/// Only `analysis/` calls these.
const PHASES: [&str; 4] = ["names::resolve", "types::infer", "specialise::specialise", "regions::check"];
const WITH_UNSAFE: [&str; 2] = ["driver/memory.rs", "driver/pool.rs"];

/// What reaches files, processes or the terminal.
const SYSTEM_MODULES: [&str; 4] = ["fs", "process", "net", "env"];
const SYSTEM_CRATES: [&str; 6] = ["cc", "rustix", "same_file", "signal_hook", "tempfile", "wait_timeout"];
const STREAMS: [&str; 3] = ["io::stdin", "io::stdout", "io::stderr"];
const PRINTING_MACROS: [&str; 5] = ["print", "println", "eprint", "eprintln", "dbg"];
const PATH_METHODS: [&str; 9] = [
    "canonicalize",
    "exists",
    "try_exists",
    "is_dir",
    "is_file",
    "metadata",
    "symlink_metadata",
    "read_dir",
    "read_link",
];

/// The text of each file, by its path in `compiler/`.
type Files = BTreeMap<String, String>;
/// As in `a::b::c`.
type Segments = Vec<String>;

struct Row {
    folder: &'static str,
    /// Its last column.
    never_knows: &'static str,
}

#[derive(Default)]
struct Mentions {
    paths: Vec<Segments>,
    methods: Vec<String>,
    macros: Vec<String>,
}

fn rows() -> Vec<Row> {
    let lines = MAP.split("\n## ").next().unwrap().lines();
    let row = |line: &'static str| {
        let folder = line.strip_prefix("| `")?.split_once("/`")?.0;
        Some(Row { folder, never_knows: line.rsplit('|').nth(1)?.trim() })
    };
    lines.filter_map(row).filter(|row| row.folder != "compiler").collect()
}

impl Row {
    fn named_folders(&self) -> Vec<&'static str> {
        self.never_knows.split('`').filter_map(|quoted| quoted.strip_suffix('/')).collect()
    }

    fn forbids(&self, other: &str) -> bool {
        self.named_folders().contains(&other) != self.never_knows.starts_with("anything but")
    }
}

fn read_folder(folder: &Path, prefix: &str, files: &mut Files) {
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = format!("{prefix}{}", entry.file_name().display());
        if entry.file_name() == "tests" || entry.file_name() == "tests.rs" {
            continue;
        }
        if entry.path().is_dir() {
            read_folder(&entry.path(), &format!("{name}/"), files);
        } else if name.ends_with(".rs") && name.contains('/') {
            files.insert(name, fs::read_to_string(entry.path()).unwrap());
        }
    }
}

fn compiler() -> Files {
    let mut files = Files::new();
    read_folder(&Path::new(env!("CARGO_MANIFEST_DIR")).join("compiler"), "", &mut files);
    files
}

fn is_punct(token: Option<&TokenTree>, wanted: char) -> bool {
    matches!(token, Some(TokenTree::Punct(punct)) if punct.as_char() == wanted)
}

impl Mentions {
    /// `prefix` is what stands before the braces of `a::{b, c}`.
    fn scan(&mut self, stream: TokenStream, prefix: &[String]) {
        let tokens: Vec<TokenTree> = stream.into_iter().collect();
        let before = |at: usize, distance: usize| tokens.get(at.checked_sub(distance)?);
        let is_word = |token: Option<&TokenTree>, word: &str| matches!(token, Some(TokenTree::Ident(it)) if it == word);
        let mut path = prefix.to_vec();
        for (at, token) in tokens.iter().enumerate() {
            let follows_colons = is_punct(before(at, 1), ':') && is_punct(before(at, 2), ':');
            match token {
                TokenTree::Ident(name) if is_punct(before(at, 1), '.') && !is_punct(before(at, 2), '.') => {
                    self.methods.push(name.to_string());
                }
                TokenTree::Ident(name) if is_punct(tokens.get(at + 1), '!') && !is_punct(tokens.get(at + 2), '=') => {
                    self.macros.push(name.to_string());
                }
                TokenTree::Ident(name) => {
                    path.push(name.to_string());
                    if !(is_punct(tokens.get(at + 1), ':') && is_punct(tokens.get(at + 2), ':')) {
                        self.paths.push(std::mem::replace(&mut path, prefix.to_vec()));
                    }
                }
                TokenTree::Group(_) if is_word(before(at, 2), "mod") && is_word(before(at, 1), "tests") => {}
                TokenTree::Group(group) if follows_colons && group.delimiter() == Delimiter::Brace => {
                    self.scan(group.stream(), &std::mem::replace(&mut path, prefix.to_vec()));
                }
                TokenTree::Group(group) => self.scan(group.stream(), &[]),
                // As in `a::*` and `a::<T>`.
                TokenTree::Punct(punct) if follows_colons => {
                    path.push(punct.to_string());
                    self.paths.push(std::mem::replace(&mut path, prefix.to_vec()));
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => {}
            }
        }
    }

    fn system_use(&self) -> Option<String> {
        let is_system = |path: &&Segments| match &path[..] {
            [] | [_] => false,
            [first, rest @ ..] if first == "std" && rest.iter().any(|it| SYSTEM_MODULES.contains(&it.as_str())) => true,
            [first, ..] => SYSTEM_CRATES.contains(&first.as_str()) || STREAMS.contains(&last_two(path).as_str()),
        };
        let path = self.paths.iter().find(is_system).map(|path| path.join("::"));
        let method = self.methods.iter().find(|name| PATH_METHODS.contains(&name.as_str()));
        let printing = self.macros.iter().find(|name| PRINTING_MACROS.contains(&name.as_str()));
        path.or(method.or(printing).cloned())
    }
}

fn last_two(path: &[String]) -> String {
    path[path.len().saturating_sub(2)..].join("::")
}

/// From the root of the crate, if the path is written from there, from `super` or `self`, or from a child module.
fn absolute(file: &str, path: &[String], files: &Files) -> Option<Segments> {
    let module = file.trim_end_matches(".rs").trim_end_matches("/mod");
    let mut resolved: Segments = module.split('/').map(str::to_owned).collect();
    let is_child = file_of(&[&resolved[..], &path[..1]].concat(), files).is_some();
    if path.len() < 2 || !(is_child || ["crate", "super", "self"].contains(&path[0].as_str())) {
        return None;
    }
    for segment in path {
        match segment.as_str() {
            "crate" => resolved.clear(),
            "super" => drop(resolved.pop()),
            "self" => {}
            _ => resolved.push(segment.clone()),
        }
    }
    Some(resolved)
}

fn file_of<'f>(module: &[String], files: &'f Files) -> Option<&'f str> {
    let names = [".rs", "/mod.rs"].map(|end| module.join("/") + end);
    names.iter().find_map(|name| Some(files.get_key_value(name)?.0.as_str()))
}

/// The files that import each other in a circle, with those between two circles.
fn in_circles(mut imports: BTreeMap<&str, BTreeSet<&str>>) -> Vec<String> {
    loop {
        let is_on_a_way = |file: &str| {
            imports[file].iter().any(|it| imports.contains_key(it)) && imports.values().any(|all| all.contains(file))
        };
        match imports.keys().copied().find(|file| !is_on_a_way(file)) {
            Some(end) => drop(imports.remove(end)),
            None => return imports.into_keys().map(str::to_owned).collect(),
        }
    }
}

fn breaches(files: &Files) -> BTreeSet<String> {
    let rows = rows();
    let rank = |folder: &str| rows.iter().position(|row| row.folder == folder);
    let mut found = BTreeSet::new();
    let mut imports: BTreeMap<&str, BTreeSet<&str>> = BTreeMap::new();
    for (file, text) in files {
        let folder = file.split('/').next().unwrap();
        let Some(own_rank) = rank(folder) else {
            found.insert(format!("the map lacks {folder}/"));
            continue;
        };
        let mut mentions = Mentions::default();
        mentions.scan(text.parse().unwrap(), &[]);
        if let Some(what) = mentions.system_use().filter(|_| folder != "driver") {
            found.insert(format!("{file} reaches the system through {what}"));
        }
        for path in &mentions.paths {
            if *path == ["unsafe"] && !WITH_UNSAFE.contains(&file.as_str()) {
                found.insert(format!("{file} has unsafe code"));
            }
            if PHASES.contains(&last_two(path).as_str()) && folder != "analysis" {
                found.insert(format!("{file} runs a phase itself"));
            }
            let Some(target) = absolute(file, path, files) else { continue };
            let other = target.first().map_or("*", String::as_str);
            if other == folder {
                let imported = (1..=target.len()).rev().find_map(|length| file_of(&target[..length], files));
                if let Some(imported) = imported.filter(|it| it != file && WITHOUT_CIRCLES.contains(&folder)) {
                    imports.entry(file).or_default().insert(imported);
                }
            } else if rank(other).is_none_or(|other_rank| other_rank > own_rank) {
                found.insert(format!("{file} imports {other}, which is not above it"));
            } else if rows[own_rank].forbids(other) {
                found.insert(format!("{file} must never know {other}"));
            }
        }
    }
    let circles = in_circles(imports);
    if !circles.is_empty() {
        found.insert(format!("a circle goes through {}", circles.join(", ")));
    }
    found
}

#[test]
fn the_code_keeps_to_the_map() {
    assert_eq!(breaches(&compiler()), BTreeSet::new());
}

#[test]
fn the_last_column_names_only_folders_of_the_map() {
    let rows = rows();
    for named in rows.iter().flat_map(Row::named_folders) {
        assert!(rows.iter().any(|row| row.folder == named), "{named}");
    }
}

#[test]
fn each_planted_breach_is_found() {
    let planted = [
        ("types/mod.rs", "use crate::ir::Program;", "types/mod.rs imports ir, which is not above it"),
        ("types/mod.rs", "use super::*;", "types/mod.rs imports *, which is not above it"),
        ("interp/mod.rs", "use crate::{base::{Code, Span}, facts};", "interp/mod.rs must never know facts"),
        ("interp/a.rs", "fn f(_: &super::super::flow::Flow) {}", "interp/a.rs must never know flow"),
        ("backend/plan/a.rs", "use crate::regions::Summaries;", "backend/plan/a.rs must never know regions"),
        ("fuzz/mod.rs", "use crate::syntax as other;", "fuzz/mod.rs must never know syntax"),
        ("editor/a.rs", "fn f() { regions::check(); }", "editor/a.rs runs a phase itself"),
        ("lsp/a.rs", "use std::{fmt, fs};", "lsp/a.rs reaches the system through std::fs"),
        ("lsp/a.rs", "fn f() { path.exists(); }", "lsp/a.rs reaches the system through exists"),
        ("trials/a.rs", "use std::process::Command;", "trials/a.rs reaches the system through std::process::Command"),
        ("base/a.rs", "fn f() { io::stdin(); }", "base/a.rs reaches the system through io::stdin"),
        ("base/a.rs", "fn f() { eprintln!(); }", "base/a.rs reaches the system through eprintln"),
        ("driver/a.rs", "unsafe fn f() {}", "driver/a.rs has unsafe code"),
        ("driver/help.rs", "use super::arguments::Emit;", "a circle goes through driver/arguments.rs, driver/help.rs"),
        ("other/mod.rs", "", "the map lacks other/"),
    ];
    // The driver's files alone are enough for a circle, and quick to read.
    let mut files = compiler();
    files.retain(|file, _| file.starts_with("driver/"));
    for (file, text, breach) in planted {
        let mut files = files.clone();
        files.insert(file.to_owned(), text.to_owned());
        assert_eq!(breaches(&files), [breach.to_owned()].into());
    }
    files.insert(
        "base/a.rs".to_owned(),
        "// crate::ir\nconst A: &str = \"std::fs\"; mod tests { use crate::ir; }".into(),
    );
    assert_eq!(breaches(&files), BTreeSet::new());
}
