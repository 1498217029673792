//! An error that comes from one of the checker's limits names it, and a plain mistake names none.

mod folder;

use folder::Folder;

const NOTE: &str = "note: the checker met a limit, so the program may be right: ";

fn joined(count: usize, separator: &str, piece: impl Fn(usize) -> String) -> String {
    (0..count).map(piece).collect::<Vec<String>>().join(separator)
}

/// The limit that the program's error names.
#[track_caller]
fn limit_met(program: &str, code: &str) -> Option<String> {
    let stderr = Folder::with(program).spegion("check prog.spg").expect(1, "");
    assert!(stderr.starts_with(&format!("error[{code}]")), "{stderr:.2000}");
    Some(stderr.split_once(NOTE)?.1.lines().next()?.to_owned())
}

/// The program is right, and is accepted at the first size. At the second it is refused for the limit.
#[track_caller]
fn meets_limit(program: impl Fn(usize) -> String, [within, past]: [usize; 2], code: &str, limit: &str) {
    Folder::with(&program(within)).spegion("check prog.spg").expect(0, "");
    let met = limit_met(&program(past), code);
    assert!(met.as_ref().is_some_and(|met| met.contains(limit)), "{met:?}");
}

/// With `count` facts about other numbers on each side of the one about `n`.
fn among_facts(count: usize, fact: &str, rest: &str) -> String {
    let others = "let other = read_int() in assert(other > 0);\n".repeat(count);
    format!(
        "fun small(k) where k <= 10 = k\n\
         fun f(n) ensures result <= 10 = {others}{fact};\n{others}{rest}\n\
         fun main() = f(read_int())"
    )
}

const USES_OF_A_SMALL_NUMBER: [(&str, &str); 4] = [
    ("small(n); 0", "precondition"),
    ("n", "postcondition"),
    ("let r = newrgn [12] in array(n, 0) at r; freergn r; 0", "region-overflow"),
    ("array(n, 0) [11] at glob; 0", "value-too-big"),
];

#[test]
fn each_kind_of_error_names_forgotten_facts() {
    for (rest, code) in USES_OF_A_SMALL_NUMBER {
        meets_limit(|count| among_facts(count, "assert(n <= 10)", rest), [20, 150], code, "256 facts");
    }
}

#[test]
fn a_plain_mistake_names_no_limit_though_facts_about_other_numbers_are_forgotten() {
    for (rest, code) in USES_OF_A_SMALL_NUMBER {
        for count in [0, 150] {
            let program = among_facts(count, "()", &format!("assert(n <= 11); {rest}"));
            assert_eq!(limit_met(&program, code), None, "{rest}");
        }
    }
}

/// Each branch charges one unit.
fn branches(count: usize, test: &str, size: usize) -> String {
    let branches = joined(count, "", |n| format!("(if n {test} {n} then (1 at r; ()));\n"));
    format!("let n = read_int() in let r = newrgn [{size}] in {branches}()")
}

#[test]
fn too_many_cases() {
    meets_limit(|count| branches(count, "==", 2), [5, 12], "region-overflow", "too many cases");
    assert_eq!(limit_met(&branches(12, ">", 12), "region-overflow"), None);
}

#[test]
fn a_size_that_is_rounded_up() {
    meets_limit(|count| branches(count, "==", 2), [5, 70], "region-overflow", "rounded up");
    let endless = branches(70, "==", 2) + "; while read_byte() > 0 do 1 at r done";
    assert_eq!(limit_met(&endless.replace("let n = read_int() in", "let n = arg_count() in"), "region-overflow"), None);
}

#[test]
fn too_many_conditions_for_a_summary() {
    let program = |count: usize| {
        let params = joined(count, ", ", |n| format!("a{n}"));
        let tests = joined(count, " && ", |n| format!("a{n} > 0"));
        let args = joined(count, ", ", |n| n.to_string());
        format!("fun f({params}, r) = if {tests} then (1 at r; ())\nfun main() = f({args}, newrgn [1])")
    };
    meets_limit(program, [12, 13], "region-overflow", "at most 12 of the conditions");
}

#[test]
fn too_many_steps() {
    // There is one number more than there are values for them to differ in.
    let pigeons = |count: usize| {
        let each = |n: usize| {
            let others = joined(n, "", |other| format!(" && a{n} != a{other}"));
            format!("let a{n} = read_int() in assert(a{n} >= 1 && a{n} < {count}{others});\n")
        };
        format!("fun never(k) where k < 0 = k\nfun main() = {}never(a0)", joined(count, "", each))
    };
    meets_limit(pigeons, [3, 9], "precondition", "ran out of steps");
}

#[test]
fn too_large_a_number() {
    let program = |count: usize| {
        let factors = " * 1_000_000_000_000".repeat(count);
        format!("fun f(n) where n >= 0 ensures result >= 0 = n{factors}\nfun main() = f(0)")
    };
    meets_limit(program, [2, 4], "postcondition", "past 2^120");
}

