//! Commands and flags.

use clap::{Args, Parser, Subcommand, ValueEnum};
use std::ffi::OsString;
use std::path::PathBuf;

/// The compiler for Spegion, a memory-safe language with sized regions that are freed in any order
#[derive(Parser)]
#[command(
    name = "spegion",
    version,
    after_help = "Exit codes: 0 success, 1 refused or failed build, 2 usage, 70 trap, 71 fault"
)]
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    /// How errors and warnings are written to standard error
    #[arg(long, global = true, value_name = "FORMAT", default_value = "human")]
    pub error_format: ErrorFormat,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum ErrorFormat {
    /// With source excerpts
    Human,
    /// One object a line
    Json,
}

#[derive(Subcommand)]
pub enum Command {
    /// Check a program's types, regions, effects and sizes
    Check {
        file: PathBuf,
        /// Print each top-level function's type, with its places and latent effect
        #[arg(long)]
        types: bool,
    },
    /// Check a program and compile it to a native binary
    Build {
        file: PathBuf,
        /// Where to write the result, or `-` for standard output [default: FILE's name without `.spg`]
        #[arg(short, long, value_name = "OUT")]
        output: Option<PathBuf>,
        /// What to make
        #[arg(long, value_name = "KIND", default_value = "exe")]
        emit: Emit,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Build a program in a temporary folder and run it
    Run {
        file: PathBuf,
        #[command(flatten)]
        options: BuildOptions,
        /// The program's arguments
        #[arg(last = true)]
        args: Vec<OsString>,
    },
    /// Run a program in the reference interpreter
    Interp {
        file: PathBuf,
        /// Skip the region, effect and size checks, and stop at the first fault instead
        #[arg(long)]
        unchecked: bool,
        /// List the region events on standard error
        #[arg(long)]
        trace: bool,
        /// The program's arguments
        #[arg(last = true)]
        args: Vec<OsString>,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Emit {
    /// A native executable
    Exe,
    /// One self-contained C99 file
    C,
}

#[derive(Args)]
#[command(args_override_self = true)]
pub struct BuildOptions {
    /// The C compiler's optimisation level [default: 2]
    #[arg(short = 'O', value_name = "LEVEL", value_parser = ["0", "1", "2", "3", "s"])]
    pub level: Option<String>,
    /// Add debugging information that points at the Spegion source
    #[arg(short = 'g')]
    pub debug: bool,
    /// Turn on ASan and UBSan, check each region's bound, and poison freed and unused memory
    #[arg(long)]
    pub sanitize: bool,
    /// The C compiler [default: $CC, or the system's]
    #[arg(long, value_name = "COMPILER")]
    pub cc: Option<PathBuf>,
}
