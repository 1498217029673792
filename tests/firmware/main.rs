//! Other targets, C in both directions, and the bound on memory. A test whose tools are missing is shown as ignored.

mod boards;
#[path = "../../compiler/trials/comments.rs"]
mod comments;
#[path = "../folder/mod.rs"]
mod folder;
mod foreign;
mod generated;
mod libraries;
#[path = "../peaks/mod.rs"]
mod peaks;
mod report;

use libtest_mimic::{Arguments, Trial};
use peaks::{AARCH64, BOARDS};
use std::process::ExitCode;

macro_rules! trials {
    ($($tools:expr => [$($test:path),+ $(,)?]),+ $(,)?) => {
        vec![$($(Trial::test(stringify!($test), || { $test(); Ok(()) }).with_ignored_flag(peaks::lacks(&$tools))),+),+]
    };
}

fn main() -> ExitCode {
    let (arm, all_boards) = (BOARDS[0].tools, [BOARDS[0].tools, BOARDS[2].tools].concat());
    let trials = trials! {
        [] => [
            boards::wrong_boards_and_targets_are_explained,
            foreign::c_gets_every_kind_of_argument,
            foreign::objects_archives_and_libraries_are_linked,
            foreign::c_shares_arrays_whose_elements_keep_their_regions,
            foreign::c_lends_arrays_beside_those_whose_elements_keep_their_regions,
            foreign::the_interpreter_says_that_it_cannot_call_c,
            libraries::every_trap_is_a_status_and_loses_no_memory,
            libraries::state_lasts_until_a_trap,
            libraries::a_where_is_tested_exactly,
            libraries::c_can_call_back_into_a_program,
            libraries::no_file_of_the_user_is_overwritten,
            report::each_cause_is_pointed_at,
            report::regions_are_listed_with_their_lifetimes,
            generated::the_bound_is_near_the_peak,
        ],
        ["make"] => [libraries::the_makefile_example_builds],
        ["clang", "clang++", "tcc"] => [libraries::other_compilers_take_a_library],
        AARCH64 => [boards::a_hosted_target_runs_and_is_compared],
        arm => [
            boards::a_small_program_takes_under_3_kb,
            boards::what_does_not_fit_is_refused,
            boards::no_bound_is_a_warning_and_then_a_trap,
            boards::a_board_of_ones_own_with_hard_floats,
            boards::firmware_replaces_the_hooks,
            libraries::the_firmware_example_runs,
            libraries::two_libraries_link_into_firmware,
            generated::peaks_that_are_missing_or_too_high_fail,
            report::a_board_adds_stack_data_and_flash,
        ],
        all_boards => [
            boards::input_output_arguments_and_exit_code_pass,
            boards::endless_recursion_traps,
            boards::bare_targets_need_no_c_library,
            generated::lifetimes_are_laid_out_apart,
            generated::the_fuzzers_programs_keep_their_bounds,
        ],
    };
    libtest_mimic::run(&Arguments::from_args(), trials).exit_code()
}

#[track_caller]
fn assert_has(text: &str, parts: &[&str]) {
    parts.iter().for_each(|part| assert!(text.contains(part), "`{part}` is not in:\n{text}"));
}

fn json(ending: folder::Ending) -> serde_json::Value {
    assert_eq!(ending.code, Some(0), "{}", ending.stderr);
    serde_json::from_str(&ending.stdout).unwrap()
}
