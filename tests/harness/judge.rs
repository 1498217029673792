//! Running one program and comparing what it does with what it must do.

use crate::case::Case;
use crate::peaks::{BOARDS, Board, Run};
use libtest_mimic::Failed;
use std::io::{Read, Seek, Write};
use std::process::{Command, Output};
use std::time::Duration;
use wait_timeout::ChildExt;

pub struct Way {
    pub name: &'static str,
    pub flags: &'static [&'static str],
    pub needs: &'static [&'static str],
}

#[derive(Debug, PartialEq)]
pub struct Ending {
    code: Option<i32>,
    stdout: String,
    stderr: String,
}

/// Only there so that a program which hangs fails its test, and not the whole run.
const PATIENCE: Duration = Duration::from_secs(120);

fn run(command: &mut Command, stdin: &str) -> Ending {
    let mut files = [(); 3].map(|()| tempfile::tempfile().unwrap());
    files[0].write_all(stdin.as_bytes()).and_then(|()| files[0].rewind()).unwrap();
    let [input, output, errors] = files.each_ref().map(|file| file.try_clone().unwrap());
    let mut child = command.stdin(input).stdout(output).stderr(errors).spawn().unwrap();
    if child.wait_timeout(PATIENCE).unwrap().is_none() {
        child.kill().unwrap();
    }
    let code = child.wait().unwrap().code();
    let [_, stdout, stderr] = files.map(|mut file| {
        let mut bytes = Vec::new();
        file.rewind().and_then(|()| file.read_to_end(&mut bytes)).unwrap();
        String::from_utf8_lossy(&bytes).into_owned()
    });
    Ending { code, stdout, stderr }
}

/// Runs in the program's folder, so that messages do not depend on where the tests are.
fn spegion(verb: &str, case: &Case) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_spegion"));
    command.current_dir(case.path.parent().unwrap()).arg(verb).arg(case.path.file_name().unwrap());
    command
}

fn require(holds: bool, what: &str, ending: &Ending) -> Result<(), Failed> {
    let Ending { code, stdout, stderr } = ending;
    if holds { Ok(()) } else { Err(format!("{what}\nexit: {code:?}\nstdout:\n{stdout}\nstderr:\n{stderr}").into()) }
}

fn expect_run(case: &Case, who: &str, ending: &Ending) -> Result<(), Failed> {
    require(ending.stdout == case.lines("stdout"), &format!("{who} should print:\n{}", case.lines("stdout")), ending)?;
    let ends_right = match case.value("trap") {
        Some(kind) => ending.code == Some(70) && ending.stderr.contains(&format!("trap: {kind}")),
        None => {
            ending.code == Some(case.value("exit").map_or(0, |code| code.parse().unwrap())) && ending.stderr.is_empty()
        }
    };
    require(ends_right, &format!("{who} ends in the wrong way"), ending)
}

/// Every build turns the C compiler's warnings into errors.
pub fn binary(case: &Case, way: &Way) -> Result<Ending, Failed> {
    let folder = tempfile::tempdir()?;
    let executable = folder.path().join("program");
    let mut build = spegion("build", case);
    build.args(way.flags).arg("-o").arg(&executable).env("CFLAGS", "-Wall -Wextra -pedantic -Werror");
    let built = run(&mut build, "");
    require(built.code == Some(0), "it should build", &built)?;
    let ending = run(Command::new(executable).args(case.comments().args()), &case.lines("stdin"));
    expect_run(case, "the binary", &ending).map(|()| ending)
}

impl From<Output> for Ending {
    fn from(output: Output) -> Ending {
        let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        Ending { code: output.status.code(), stdout, stderr }
    }
}

pub fn on_board(case: &Case, board: &Board) -> Result<(), Failed> {
    let run = Run { path: &case.path, stdin: &case.lines("stdin"), args: case.comments().args() };
    expect_run(case, "the board", &run.on_board(board, &run.report(board))?.into())
}

