//! Shows that the fuzzer finds bugs: builds a compiler with a switch for each mutant, and fuzzes with one on at a time.
//! That takes minutes, so it is run by hand: `cargo test --test mutants -- --ignored --nocapture`.

mod back_end;
mod checker;
mod tree;

use back_end::BACK_END;
use checker::CHECKER;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;
use tempfile::TempDir;
use tree::Tree;

/// A way to break the compiler: a name, a file relative to `compiler/`, a piece of that file with an expression between
/// `«` and `»`, and what that expression becomes.
type Mutant = (&'static str, &'static str, &'static str, &'static str);

/// The number that switches none on.
const UNMUTATED: usize = 0;
const WITHOUT_BINARIES: &str = "--compile-every 0";
/// tcc builds a hundred times as fast as the others.
const WITH_BINARIES: &str = "--cc tcc";

fn mutants() -> impl Iterator<Item = (usize, &'static Mutant)> {
    (1..).zip(CHECKER.iter().chain(BACK_END))
}

#[test]
fn each_mutant_applies_and_compiles() {
    Tree::write("mutants-checked").check();
}

struct Fuzzer {
    compiler: PathBuf,
    folder: TempDir,
}

struct Finding {
    program: u64,
    kind: String,
    shrunk_lines: usize,
}

impl Fuzzer {
    /// It stops at the first program that fails. Any other way to fail is a panic, and so never counts as a finding.
    fn run(&self, mutant: usize, args: &str) -> Option<Finding> {
        let mut command = Command::new("timeout");
        command.arg("1h").arg(&self.compiler).args(["fuzz", "--seed", "1"]).args(args.split(' '));
        command.current_dir(&self.folder).env("MUTANT", mutant.to_string()).env("CFLAGS", format!("-DMUTANT={mutant}"));
        let output = command.output().unwrap();
        let report = String::from_utf8(output.stdout).unwrap();
        let failure = report.strip_prefix("program ").and_then(|rest| rest.split_once(": "));
        let has_ended_in_order = report.contains("failures") && output.status.code() == Some(failure.is_some().into());
        assert!(has_ended_in_order, "{command:?}:\n{report}{}", String::from_utf8_lossy(&output.stderr));
        let (program, message) = failure?;
        let shrunk = fs::read_to_string(self.folder.path().join(format!("fuzz_1_{program}.spg"))).unwrap();
        Some(Finding {
            program: program.parse().unwrap(),
            kind: message.split([':', '\n']).next().unwrap().to_owned(),
            shrunk_lines: shrunk.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).count(),
        })
    }

    fn assert_passes_unmutated(&self, args: &str) {
        if let Some(Finding { program, kind, .. }) = self.run(UNMUTATED, args) {
            panic!("program {program} fails without a mutant, with `{args}`: {kind}");
        }
    }

    /// The program that found it in the last run is tried first.
    fn find(&self, number: usize, name: &str) -> Option<Finding> {
        let way = if number <= CHECKER.len() { WITHOUT_BINARIES } else { WITH_BINARIES };
        let alone = |program: u64| format!("{way} --first {program} --count 1");
        let notes = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants-found");
        let note = notes.join(name.replace(|c: char| !c.is_alphanumeric(), "_"));
        let last_found = fs::read_to_string(&note).ok().and_then(|program| program.parse().ok());
        let seconds = std::env::var("PATIENCE").unwrap_or_else(|_| "120".to_owned());
        let finding = last_found
            .and_then(|program| self.run(number, &alone(program)))
            .or_else(|| self.run(number, &format!("{way} --time {seconds}")))?;
        self.assert_passes_unmutated(&alone(finding.program));
        fs::create_dir_all(notes).unwrap();
        fs::write(note, finding.program.to_string()).unwrap();
        Some(finding)
    }
}

#[test]
#[ignore = "it takes minutes"]
fn the_fuzzer_finds_each_mutant() {
    let only = std::env::var("ONLY").unwrap_or_default();
    let chosen: Vec<_> = mutants().filter(|(_, mutant)| only.split(',').any(|part| mutant.0.contains(part))).collect();
    assert!(!chosen.is_empty(), "no mutant has `{only}` in its name");
    let fuzzer = Fuzzer { compiler: Tree::write("mutants").build(), folder: tempfile::tempdir().unwrap() };
    fuzzer.assert_passes_unmutated(&format!("{WITHOUT_BINARIES} --count 500"));
    fuzzer.assert_passes_unmutated(&format!("{WITH_BINARIES} --count 100"));
    let mut missed = Vec::new();
    for (number, (name, ..)) in chosen {
        let start = Instant::now();
        if let Some(Finding { program, kind, shrunk_lines }) = fuzzer.find(number, name) {
            println!("{name}: program {program}, {kind}, shrunk to {shrunk_lines} lines, in {:.1?}", start.elapsed());
        } else {
            println!("{name}: MISSED");
            missed.push(name);
        }
    }
    assert!(missed.is_empty(), "{missed:#?}");
}
