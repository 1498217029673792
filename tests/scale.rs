//! Large programs and large data. Nothing here is timed: growth is measured in instructions, which Valgrind counts.
#![cfg(unix)]

mod folder;

use folder::Folder;
use std::process::Command;

fn numbered(count: usize, piece: impl Fn(usize, usize) -> String) -> String {
    (0..count).map(|number| piece(number, number + 1)).collect()
}

/// Builds the program, and runs it with this much address space.
fn run_within(folder: &Folder, flags: &str, megabytes: usize, redirections: &str) -> folder::Ending {
    folder.spegion(&format!("build prog.spg {flags}")).expect(0, "");
    folder.run(Command::new("sh").arg("-c").arg(format!("ulimit -v {}; exec ./prog {redirections}", megabytes * 1024)))
}

/// Runs the compiler with 1 GB of address space.
fn capped(folder: &Folder, args: &str) -> folder::Ending {
    let script = format!("ulimit -v 1000000; exec \"$0\" {args}");
    folder.run(Command::new("sh").args(["-c", &script, env!("CARGO_BIN_EXE_spegion")]))
}

/// Programs that each print `length`, with chains of that length and with `arms` branches.
fn chains(length: usize, arms: usize) -> [String; 5] {
    let lets = numbered(length, |n, next| format!("let x{next} = x{n} + 1 in\n"));
    let branches = numbered(arms, |n, _| format!("if n == {n} then {} else\n", length + 1 - arms + n));
    let cases = numbered(arms, |n, _| format!("case {n} -> {}\n", length + 1 - arms + n));
    [
        format!("let x0 = arg_count() in {lets}x{length}"),
        format!("let mut x = arg_count() in {}x", "x <- x + 1;\n".repeat(length)),
        format!("arg_count(){}", " + 1".repeat(length)),
        format!("let n = arg_count() + {} in {branches}0", arms - 1),
        format!("match arg_count() + {} with {cases}case _ -> 0 end", arms - 1),
    ]
}

/// For all threads of one command. `None` without Valgrind, which CI always has.
fn instructions(program: &str, args: &str) -> Option<u64> {
    if std::env::var_os("CI").is_none() && Command::new("valgrind").arg("--version").output().is_err() {
        return None;
    }
    let folder = Folder::with(program);
    let mut valgrind = Command::new("valgrind");
    valgrind.args(["--quiet", "--tool=cachegrind", "--cache-sim=no", "--cachegrind-out-file=counts"]);
    let ending = folder.run(valgrind.arg(env!("CARGO_BIN_EXE_spegion")).args(args.split(' ')));
    assert_eq!(ending.code, Some(0), "{:.1000}", ending.stderr);
    let counts = std::fs::read_to_string(folder.path("counts")).unwrap();
    Some(counts.lines().find_map(|line| line.strip_prefix("summary: ")).unwrap().trim().parse().unwrap())
}

/// The power of the size that the work grows with, from `size` to four times that. Work that does not depend on it is
/// left out. Linear growth gives 1, or a little more with sorting and tables, and quadratic growth gives up to 2.
fn growth(args: &str, size: usize, program: &dyn Fn(usize) -> String) -> Option<f64> {
    let fixed = instructions(&program(1), args)?;
    let small = instructions(&program(size), args)? - fixed;
    let large = instructions(&program(4 * size), args)? - fixed;
    Some((large as f64 / small as f64).log(4.0))
}

const NEARLY_LINEAR: f64 = 1.2;
const ALL_PHASES: &str = "build prog.spg --emit c -o prog.c";

#[track_caller]
fn assert_linear(args: &str, size: usize, program: &dyn Fn(usize) -> String) {
    if let Some(power) = growth(args, size, program) {
        assert!(power < NEARLY_LINEAR, "`{args}` grows with the power {power:.2} of the size of:\n{}", program(2));
    }
}

