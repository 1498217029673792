//! Runs every program under `tests/programs/` and `examples/`, and each `spegion` block of the docs, as tests of
//! their own. `docs/testing.md` describes the comments that say what a program must do.

mod case;
mod judge;

use case::Case;
use judge::Way;
use libtest_mimic::{Arguments, Trial};
use std::process::{Command, ExitCode};
use std::sync::Arc;

const WAYS: [Way; 4] = [
    Way { name: "sanitize", flags: &["--sanitize", "-O1"], needs: None },
    Way { name: "O0", flags: &["-O0", "-g"], needs: None },
    Way { name: "clang", flags: &["--cc=clang"], needs: Some("clang") },
    Way { name: "tcc", flags: &["--cc=tcc"], needs: Some("tcc") },
];

/// In CI nothing is skipped, so a missing compiler fails there.
fn is_skipped(way: &Way) -> bool {
    std::env::var_os("CI").is_none() && way.needs.is_some_and(|tool| Command::new(tool).arg("-v").output().is_err())
}

fn main() -> ExitCode {
    std::env::set_current_dir(env!("CARGO_MANIFEST_DIR")).unwrap();
    let skipped = WAYS.each_ref().map(is_skipped);
    let mut trials = Vec::new();
    for case in case::discover().into_iter().map(Arc::<Case>::new) {
        for (way, skipped) in WAYS.iter().zip(skipped).filter(|_| case.is_accepted()) {
            let (name, case) = (format!("{}::{}", case.name, way.name), case.clone());
            trials.push(Trial::test(name, move || judge::binary(&case, way).map(drop)).with_ignored_flag(skipped));
        }
        trials.push(Trial::test(format!("{}::default", case.name), move || judge::default(&case)));
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
