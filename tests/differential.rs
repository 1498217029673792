//! `spegion fuzz` and `spegion diff`.
#![cfg(unix)]

#[path = "../compiler/trials/comments.rs"]
mod comments;
mod folder;

use comments::Comments;
use folder::Folder;

/// A C compiler that gets subtraction wrong at `-O2`.
const FAULTY: &str = r#"case "$*" in *-O2*)
    for file; do case $file in *.c) sed 's/= spg_sub(/= spg_add(/' "$file" > "$file.new"; mv "$file.new" "$file";; esac; done
esac
exec cc "$@" -O0 -fno-sanitize=all"#;

fn succeeds(folder: &Folder, args: &str) -> String {
    let ending = folder.spegion(args);
    assert_eq!(ending.code, Some(0), "{}{}", ending.stdout, ending.stderr);
    ending.stdout
}

#[test]
fn a_seeded_slice_finds_nothing_and_has_every_construct() {
    let summary = succeeds(&Folder::with(""), "fuzz --seed 1 --count 6000 --compile-every 50");
    assert!(summary.contains("programs                  6000,") && summary.contains("each with -O0, -O2"), "{summary}");
    let rows = summary.lines().take_while(|line| !line.is_empty()).filter(|line| line.starts_with("  "));
    let in_all: Vec<u64> = rows.map(|row| row.split_whitespace().nth_back(1).unwrap().parse().unwrap()).collect();
    assert!(in_all.len() > 70 && in_all.iter().all(|&count| count >= 20), "{summary}");
}

#[test]
fn a_seed_repeats_a_run() {
    let folder = Folder::with("");
    let run = |args: &str| succeeds(&folder, &format!("fuzz --compile-every 0 {args}"));
    assert_eq!(run("--seed 7 --jobs 1"), run("--seed 7 --jobs 3"));
    assert!(run("--seed 7 --count 9 --print").ends_with(&run("--seed 7 --first 8 --count 1 --print")));
    assert!(
        !run("--seed 7 --count 9 --print").contains(run("--seed 8 --count 1 --print").split_once("fun").unwrap().1)
    );
}

#[test]
fn a_time_ends_a_run() {
    assert!(succeeds(&Folder::with(""), "fuzz --seed 1 --time 0.2s --compile-every 0").contains("failures"));
    Folder::with("").spegion("fuzz --time soon").expect(2, "");
}

#[test]
fn a_failure_is_shrunk_to_a_test() {
    let folder = Folder::with("");
    let faulty = folder.script("faulty", FAULTY);
    let ending = folder.spegion(&format!("fuzz --seed 1 --count 60 --jobs 1 --cc {faulty} --out found"));
    assert!(ending.code == Some(1) && ending.stdout.contains("a binary differs"), "{}", ending.stdout);
    let path = ending.stdout.lines().find_map(|line| line.strip_prefix("  shrunk to ")).unwrap();
    let test = std::fs::read_to_string(folder.path(path)).unwrap();
    let comments = Comments(&test);
    let expected = comments.lines("stdout");
    folder.write("input", comments.lines("stdin"));
    let mut interpret = folder.command(&format!("interp {path} -- {}", comments.args().join(" ")));
    assert_eq!(folder.run(interpret.stdin(std::fs::File::open(folder.path("input")).unwrap())).stdout, expected);
    assert_eq!(folder.spegion(&format!("diff {path} --cc {faulty}")).code, Some(1));
}

#[test]
fn diff_takes_input_from_comments_a_file_or_its_own() {
    let folder = Folder::with("assert(read_int() == 5 && arg(0) == \"x\"); println(10 - arg_count())");
    let faulty = folder.script("faulty", FAULTY);
    folder.write(
        "commented.spg",
        "// stdin: 5\n// args: x\nassert(read_int() == 5 && arg(0) == \"x\"); 10 - arg_count()",
    );
    folder.write("input", "5");
    // Only a run that gets past the assertion differs.
    for (args, stdin) in
        [("commented.spg", "prog.spg"), ("prog.spg --stdin input -- x", "prog.spg"), ("prog.spg -- x", "input")]
    {
        let mut command = folder.command(&format!("diff --cc {faulty} {args}"));
        let ending = folder.run(command.stdin(std::fs::File::open(folder.path(stdin)).unwrap()));
        let wrong = "-O2: in line 1 the binary prints `11\\n`, but the interpreter prints `9\\n`";
        assert!(ending.code == Some(1) && ending.stdout.contains(wrong), "{args}: {}", ending.stdout);
        assert!(!ending.stdout.contains("-O0: "));
    }
}

#[test]
fn diff_goes_through_all_its_files() {
    let folder = Folder::with("println(1); 1 / arg_count()");
    folder.write("refused.spg", "freergn 1");
    assert!(succeeds(&folder, "diff prog.spg").starts_with("prog.spg: agrees\n1 of 1 program the same"));
    let ending = folder.spegion("diff refused.spg gone.spg prog.spg --cc cc");
    assert!(ending.code == Some(1) && ending.stdout.contains("prog.spg: agrees\n1 of 3 programs"), "{}", ending.stdout);
    assert!(folder.spegion("diff prog.spg --cc no-such-cc").expect(1, "").contains("cannot run the C compiler"));
}
