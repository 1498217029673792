//! What holds for every program, however it is laid out. `PROGRAMS=N` sets how many are generated, and `SEED=S` which.

use crate::comments::Comments;
use crate::folder::Folder;
use crate::scramble::{comments, scrambled, spaced, spellings};
use crate::{grammar, root, sources};
use fastrand::Rng;
use std::collections::HashSet;
use std::fs::{self, File};

/// Each is a folder with all the programs.
const LAYOUTS: [&str; 4] = ["written", "scrambled", "squashed", "tall"];

struct Program {
    name: String,
    text: String,
}

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |value| value.parse().unwrap())
}

fn save(folder: &Folder, name: &str, text: &str) {
    fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
    folder.write(name, text);
}

/// Saves all in `original/`, and keeps those that parse.
fn keep_valid(folder: &Folder, programs: &mut Vec<Program>) {
    programs.iter().for_each(|it| save(folder, &format!("original/{}", it.name), &it.text));
    let mut invalid = HashSet::new();
    for line in folder.spegion("fmt --check original --error-format json").stderr.lines() {
        let error: serde_json::Value = serde_json::from_str(line).unwrap();
        let name = error["file"].as_str().unwrap();
        assert!(error["code"] == "syntax" || error["code"] == "name", "{line}\n{}", folder.read(name));
        invalid.insert(name["original/".len()..].to_owned());
    }
    programs.retain(|program| !invalid.contains(&program.name));
}

/// Formats each program in each layout, and checks all that can be told from the text.
fn format_in_every_layout(folder: &Folder, programs: &[Program]) {
    let mut random = Rng::with_seed(setting("SEED", 1));
    let mut inputs = Vec::new();
    for Program { name, text } in programs {
        let texts = [text.clone(), scrambled(text, &mut random), spaced(text, " "), spaced(text, "\n")];
        inputs.extend(LAYOUTS.iter().map(|layout| format!("{layout}/{name}")).zip(texts));
    }
    inputs.iter().for_each(|(name, text)| save(folder, name, text));
    assert_eq!(folder.spegion(&format!("fmt {}", LAYOUTS.join(" "))).expect(0, ""), "");
    let second_run = folder.spegion(&format!("fmt --check {}", LAYOUTS.join(" ")));
    if let Some(name) = second_run.stdout.lines().next() {
        panic!("a second run changes {name}:\n{}", folder.read(name));
    }
    second_run.expect(0, "");
    for (name, input) in &inputs {
        let output = folder.read(name);
        assert_eq!(comments(&output), comments(input), "{name}");
        assert_eq!(spellings(&output), spellings(input), "{name}");
    }
    for Program { name, .. } in programs {
        assert_eq!(folder.read(&format!("squashed/{name}")), folder.read(&format!("tall/{name}")), "{name}");
    }
}

/// The checker's verdict, and how the program runs on the input in its comments. Positions are left out.
fn meaning(folder: &Folder, layout: &str, program: &Program) -> (Option<i32>, String, Vec<String>) {
    let comments = Comments(&program.text);
    folder.write("input", comments.lines("stdin"));
    // The tests of the back end run for seconds.
    let action = if program.name.starts_with("codegen/") { "check" } else { "interp" };
    let mut command = folder.command(&format!("{action} {layout}/{} --error-format json --", program.name));
    command.args(comments.args()).stdin(File::open(folder.path("input")).unwrap());
    let ending = folder.run(&mut command);
    let summary = |line: &str| match serde_json::from_str::<serde_json::Value>(line) {
        Ok(diagnostic) => diagnostic["code"].to_string(),
        Err(_) => line.split(&format!("{layout}/")).next().unwrap().split("std/").next().unwrap().to_owned(),
    };
    (ending.code, ending.stdout, ending.stderr.lines().map(summary).collect())
}

/// Gives how many of them ran to their end.
fn compare_meanings(folder: &Folder, programs: &[Program]) -> usize {
    let ends_well = |program: &&Program| {
        let original = meaning(folder, "original", program);
        let is_changed = |layout: &&str| folder.read(&format!("{layout}/{}", program.name)) != program.text;
        for layout in ["written", "scrambled"].into_iter().filter(is_changed) {
            assert_eq!(meaning(folder, layout, program), original, "{layout}/{}", program.name);
        }
        original.0 == Some(0)
    };
    programs.iter().filter(ends_well).count()
}

#[test]
fn the_test_programs() {
    let (folder, top) = (Folder::with(""), root().join("tests/programs"));
    let read = |path: std::path::PathBuf| {
        let name = path.strip_prefix(&top).unwrap().display().to_string();
        Program { name, text: String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned() }
    };
    let mut programs: Vec<Program> = sources(&top).into_iter().map(read).collect();
    keep_valid(&folder, &mut programs);
    format_in_every_layout(&folder, &programs);
    assert!(compare_meanings(&folder, &programs) > 100);
}

#[test]
fn the_programs_of_the_fuzzer() {
    let (folder, count) = (Folder::with(""), setting("PROGRAMS", 50));
    let printed = folder.spegion(&format!("fuzz --print --seed {} --count {count}", setting("SEED", 1))).stdout;
    let texts = printed.split("// From `spegion fuzz").skip(1);
    let program = |(number, text)| Program { name: format!("{number}.spg"), text: format!("//{text}") };
    let mut programs: Vec<Program> = texts.enumerate().map(program).collect();
    keep_valid(&folder, &mut programs);
    assert_eq!(programs.len() as u64, count);
    format_in_every_layout(&folder, &programs);
    assert!(compare_meanings(&folder, &programs) > programs.len() / 5);
}

#[test]
fn random_text_of_the_whole_grammar() {
    let (folder, count, mut random) = (Folder::with(""), setting("PROGRAMS", 200), Rng::with_seed(setting("SEED", 1)));
    let program = |number| Program { name: format!("{number}.spg"), text: grammar::program(&mut random) };
    let mut programs: Vec<Program> = (0..count).map(program).collect();
    keep_valid(&folder, &mut programs);
    assert!(programs.len() as u64 > count / 2, "only {} parse", programs.len());
    format_in_every_layout(&folder, &programs);
}
