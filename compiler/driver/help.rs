//! The examples under each `--help`.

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
  spegion check prog.spg --dump summaries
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

pub const PROFILE: &str = "\
Examples:
  spegion profile prog.spg                               writes prog.profile.html
  spegion profile prog.spg -o report.html < input.txt
  spegion profile prog.spg helper.c -l m -- ARGS";

pub const FMT: &str = "\
Examples:
  spegion fmt prog.spg
  spegion fmt --check src tests
  spegion fmt - < prog.spg";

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