#[test]
fn the_count_of_instructions_tells_quadratic_from_linear() {
    let loops = |outer: usize, inner: usize| format!("for _ in 0 .. {outer} do for _ in 0 .. {inner} do () done done");
    assert_linear("interp prog.spg", 50, &|size| loops(size, 50));
    let quadratic = growth("interp prog.spg", 50, &|size| loops(size, size));
    assert!(quadratic.is_none_or(|power| power > 1.9), "{quadratic:?}");
}

#[test]
fn work_is_linear_in_the_length_of_a_function() {
    for shape in 0..chains(1, 1).len() {
        assert_linear(ALL_PHASES, 400, &|size| chains(size, size)[shape].clone());
    }
}

#[test]
fn work_is_linear_in_the_number_of_functions() {
    let program = |size: usize| {
        let functions = numbered(size, |_, next| {
            format!(
                "fun f{next}(n, r) where n >= 0 =
                   let own = newrgn [n + 4] in let a = array(n, 0) at own in let add = (\\x. x + len(a)) at own in
                   let sum = add(f0(n, r)) in freergn own; !(ref sum at r)\n"
            )
        });
        let calls = numbered(size, |_, next| format!("f{next}(3, r); "));
        format!("fun f0(n, r) = n\n{functions}fun main() = let r = newrgn [{}] in {calls}()", size + 1)
    };
    for args in [ALL_PHASES, "interp prog.spg"] {
        assert_linear(args, 25, &program);
    }
}

#[test]
fn work_is_linear_in_the_number_of_charges() {
    let aliased = |size: usize| {
        let branches = numbered(size, |n, _| format!("(if n == {n} then (1 at a; ()) else (2 at b; ()));\n"));
        format!("fun f(a, b, n) = {branches}()\nfun main() = let r = newrgn [{}] in f(r, r, 3)", size + 1)
    };
    let doubling = |size: usize| {
        let functions = numbered(size, |n, next| format!("fun f{next}(n, r) = f{n}(n, r); f{n}(n, r)\n"));
        format!("fun f0(n, r) = array(n, 0) at r\n{functions}fun main() = f{size}(read_int(), newrgn); ()")
    };
    assert_linear("check prog.spg", 100, &aliased);
    assert_linear("check prog.spg", 15, &doubling);
}

#[test]
fn long_chains_do_not_nest() {
    for program in chains(100_000, 10_000) {
        capped(&Folder::with(&program), "interp prog.spg").expect(0, "100000\n");
    }
}

#[test]
fn long_chains_build() {
    let is_there = |cc: &&str| std::env::var_os("CI").is_some() || Command::new(cc).arg("-v").output().is_ok();
    for cc in ["gcc", "clang"].into_iter().filter(is_there) {
        for program in chains(10_000, 2000) {
            Folder::with(&program).spegion(&format!("run prog.spg --cc {cc}")).expect(0, "10000\n");
        }
    }
}

#[test]
fn a_long_function_is_cut_without_changing_it() {
    let steps = numbered(400, |n, _| {
        format!(
            "let k{n} = if x % 3 == 0 then x + i else {n} in x <- (x + k{n} + k{}) % 1000; cell := !cell + x;\n",
            n / 2
        )
    });
    let folder = Folder::with(&format!(
        "fun walk(i, cell) = let mut x = i in for _ in 0 .. 2 do {steps}() done; let f = \\y. y + i in\n{steps}f(x)\n\
         fun again(i, cell) = let mut x = walk(i, cell) in {steps}if i == 0 then x + !cell else again(i - 1, cell)\n\
         fun main() = again(3, ref 0 at newrgn)"
    ));
    assert!(folder.spegion("build prog.spg --emit c -o -").stdout.contains("again_part_f"));
    let mut run = folder.command("run prog.spg -O0");
    folder.run(run.env("CFLAGS", "-Wall -Wextra -Werror")).expect(0, &folder.spegion("interp prog.spg").stdout);
}