pub fn on_aarch64(case: &Case) -> Result<(), Failed> {
    let run = Run { path: &case.path, stdin: &case.lines("stdin"), args: case.comments().args() };
    let mut ending = Ending::from(
        run.spegion(&["run", "--error-format=json", "--target=aarch64-unknown-linux-gnu"], "-Wall -Werror"),
    );
    ending.stderr = ending.stderr.split_inclusive('\n').filter(|line| !line.starts_with('{')).collect();
    expect_run(case, "the binary", &ending)
}

/// A program without input has no other case than the worst, and one that states its bound is given that.
fn compare_bound(case: &Case) -> Result<(), Failed> {
    let run = Run { path: &case.path, stdin: &case.lines("stdin"), args: case.comments().args() };
    let bound = run.report(&BOARDS[1])["region_bytes"].as_u64();
    let stated = case.value("region-bytes");
    if stated.is_some_and(|stated| stated.parse().ok() != bound) {
        return Err(format!("its bound is {bound:?}").into());
    }
    let is_worst_case =
        stated.is_some() || (run.stdin.is_empty() && run.args.is_empty() && case.value("loose").is_none());
    if let Some(bound) = bound.filter(|_| case.value("needs") != Some("hosted")) {
        run.compare_with_trace(bound, is_worst_case)?;
    }
    Ok(())
}

fn compare_diagnostics(case: &Case, checked: &Ending) -> Result<(), Failed> {
    let said = checked.stderr.split("For more, run `spegion explain").next().unwrap();
    if let Some(shown) = &case.shown {
        require(shown.trim() == said.trim(), "the page shows other diagnostics", checked)?;
    }
    match &case.snapshot {
        Some(path) if path.exists() || !checked.stderr.is_empty() => {
            let assert = snapbox::Assert::new().action_env("SNAPSHOTS");
            let expected = snapbox::Data::read_from(path, None).raw();
            Ok(assert.try_eq(Some(&"diagnostics"), said.into(), expected)?)
        }
        _ => Ok(()),
    }
}

pub fn default(case: &Case) -> Result<(), Failed> {
    let checked = match case.value("built-with") {
        Some(flags) => run(spegion("build", case).args(["--emit=c", "-o-"]).args(flags.split_whitespace()), ""),
        None => run(&mut spegion("check", case), ""),
    };
    if let Some(codes) = case.value("error") {
        let has_code = codes.split('|').any(|code| checked.stderr.contains(&format!("error[{code}]")));
        require(checked.code == Some(1) && has_code, &format!("it should be refused with {codes}"), &checked)?;
        if let Some(code) = case.value("fault") {
            let ending = run(spegion("interp", case).arg("--unchecked"), &case.lines("stdin"));
            let faults = ending.code == Some(71) && ending.stderr.contains(&format!("fault: {code}"));
            require(faults, &format!("unchecked, it should fault with {code}"), &ending)?;
        }
        return compare_diagnostics(case, &checked);
    }
    require(checked.code == Some(0), "it should be accepted", &checked)?;
    let warns = case
        .value("warning")
        .map_or(checked.stderr.is_empty(), |code| checked.stderr.contains(&format!("warning[{code}]")));
    require(warns, "its warnings are not those expected", &checked)?;
    compare_diagnostics(case, &checked)?;
    if !case.runs() {
        return Ok(());
    }
    compare_bound(case)?;

    let mut interpreted = run(spegion("interp", case).arg("--").args(case.comments().args()), &case.lines("stdin"));
    interpreted.stderr = interpreted.stderr.replacen(&checked.stderr, "", 1);
    expect_run(case, "the interpreter", &interpreted)?;
    let compiled = binary(case, &Way { name: "default", flags: &[], needs: &[] })?;
    require(compiled == interpreted, &format!("the binary differs from the interpreter's {interpreted:?}"), &compiled)
}
