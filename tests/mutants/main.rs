//! Shows that the fuzzer finds bugs: builds a compiler with a switch for each mutant, and fuzzes with one on at a time.
//! That takes minutes, so it is run by hand: `cargo test --test mutants -- --ignored --nocapture`.

mod back_end;
mod checker;

use back_end::BACK_END;
use checker::CHECKER;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// A way to break the compiler: a name, a file relative to `compiler/`, a piece of that file with an expression between
/// `«` and `»`, and what that expression becomes.
type Mutant = (&'static str, &'static str, &'static str, &'static str);

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const SWITCH: &str = "
fn mutant() -> usize {
    static NUMBER: std::sync::OnceLock<usize> = std::sync::OnceLock::new();
    *NUMBER.get_or_init(|| std::env::var(\"MUTANT\").unwrap().parse().unwrap())
}";

fn mutants() -> impl Iterator<Item = (usize, &'static Mutant)> {
    (1..).zip(CHECKER.iter().chain(BACK_END))
}

fn with_switch(text: &str, number: usize, (name, file, piece, replacement): &Mutant) -> String {
    let [before, original, after] = piece.split(['«', '»']).collect::<Vec<_>>()[..] else {
        panic!("{name}: no marks")
    };
    let old = [before, original, after].concat();
    assert_eq!(text.matches(&old).count(), 1, "{name}: `{old}` should be in {file} once");
    let switched = match file.ends_with(".rs") {
        true => format!("(if crate::mutant() == {number} {{ {replacement} }} else {{ {original} }})"),
        false => format!("(MUTANT == {number} ? ({replacement}) : ({original}))"),
    };
    text.replace(&old, &format!("{before}{switched}{after}"))
}

#[test]
fn each_mutant_applies() {
    for (number, mutant) in mutants() {
        with_switch(&fs::read_to_string(Path::new(ROOT).join("compiler").join(mutant.1)).unwrap(), number, mutant);
    }
}

fn build_with_switches() -> PathBuf {
    let copy = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mutants");
    fs::create_dir_all(&copy).unwrap();
    let parts = ["Cargo.toml", "Cargo.lock", "build.rs", "compiler", "runtime-c", "stdlib", "tests", "benches"];
    assert!(Command::new("cp").current_dir(ROOT).arg("-R").args(parts).arg(&copy).status().unwrap().success());
    let edit = |file: &str, change: &dyn Fn(&str) -> String| {
        let path = copy.join("compiler").join(file);
        fs::write(&path, change(&fs::read_to_string(&path).unwrap())).unwrap();
    };
    edit("lib.rs", &|text| text.replace("\nmod backend;", "#![allow(warnings)]\nmod backend;") + SWITCH);
    mutants().for_each(|(number, mutant)| edit(mutant.1, &|text| with_switch(text, number, mutant)));
    let mut cargo = Command::new(env!("CARGO"));
    assert!(
        cargo.current_dir(&copy).args(["build", "--release", "--target-dir", "target"]).status().unwrap().success()
    );
    copy.join("target/release/spegion")
}

#[test]
#[ignore = "it takes minutes"]
fn the_fuzzer_finds_each_mutant() {
    let (compiler, folder) = (build_with_switches(), tempfile::tempdir().unwrap());
    let only = std::env::var("ONLY").unwrap_or_default();
    let seconds = std::env::var("PATIENCE").unwrap_or_else(|_| "120".to_owned());
    let fuzz = |mutant: usize, args: &str| -> Output {
        let mut command = Command::new(&compiler);
        command.current_dir(&folder).args(["fuzz", "--seed", "1"]).args(args.split(' '));
        command.env("MUTANT", mutant.to_string()).env("CFLAGS", format!("-DMUTANT={mutant}")).output().unwrap()
    };
    let mut missed = Vec::new();
    for (number, (name, ..)) in mutants().filter(|(_, mutant)| only.split(',').any(|part| mutant.0.contains(part))) {
        // tcc builds a hundred times as fast as the others.
        let way = if number <= CHECKER.len() { "--compile-every 0" } else { "--cc tcc" };
        let output = fuzz(number, &format!("{way} --time {seconds}"));
        let report = String::from_utf8(output.stdout).unwrap();
        assert!(report.contains("failures"), "{}", String::from_utf8_lossy(&output.stderr));
        let Some((program, finding)) = report.strip_prefix("program ").and_then(|rest| rest.split_once(": ")) else {
            println!("{name}: MISSED");
            missed.push(name);
            continue;
        };
        let shrunk = fs::read_to_string(folder.path().join(format!("fuzz_1_{program}.spg"))).unwrap();
        let lines = shrunk.lines().filter(|line| !line.is_empty() && !line.starts_with("//")).count();
        println!("{name}: program {program}, {}, shrunk to {lines} lines", finding.split(':').next().unwrap());
        assert!(fuzz(0, &format!("{way} --first {program} --count 1")).status.success(), "it fails without the mutant");
    }
    assert!(missed.is_empty(), "{missed:#?}");
}