#[test]
fn each_function_is_summarised_once() {
    let direct = numbered(60, |n, next| format!("fun f{next}(r) = f{n}(r); f{n}(r)\n"));
    let callbacks = numbered(60, |n, next| format!("fun g{next}(k) = g{n}(\\(). k()); g{n}(k)\n"));
    let main = "fun main() = let r = newrgn [4] in f60(r); g60(\\(). 1 at r)";
    let folder = Folder::with(&format!("fun f0(r) = 1 at r\nfun g0(k) = k()\n{direct}{callbacks}{main}"));
    assert!(folder.spegion("check prog.spg").expect(1, "").contains(&format!("needs {}", (2u64 << 60) + 1)));
}

#[test]
fn many_branches_between_aliased_regions_are_counted_exactly() {
    let branches = numbered(1000, |n, _| format!("(if n == {n} then (1 at a; ()) else (2 at b; ()));\n"));
    let program =
        |size: usize| format!("fun f(a, b, n) = {branches}()\nfun main() = let r = newrgn [{size}] in f(r, r, 3)");
    Folder::with(&program(1001)).spegion("interp prog.spg").expect(0, "");
    assert!(Folder::with(&program(1000)).spegion("check prog.spg").expect(1, "").contains("needs 1001"));
}

#[test]
fn chains_of_calls_keep_symbolic_sizes_exact() {
    let direct = numbered(60, |n, next| format!("fun f{next}(n, r) = f{n}(n, r); f{n}(n, r)\n"));
    let callbacks = numbered(60, |n, next| format!("fun g{next}(n, k) = g{n}(n, \\(). k()); g{n}(n, k)\n"));
    let ends = "fun f0(n, r) = array(n, 0) at r\nfun g0(n, k) = for i in 0 .. n do k() done\n";
    let main = "fun main() = let n = read_int() in let r = newrgn [n] in f60(n, r); g60(n, \\(). 1 at r)";
    let stderr = Folder::with(&format!("{ends}{direct}{callbacks}{main}")).spegion("check prog.spg").expect(1, "");
    assert!(stderr.contains(&format!("needs {} * n + {} units", 2u64 << 60, (1u64 << 60) + 1)), "{stderr:.300}");
}

#[test]
fn chains_of_calls_that_change_their_sizes_stay_small() {
    let guarded =
        |n, next| format!("fun f{next}(n, r) = (if n > {n} then f{n}(n - 1, r)); if n % 3 == 0 then f{n}(n / 2, r)\n");
    let shifted = |n, next| format!("fun f{next}(n, r) = f{n}(n + 1, r); f{n}(2 * n, r)\n");
    for (first, chain, argument) in [
        ("array(n, 0) at r; ()", numbered(60, guarded), "newrgn"),
        ("if fits [n + 1] at r then (array(n, 0) at r; ())", numbered(60, shifted), "newrgn [4]"),
        ("let lent = newrgn [n + 2] in r(lent); freergn lent", numbered(60, shifted), "\\lent. 1 at lent"),
    ] {
        let program = format!("fun f0(n, r) = {first}\n{chain}fun main() = f60(read_int(), {argument})");
        Folder::with(&program).spegion("check prog.spg").expect(0, "");
    }
}

#[test]
fn many_branches_with_symbolic_sizes_are_counted_exactly() {
    let same = numbered(1000, |n, _| format!("(if n > {n} then (array(n, 0) at r; ()));\n"));
    let own = numbered(1000, |_, _| "let k = read_int() in (if k <= 10 then (array(k, 0) at r; ()));\n".to_owned());
    for (branches, size) in [(same, "1000 * n + 1000"), (own, "11000")] {
        let program = |more: u8| format!("let n = read_int() in let r = newrgn [{size} + {more}] in {branches}()");
        Folder::with(&program(1)).spegion("check prog.spg").expect(0, "");
        assert!(Folder::with(&program(0)).spegion("check prog.spg").expect(1, "").contains("region-overflow"));
    }
}

