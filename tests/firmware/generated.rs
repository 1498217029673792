//! The bound against the peak, on generated programs.

use crate::comments::Comments;
use crate::folder::Folder;
use crate::peaks::{BOARDS, Board, Run};
use fastrand::Rng;

const FUNCTIONS: &str = "
fun make(n, v) = array(n, v) at newrgn [n + 2]
fun grow(n, v) = array(n, v) at newrgn
fun sum(a) = let mut total = 0 in for i in 0 .. len(a) do total <- total + a.[i] done; total
fun close(a) = println(sum(a)); freergn a
fun relay(old, trips) = if trips <= 0 then old else let new = make(len(old), old.[0] + 1) in close(old); relay(new, trips - 1)
fun nest(levels, n) = if levels > 0 then let a = make(n, levels) in nest(levels - 1, n); close(a)
fun bracket(n, f) = let a = make(n, 2) in f(a); close(a)
fun main() =
  let input = read_int() in
  assert(1 <= input && input <= 40);
";
/// The largest that the program takes.
const INPUT: &str = "40";

/// Regions of random sizes, which are made, split, replaced and freed in a random order. A region that outlasts its
/// relay may be in either of two slots, and the other one is then of little use.
fn lifetimes(seed: u64, relays_last: bool) -> String {
    let (mut rng, mut text, mut live) = (Rng::with_seed(seed), FUNCTIONS.to_owned(), Vec::<String>::new());
    for number in 0..rng.usize(6..20) {
        let (name, [n, m]) = (format!("a{number}"), [(); 2].map(|()| rng.usize(1..150)));
        let old = (!live.is_empty()).then(|| rng.usize(..live.len()));
        let (line, makes) = match (rng.u8(..12), old) {
            (0..=3, Some(old)) => (format!("close({});", live.swap_remove(old)), 0),
            (4, _) if !relays_last => (format!("close(relay(make({n}, {number}), input));"), 0),
            (4, _) => (format!("let {name} = relay(make({n}, {number}), input) in"), 1),
            (5, _) => (format!("nest(input / 10, {});", n / 4 + 1), 0),
            (6, _) => (format!("for i in 0 .. input do bracket({n}, \\a. close(grow(i + {m}, a.[0]))) done;"), 0),
            (7, _) => (
                format!(
                    "let {name} = array({n}, 3) at newrgn [{}] in let {name}b = array({m}, 4) at split [{}] {name} in",
                    n + m + 4,
                    m + 2
                ),
                2,
            ),
            (8, _) => (format!("let {name} = grow(input + {n}, {number}) in"), 1),
            (9, _) => {
                (format!("let {name} = if input > 20 then make({}, 5) else make({}, 6) in", n.max(m), n.min(m)), 1)
            }
            _ => (format!("let {name} = make({n}, {number}) in"), 1),
        };
        text += &format!("  {line}\n");
        live.extend([name.clone(), name + "b"].into_iter().take(makes));
    }
    live.iter().fold(text, |text, name| format!("{text}  close({name});\n")) + "  ()\n"
}

fn agree_on(board: &Board, run: &Run, text: &str) {
    let expected = run.spegion(&["interp"], "");
    let found = run.on_board(board, &run.report(board)).unwrap_or_else(|problem| panic!("{problem}\n{text}"));
    let stderr = String::from_utf8_lossy(&found.stderr);
    assert!(
        (found.status, &found.stdout) == (expected.status, &expected.stdout),
        "on {}: {stderr}\n{text}",
        board.name
    );
}

pub fn the_bound_is_near_the_peak() {
    let count = std::env::var("PROGRAMS").map_or(100, |count| count.parse().unwrap());
    let [missed, missed_after_relays] = [false, true].map(|relays_last| {
        let is_loose = |&seed: &u64| {
            let folder = Folder::with(&lifetimes(seed, relays_last));
            let run = Run { path: &folder.path("prog.spg"), stdin: INPUT, args: Vec::new() };
            let bound = run.report(&BOARDS[1])["region_bytes"].as_u64().unwrap();
            let verdict = run.compare_with_trace(bound, true);
            verdict.is_err() && run.compare_with_trace(bound, false).map(|()| true).unwrap()
        };
        (0..count).filter(is_loose).collect::<Vec<u64>>()
    });
    println!("seeds that are too loose: {missed:?}; with lasting relays: {missed_after_relays:?}");
    assert!(missed.is_empty() && missed_after_relays.len() as u64 <= count / 10);
}

pub fn lifetimes_are_laid_out_apart() {
    for (seed, board) in (0..24).zip(BOARDS.iter().cycle()) {
        let text = lifetimes(seed, true);
        let folder = Folder::with(&text);
        agree_on(
            board,
            &Run { path: &folder.path("prog.spg"), stdin: if seed % 4 == 0 { "7" } else { INPUT }, args: Vec::new() },
            &text,
        );
    }
}

pub fn peaks_that_are_missing_or_too_high_fail() {
    let folder = Folder::with("len(array(100, 0) at newrgn)");
    let run = Run { path: &folder.path("prog.spg"), stdin: "", args: Vec::new() };
    let mut report = run.report(&BOARDS[0]);
    assert_eq!(run.on_board(&BOARDS[0], &report).unwrap().stdout, b"100\n");
    report["region_bytes"] = 400.into();
    assert!(run.on_board(&BOARDS[0], &report).unwrap_err().contains("more than the bound"));
    folder.write("prog.spg", "no program");
    assert!(run.on_board(&BOARDS[0], &report).unwrap_err().contains("the peaks are missing"));
}

pub fn the_fuzzers_programs_keep_their_bounds() {
    let folder = Folder::with("");
    let mut bounded = 0;
    let printed = folder.spegion("fuzz --print --seed 1 --count 150").stdout;
    for (text, board) in
        printed.split("// From").skip(1).map(|rest| format!("// From{rest}")).zip(BOARDS.iter().cycle())
    {
        folder.write("prog.spg", &text);
        let comments = Comments(&text);
        let run = Run { path: &folder.path("prog.spg"), stdin: &comments.lines("stdin"), args: comments.args() };
        if folder.spegion("check prog.spg").code != Some(0) {
            continue;
        }
        if let Some(bound) = run.report(board)["region_bytes"].as_u64() {
            bounded += 1;
            run.compare_with_trace(bound, false).unwrap_or_else(|problem| panic!("{problem}\n{text}"));
            agree_on(board, &run, &text);
        }
    }
    assert!(bounded >= 30, "{bounded}");
}
