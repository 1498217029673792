//! `spegion profile`: its figures, its files, and its page in a browser. A test whose tools are missing is shown as ignored.

mod browser;
mod chromium;
mod command;
#[path = "../../compiler/trials/comments.rs"]
mod comments;
mod figures;
#[path = "../folder/mod.rs"]
mod folder;
mod page;
#[allow(dead_code, reason = "only the search for tools is needed")]
#[path = "../peaks/mod.rs"]
mod peaks;
mod thinning;

use libtest_mimic::{Arguments, Trial};
use std::process::ExitCode;

macro_rules! needing {
    ($tools:expr; $($test:path),+ $(,)?) => {
        [$(Trial::test(stringify!($test), || { $test(); Ok(()) })),+].map(|it| it.with_ignored_flag(peaks::lacks(&$tools)))
    };
}

fn main() -> ExitCode {
    let mut trials = Vec::from(needing![["chromium"]; browser::the_page_is_drawn, browser::source_text_stays_text]);
    trials.extend(needing![["clang", "tcc"]; command::other_compilers_and_plain_c_give_the_same_page]);
    trials.extend(needing![[];
        command::input_arguments_and_exit_code_pass,
        command::the_page_can_go_to_standard_output,
        command::a_failure_leaves_all_files_alone,
        command::each_trap_gets_a_page,
        command::c_is_linked_and_may_end_the_program,
        command::an_interrupted_run_gets_a_page,
        command::other_builds_have_no_probes,
        figures::a_small_program_is_counted_exactly,
        figures::the_library_and_copies_count_for_their_callers,
        figures::declared_sizes_count_as_they_are_charged,
        figures::a_unit_is_as_large_as_in_the_bound,
        figures::the_examples_stay_within_their_bounds,
        figures::what_is_above_the_bound_is_explained,
        figures::no_bound_is_explained,
        thinning::a_long_run_keeps_its_peak_and_its_totals,
        thinning::many_sites_and_long_lines_make_a_small_page,
    ]);
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}