#[test]
fn a_region_can_be_the_sum_of_many_limited_lengths() {
    for count in [32, 60] {
        let lengths = numbered(count, |n, _| format!("let n{n} = read_int() in assert(n{n} >= 0 && n{n} < 10);\n"));
        let sum = numbered(count, |n, _| format!("n{n} + "));
        let arrays = numbered(count, |n, _| format!("array(n{n}, 0) at r;\n"));
        for size in [format!("{sum}{count}"), format!("total + {count}"), (10 * count).to_string()] {
            let program =
                |more: u8| format!("{lengths}let total = {sum}0 in let r = newrgn [{size} + {more}] in {arrays}()");
            Folder::with(&program(1)).spegion("check prog.spg").expect(0, "");
            assert!(Folder::with(&program(0)).spegion("check prog.spg").expect(1, "").contains("region-overflow"));
        }
    }
}

#[test]
fn past_a_limit_is_an_error() {
    let instances = numbered(40, |n, next| format!("fun f{next}(x) = f{n}((x, 1)) + f{n}((x, true))\n"));
    let regions =
        numbered(40, |n, next| format!("fun f{next}() = let (a, b) = (f{n}(), f{n}()) in (\\(). a(); b()) at glob\n"));
    // Each flag is tested by two arms that decide nothing, so every combination must be tried.
    let flags =
        |at: usize, value: &str| numbered(30, |n, _| if n == at { format!("{value}, ") } else { "_, ".to_owned() });
    let arms = numbered(30, |n, _| format!("case ({}0) -> 0 case ({}1) -> 0 ", flags(n, "true"), flags(n, "false")));
    let arms = format!("{arms}case ({}n) -> n case ({}n) -> n", flags(29, "true"), flags(29, "false"));
    for (program, reason) in [
        ("(".repeat(100_000), "levels deep"),
        (format!("let x0 = 1 in {}0", numbered(60, |n, next| format!("let x{next} = (x{n}, x{n}) in "))), "4000 parts"),
        (format!("fun f0(x) = 0\n{instances}fun main() = f40(1)"), "instances"),
        (format!("fun f0() = let r = newrgn in (\\(). freergn r) at glob\n{regions}fun main() = 0"), "regions"),
        (format!("fun f(x) = match x with {arms} end\nfun main() = 0"), "too intricate"),
        (
            format!("let x0 = 1 in {}0", numbered(100_000, |n, next| format!("let x{next} = Some(x{n}) in "))),
            "4000 parts",
        ),
        ("fun f(x, n) = if n == 0 then 0 else f((x, x), n - 1)\nfun main() = f(1, 3)".to_owned(), "ever new"),
        (
            format!(
                "fun f0(x) = 0\n{}fun main() = f40(1)",
                instances.replace("= ", &format!("= {}", "1;".repeat(500)))
            ),
            "expressions",
        ),
        (
            "fun f() = while true do freergn (array(99_999, 0) at newrgn) done\nconst A = f()\nfun main() = A"
                .to_owned(),
            "steps",
        ),
        (" ".repeat((64 << 20) + 1), "larger than 64 MiB"),
        (";".repeat(60 << 20), "out of memory"),
    ] {
        let stderr = capped(&Folder::with(&program), "check prog.spg").expect(1, "");
        assert!(stderr.starts_with("error[limit]") && stderr.contains(reason), "{reason}: {stderr:.300}");
    }
}

#[test]
fn a_long_string_is_valid_c99() {
    let text = "?\\\"é".repeat(3000);
    let folder = Folder::with(&format!("print(\"{text}\")"));
    folder.run(folder.command("run prog.spg").env("CFLAGS", "-pedantic -Werror")).expect(0, &text.replace('\\', ""));
}

