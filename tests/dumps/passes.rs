//! Each optimiser pass fires on a program of its kind, as `--dump passes` shows.

use crate::folder::Folder;
use std::collections::{BTreeMap, BTreeSet};

/// What each pass has changed.
fn changes(program: &str) -> BTreeMap<String, String> {
    let ending = Folder::with(program).spegion("check prog.spg --dump passes");
    assert_eq!(ending.code, Some(0), "{}", ending.stderr);
    let mut changes: BTreeMap<String, String> = BTreeMap::new();
    for section in format!("\n{}", ending.stdout).split("\n== ").skip(1) {
        let (pass, text) = section.split_once('\n').unwrap_or((section, ""));
        *changes.entry(pass.to_owned()).or_default() += text;
    }
    changes
}

struct Case {
    pass: &'static str,
    program: String,
    /// It is in what the pass has changed.
    shows: &'static str,
}

fn cases() -> Vec<Case> {
    let case = |pass, program: &str, shows| Case { pass, program: program.to_owned(), shows };
    let cell = |size: &str| format!("fun cell(r) = ref 1 at r\nfun main() = !cell(newrgn {size})");
    let depth = "fun depth(n) = if n == 0 then 0 else 1 + depth(n - 1)\nfun main() = depth(read_int())";
    vec![
        case("known_closures", "fun run(k) = k(1)\nfun main() = run(\\x. x + 1)", "proc run."),
        case("unreachable", "fun late() = 1\nfun main() = exit(0); late()", "removed late."),
        case("tail_calls", "fun down(n) = n == 0 || down(n - 1)\nfun main() = down(9)", "goto start"),
        case("small_demands", &cell(""), "= region[2]"),
        case("counting", &cell("[2]"), "proc cell."),
        case("descriptors", &cell("[2]"), ", untested"),
        case("unneeded", "fun first(a, b) = a + 0\nfun main() = first(1, 2)", ": Int) -> (Int)"),
        case("scales", "fun main() = let r = newrgn [9] in let c = ref (1 at r) at r in freergn !c", "scaled by 2"),
        case("local_regions", "fun main() = let r = newrgn [2] in print(!(ref 1 at r)); freergn r", "in the frame"),
        case(
            "constructor_loops",
            "fun up(n, r) = if n == 0 then Nil at r else Cons(n, up(n - 1, r)) at r\nfun main() = up(read_int(), newrgn)",
            "goto next_level",
        ),
        case("inlining", &cell("[2]"), "always inlined"),
        case("recursion", depth, "call depth_step."),
        case(
            "index_checks",
            "fun main() = let a = array(read_int(), 1) at glob in for i in 0 .. 5 do print(a.[i]) done",
            "spg_spans(",
        ),
        case("signs", "fun main() = len(arg(0)) + len(arg(1))", "spg_add_naturals("),
        case("frames", depth, "spg_keep_frame("),
        case("long_bodies", &format!("fun main() = {}()", "println(read_int());\n".repeat(800)), "never inlined"),
        case("cursors", &cell("[2]"), ", by next_"),
    ]
}

#[test]
fn each_pass_fires() {
    for case in cases() {
        let changed = &changes(&case.program)[case.pass];
        assert!(changed.contains(case.shows), "`{}` has changed only this:\n{changed}", case.pass);
    }
}

#[test]
fn no_pass_is_without_a_case() {
    let all: BTreeSet<String> = changes("fun main() = ()").into_keys().collect();
    assert_eq!(all, cases().iter().map(|case| case.pass.to_owned()).collect());
}

#[test]
fn a_region_that_may_grow_keeps_its_test() {
    let changes = changes("let r = newrgn in while read_int() > 0 do print(!(ref 1 at r)) done");
    assert_eq!(changes["small_demands"], "");
    assert!(changes["unneeded"].contains("= allocate cell") && !changes["unneeded"].contains("untested"));
}
