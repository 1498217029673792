//! The examples under each `--help`, and completions for shells.

use super::arguments::Arguments;
use super::build::board::BUILT_IN;
use super::{Outcome, explain, output};
use clap::CommandFactory;
use clap::builder::PossibleValuesParser;
use clap_complete::Shell;

pub const OVERVIEW: &str = "\
Examples:
  spegion run prog.spg                    check, compile and run
  spegion build prog.spg -o prog          keep the binary
  spegion mem prog.spg --board microbit   see whether it fits a board, for any input
  spegion explain use-after-free          read about an error

Exit codes: 0 success, 1 refused or failed build, 2 usage, 70 trap, 71 fault";

pub const CHECK: &str = "\
Examples:
  spegion check prog.spg
  spegion check prog.spg --types
  spegion check prog.spg --error-format json";

pub const BUILD: &str = "\
Examples:
  spegion build prog.spg -o prog
  spegion build prog.spg --emit c -o prog.c
  spegion build prog.spg --board microbit -Os -o prog.elf
  spegion build parser.spg --emit lib --target thumbv7m-none-eabi";

pub const RUN: &str = "\
Examples:
  spegion run prog.spg -- first second
  spegion run prog.spg --sanitize
  spegion run prog.spg --board mps2-an385";

pub const INTERP: &str = "\
Examples:
  spegion interp prog.spg --trace
  spegion interp prog.spg --unchecked";

pub const MEM: &str = "\
Examples:
  spegion mem prog.spg
  spegion mem prog.spg --board microbit --json";

pub const DIFF: &str = "\
Examples:
  spegion diff prog.spg --stdin input.txt
  spegion diff prog.spg --cc clang";

pub const FUZZ: &str = "\
Examples:
  spegion fuzz --time 10m
  spegion fuzz --seed 7 --count 1 --print";

pub const LSP: &str = "\
Examples:
  spegion lsp   the command to give an editor, which then talks to it on standard input and output";

pub const EXPLAIN: &str = "\
Examples:
  spegion explain region-overflow
  spegion explain";

pub const COMPLETIONS: &str = "\
Examples:
  spegion completions bash > ~/.local/share/bash-completion/completions/spegion
  spegion completions zsh > ~/.zfunc/_spegion
  spegion completions fish > ~/.config/fish/completions/spegion.fish";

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