#[test]
fn flat_values_and_freed_regions_take_constant_memory() {
    let folder = Folder::with(
        "fun count(n) = if n == 0 then 0 else count(n - 1 [1] at glob)
         fun main() =
           let parent = newrgn in
           for i in 0 .. 3_000_000 do freergn (array(8, i) at split [10] parent); freergn (array(i % 50, i) at newrgn) done;
           count(30_000_000)",
    );
    run_within(&folder, "-O0", 64, "").expect(0, "0\n");
}

#[test]
fn running_out_of_memory_is_a_trap() {
    for growth in [
        "let mut xs = Nil at newrgn in while true do xs <- Cons(1, xs) at xs done; xs",
        "let mut xs = Nil at newrgn in while true do xs <- Cons((1, (2, 3)), xs) at xs done; xs",
        "let mut xs = Cons(1, Nil) at newrgn in let mut n = 1 in
         while true do for i in 0 .. n do xs <- Cons(i, xs) at xs done; xs <- copy xs into xs; n <- 4 * n done; xs",
        "while true do ref 1 at newrgn done",
    ] {
        let folder = Folder::with(&format!("println(1); {growth}"));
        assert_eq!(run_within(&folder, "-O0", 128, "").expect(70, "1\n"), "trap: out-of-memory\n");
        assert!(capped(&folder, "interp prog.spg").expect(70, "1\n").ends_with("trap: out-of-memory\n"));
    }
}

#[test]
#[cfg(target_os = "linux")]
fn memory_that_the_machine_only_promises_is_not_taken() {
    let folder = Folder::with("for _ in 0 .. 100_000 do newrgn [10_000_000] done");
    assert!(folder.spegion("run prog.spg").expect(70, "").ends_with("trap: out-of-memory\n"));
}

#[test]
fn endless_recursion_is_a_trap_under_a_memory_cap() {
    let folder =
        Folder::with("fun f(n) = let (a, _) = f((1, n) == (2, n)) in (a, 1)\nfun main() = println(1); f(true); ()");
    assert_eq!(run_within(&folder, "", 1000, "").expect(70, "1\n"), "trap: stack-overflow\n");
    assert_eq!(capped(&folder, "interp prog.spg").expect(70, "1\n"), "trap: stack-overflow\n");
}

#[test]
fn list_functions_take_no_stack() {
    let folder = Folder::with(
        "import std.list
         fun finish(xs) = print(list.length(xs), \" \"); freergn xs
         fun main() =
           let xs = list.range(0, 10_000_000, newrgn) in
           finish(list.map(\\x. x + 1, xs, newrgn)); finish(list.filter(\\x. x > 0, xs, newrgn));
           finish(list.append(xs, Nil at glob, newrgn)); finish(list.zip(xs, xs, newrgn));
           finish(list.take(xs, 9_999_998, newrgn)); finish(list.flatten(Cons(xs, Nil) at glob, newrgn));
           finish(list.sort(xs, newrgn)); finish(copy xs into newrgn);
           list.each(\\_. (), xs);
           println(list.equal(xs, xs), \" \", list.contains(xs, -1), \" \", list.nth(xs, 9_999_999) == list.last(xs))",
    );
    let mut run = folder.command("run prog.spg -O0");
    let lengths = "10000000 9999999 10000000 10000000 9999998 10000000 10000000 10000000";
    folder.run(run.env("CFLAGS", "-DSPG_STACK_BYTES=1048576")).expect(0, &format!("{lengths} true false true\n"));
}

#[test]
fn the_json_example_reads_a_document_of_50_megabytes() {
    let folder = Folder::with(include_str!("../examples/json.spg"));
    let items = numbered(600_000, |n, _| {
        format!(r#"{{"id":{n},"name":"item \"{n}\" é","tags":[true,null,-1.5e3],"more":{{"a":[]}}}},"#)
    });
    let document = format!("[{items}0]\n");
    assert!(document.len() > 50_000_000);
    folder.write("document.json", &document);
    assert!(run_within(&folder, "", 2048, "< document.json").stdout == document);
}