#[test]
fn too_long_an_expression() {
    let program = |count: usize| {
        let numbers = joined(count, "", |n| format!("let a{n} = arg_count() in "));
        let sum = joined(count, " + ", |n| format!("a{n}"));
        format!("fun f() ensures result >= 0 = {numbers}({sum}) * ({sum})\nfun main() = f()")
    };
    meets_limit(program, [3, 50], "postcondition", "1000 terms");
}

#[test]
fn too_high_a_power() {
    let program = |count: usize| {
        let power = joined(count, " * ", |_| "n".to_owned());
        format!("fun f(n) where n >= 0 ensures result >= 0 = {power}\nfun main() = f(1)")
    };
    meets_limit(program, [4, 5], "postcondition", "products of 4 factors");
}

#[test]
fn too_many_facts_for_a_bound() {
    let program = |count: usize| {
        let others = "let other = read_int() in assert(n < other);\n".repeat(count);
        let body = format!("let n = read_int() in {others}assert(n <= 10); {others}array(n, 0) at r; ()");
        format!("fun f(r) = {body}\nfun main() = f(newrgn [12])")
    };
    meets_limit(program, [5, 20], "region-overflow", "at most 32 facts");
}

#[test]
fn too_many_bounds() {
    let program = |count: usize| {
        let params = joined(count, ", ", |n| format!("a{n}"));
        let tests = joined(count, " && ", |n| format!("n <= a{n}"));
        let args = ", 1000".repeat(count - 1);
        let body = format!("let n = read_int() in assert({tests}); array(n, 0) at r; ()");
        format!("fun f({params}, r) = {body}\nfun main() = f(10{args}, newrgn [12])")
    };
    meets_limit(program, [3, 4], "region-overflow", "at most 3 upper bounds");
}

#[test]
fn too_long_a_search_for_whole_numbers() {
    // Only a number that is one less than a multiple of 120 needs 17 units, and the search does not get to it.
    let arrays = "array(x % 8, 0) at r; array(x % 5, 0) at r; array(x % 3, 0) at r";
    let met = limit_met(&format!("let x = read_int() in let r = newrgn [16] in {arrays}; ()"), "region-overflow");
    assert!(met.as_ref().is_some_and(|met| met.contains("whole numbers")), "{met:?}");
}

#[test]
fn too_many_branches() {
    let program = |count: usize| {
        let cases = joined(count, " ", |n| format!("case {n} -> {}", n % 4));
        format!("let n = match read_int() with {cases} case _ -> 0 end in array(n, 0) at newrgn [5]; ()")
    };
    meets_limit(program, [8, 40], "region-overflow", "32 branches");
}

#[test]
fn too_many_paths() {
    let program = |count: usize| {
        let regions = joined(count, ", ", |n| format!("r{n}"));
        let cases = joined(count, " ", |n| format!("case {n} -> (1 at r{n}; ())"));
        let same = joined(count, ", ", |_| "r".to_owned());
        format!(
            "fun one_of({regions}) = match read_int() with {cases} case _ -> () end\n\
             fun main() = let r = newrgn [2] in one_of({same})"
        )
    };
    meets_limit(program, [6, 14], "region-overflow", "12 paths");
}

#[test]
fn too_many_fits() {
    let program = |count: usize| {
        let regions = joined(count, ", ", |n| format!("r{n}"));
        let tests = joined(count, " && ", |n| format!("fits [1] at r{n}"));
        let others = joined(count - 1, ", ", |_| "newrgn".to_owned());
        format!("fun f({regions}) = if {tests} then (1 at r0; ())\nfun main() = f(newrgn [1], {others})")
    };
    meets_limit(program, [4, 9], "region-overflow", "the last 6 `fits`");
}

#[test]
fn too_many_ways_to_make_a_region() {
    let program = |count: usize| {
        let cases = joined(count, " ", |n| format!("case {n} -> make({})", n + 2));
        format!(
            "fun make(size) where size > 0 = newrgn [size]\n\
             fun main() = let n = read_int() in\n\
             let r = match n with {cases} case _ -> exit(1) end in array(n, 0) at r; ()"
        )
    };
    meets_limit(program, [6, 28], "region-overflow", "24 ways");
}

#[test]
fn too_many_parts_of_a_copy() {
    let program = |depth: usize| {
        let types =
            joined(depth, "\n", |n| format!("type T{} = {{ mut left: Option T{n}, right: Option T{n} }}", n + 1));
        format!(
            "type T0 = {{ mut n: Int }}\n{types}\n\
             fun main() = copy (T{depth} {{ left = None, right = None }} at glob) into newrgn [1000000]; ()"
        )
    };
    meets_limit(program, [5, 14], "region-overflow", "parts of a copy");
}
