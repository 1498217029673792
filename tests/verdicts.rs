//! `check` gives the verdict of every command: what it accepts, no later phase refuses, and the reverse.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

/// Between them they take each way through the back end: hosted or a library, planned, and for bare metal.
const LATER_COMMANDS: [&str; 3] = ["build --emit c -o -", "mem", "build --emit c -o - --target thumbv7m-none-eabi"];

#[derive(Debug, PartialEq)]
struct Verdict {
    code: Option<i32>,
    /// As JSON.
    errors: Vec<String>,
}

/// A folder with a `main.spg` is one program.
fn collect_programs(path: PathBuf, programs: &mut Vec<PathBuf>) {
    if path.join("main.spg").exists() {
        programs.push(path.join("main.spg"));
    } else if path.is_dir() {
        for entry in fs::read_dir(path).unwrap() {
            collect_programs(entry.unwrap().path(), programs);
        }
    } else if path.extension().is_some_and(|extension| extension == "spg") {
        programs.push(path);
    }
}

fn verdict(command: &str, program: &Path) -> Verdict {
    let mut spegion = Command::new(env!("CARGO_BIN_EXE_spegion"));
    let output = spegion.args(command.split(' ')).arg(program).args(["--error-format", "json"]).output().unwrap();
    let said = String::from_utf8_lossy(&output.stderr);
    let errors = said.lines().filter(|line| !line.contains("\"severity\":\"warning\"")).map(str::to_owned);
    Verdict { code: output.status.code(), errors: errors.collect() }
}

#[test]
fn build_and_mem_refuse_just_what_check_refuses() {
    let mut programs = Vec::new();
    for folder in ["tests/programs", "examples"] {
        collect_programs(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), &mut programs);
    }
    let mut accepted = 0;
    for program in &programs {
        let checked = verdict("check", program);
        // The commands differ only after the analysis, so one is enough for a program that is refused.
        let count = if checked.code == Some(0) { LATER_COMMANDS.len() } else { 1 };
        for command in &LATER_COMMANDS[..count] {
            assert_eq!(verdict(command, program), checked, "`{command}` on {}", program.display());
        }
        accepted += usize::from(checked.code == Some(0));
    }
    assert!(accepted > 100 && programs.len() - accepted > 100, "{accepted} of {}", programs.len());
}
