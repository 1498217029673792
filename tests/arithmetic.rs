//! Every integer operation at the edges of every type, in the interpreter and in binaries, against Rust's own.
#![cfg(unix)]

mod folder;

use folder::Folder;
use std::process::Command;

/// An expression over `a` and `b`, and its results: a number, or the kind of trap.
struct Operation {
    ty: &'static str,
    source: String,
    cases: Vec<(i128, i128, Result<i128, &'static str>)>,
}

macro_rules! operations {
    ($($name:literal $ty:ty),*) => {{
        let ranges = [$(($name, i128::from(<$ty>::MIN), i128::from(<$ty>::MAX))),*];
        let mut all = Vec::new();
        $({
            let (least, most, bits) = (<$ty>::MIN, <$ty>::MAX, <$ty>::BITS as $ty);
            let edges: [$ty; 10] = [least, least + 1, !0, 0, 1, 2, bits - 1, bits, most / 2 + 1, most];
            let mut add = |source: &str, oracle: &dyn Fn($ty, $ty) -> Option<i128>| {
                let trap = |b: $ty| if b == 0 && ["a / b", "a % b"].contains(&source) { "division-by-zero" } else { "overflow" };
                let seconds = if source.ends_with(" b") || source.ends_with(" b)") { &edges[..] } else { &[0] };
                let pairs = edges.iter().flat_map(|&a| seconds.iter().map(move |&b| (a, b)));
                let cases = pairs.map(|(a, b)| (a.into(), b.into(), oracle(a, b).ok_or(trap(b)))).collect();
                all.push(Operation { ty: $name, source: source.to_owned(), cases });
            };
            let count = |b: $ty| u32::try_from(i128::from(b)).ok();
            let fit = |exact: i128| <$ty>::try_from(exact).ok().map(i128::from);
            add("a + b", &|a, b| a.checked_add(b).map(i128::from));
            add("a - b", &|a, b| a.checked_sub(b).map(i128::from));
            add("a * b", &|a, b| a.checked_mul(b).map(i128::from));
            add("a / b", &|a, b| a.checked_div(b).map(i128::from));
            add("a % b", &|a, b| (b != 0).then(|| a.wrapping_rem(b).into()));
            add("a +% b", &|a, b| Some(a.wrapping_add(b).into()));
            add("a -% b", &|a, b| Some(a.wrapping_sub(b).into()));
            add("a *% b", &|a, b| Some(a.wrapping_mul(b).into()));
            add("a & b", &|a, b| Some((a & b).into()));
            add("a | b", &|a, b| Some((a | b).into()));
            add("a ^ b", &|a, b| Some((a ^ b).into()));
            add("a << b", &|a, b| a.checked_shl(count(b)?).map(i128::from));
            add("a >> b", &|a, b| a.checked_shr(count(b)?).map(i128::from));
            add("min(a, b)", &|a, b| Some(a.min(b).into()));
            add("max(a, b)", &|a, b| Some(a.max(b).into()));
            add("-a", &|a, _| a.checked_neg().map(i128::from));
            add("~a", &|a, _| Some((!a).into()));
            add("abs(a)", &|a, _| fit(i128::from(a).abs()));
            add(&format!("{}(float(a))", $name.to_lowercase()), &|a, _| fit(a as f64 as i128));
            for (to, least, most) in ranges {
                add(&format!("{}(a)", to.to_lowercase()), &|a, _| Some(a.into()).filter(|a| (least..=most).contains(a)));
                add(&format!("wrap_{}(a)", to.to_lowercase()), &|a, _| Some((i128::from(a) - least).rem_euclid(most - least + 1) + least));
            }
        })*
        all
    }};
}

/// Reads an operation's number and its operands, and prints the result, until the number is -1.
fn calculator(operations: &[Operation]) -> String {
    let arm = |(number, Operation { ty, source, .. }): (usize, &Operation)| {
        let wrap = format!("wrap_{}", ty.to_lowercase());
        format!("case {number} -> let (a, b) = ({wrap}(x), {wrap}(y)) in println({source})\n")
    };
    let arms: String = operations.iter().enumerate().map(arm).collect();
    format!(
        "while true do let (n, x, y) = (read_int(), read_int(), read_int()) in match n with {arms} case _ -> exit(0) end done"
    )
}

fn compare(flags: Option<&str>) {
    let operations = operations!("I8" i8, "I16" i16, "I32" i32, "Int" i64, "U8" u8, "U16" u16, "U32" u32, "U64" u64);
    let folder = Folder::with(&calculator(&operations));
    flags.into_iter().for_each(|flags| drop(folder.spegion(&format!("build prog.spg {flags}")).expect(0, "")));
    let run = |input: &str| {
        folder.write("input", format!("{input}-1 0 0"));
        let mut command =
            if flags.is_some() { Command::new(folder.path("prog")) } else { folder.command("interp prog.spg") };
        folder.run(command.stdin(std::fs::File::open(folder.path("input")).unwrap()))
    };
    let (mut input, mut output) = (String::new(), String::new());
    for (number, operation) in operations.iter().enumerate() {
        let mut traps = Vec::new();
        for &(a, b, result) in &operation.cases {
            let line = format!("{number} {} {}\n", a as i64, b as i64);
            match result {
                Ok(value) => (input, output) = (input + &line, output + &format!("{value}\n")),
                Err(kind) => traps.push((line, kind)),
            }
        }
        // Each trap takes a process, so only the two ends are tried.
        for (line, kind) in traps.first().into_iter().chain(traps.last()) {
            assert!(run(line).expect(70, "").contains(&format!("trap: {kind}")), "{} on {line}", operation.source);
        }
    }
    run(&input).expect(0, &output);
}

#[test]
fn interpreted() {
    compare(None);
}

#[test]
fn optimised() {
    compare(Some("-O2"));
}

#[test]
fn sanitized() {
    compare(Some("-O0 --sanitize"));
}

#[test]
fn with_other_compilers() {
    for compiler in ["clang", "tcc"] {
        if std::env::var_os("CI").is_some() || Command::new(compiler).arg("-v").output().is_ok() {
            compare(Some(&format!("--cc={compiler}")));
        }
    }
}
