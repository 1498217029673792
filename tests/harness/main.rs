//! Runs every program under `tests/programs/` and `examples/`, and each `spegion` block of the docs, as tests of
//! their own. `docs/testing.md` describes the comments that say what a program must do.

mod case;
#[path = "../../compiler/trials/comments.rs"]
mod comments;
mod judge;
#[path = "../peaks/mod.rs"]
mod peaks;

use case::Case;
use judge::Way;
use libtest_mimic::{Arguments, Failed, Trial};
use peaks::{AARCH64, BOARDS};
use std::process::ExitCode;
use std::sync::Arc;

const WAYS: [Way; 5] = [
    Way { name: "sanitize", flags: &["--sanitize", "-O1"], needs: &[] },
    // `--sanitize` leaves out the passes for speed that would hide a region or an index from its own checks.
    Way { name: "sanitize-c", flags: &["--sanitize-c", "-O2"], needs: &[] },
    Way { name: "O0", flags: &["-O0", "-g"], needs: &[] },
    Way { name: "clang", flags: &["--cc=clang"], needs: &["clang"] },
    Way { name: "tcc", flags: &["--cc=tcc"], needs: &["tcc"] },
];

type Judge = Box<dyn Fn(&Case) -> Result<(), Failed> + Send>;

/// A test for each way of running an accepted program but the default one.
fn other_ways(case: &Arc<Case>) -> Vec<Trial> {
    let trial = |way: &str, tools: &[&str], judge: Judge| {
        let case = case.clone();
        Trial::test(format!("{}::{way}", case.name), move || judge(&case)).with_ignored_flag(peaks::lacks(tools))
    };
    let hosted = WAYS.iter().map(|way| trial(way.name, way.needs, Box::new(|case| judge::binary(case, way).map(drop))));
    let boards = BOARDS
        .iter()
        .filter(|board| case.value("needs").is_none_or(|needs| needs == "RAM" && board.name != "microbit"))
        .map(|board| trial(board.name, &board.tools, Box::new(|case| judge::on_board(case, board))));
    let mut emulated: Vec<Trial> = boards.chain([trial("aarch64", &AARCH64, Box::new(judge::on_aarch64))]).collect();
    // The emulated machines share the programs, which keeps the suite short.
    if std::env::var_os("EVERY_BOARD").is_none() {
        emulated = vec![emulated.swap_remove(case.name.bytes().map(usize::from).sum::<usize>() % emulated.len())];
    }
    hosted.chain(emulated).collect()
}

fn main() -> ExitCode {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    let mut trials = Vec::new();
    for case in case::discover().into_iter().map(Arc::<Case>::new) {
        if case.runs() && case.snapshot.is_some() {
            trials.extend(other_ways(&case));
        }
        trials.push(Trial::test(format!("{}::default", case.name), move || judge::default(&case)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
