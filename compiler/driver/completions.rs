//! `spegion completions`: the script for a shell.

use super::arguments::Arguments;
use super::build::board::BUILT_IN;
use super::outcome::Outcome;
use super::{explain, output};
use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;

pub fn completions(shell: Shell) -> Outcome<u8> {
    let codes = PossibleValuesParser::new(explain::codes());
    let mut command =
        Arguments::command().mut_subcommand("explain", |it| it.mut_arg("code", |it| it.value_parser(codes)));
    for name in ["build", "run", "mem", "diff"] {
        let boards = PossibleValuesParser::new(BUILT_IN.map(|(board, _)| board));
        command = command.mut_subcommand(name, |it| it.mut_arg("board", |it| it.value_parser(boards)));
    }
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut command, "spegion", &mut script);
    output::to_stdout(&script).map(|()| 0)
}
