//! Commands and flags.

use super::{dump, help};
use crate::backend;
use clap::builder::{OsStringValueParser, PossibleValuesParser, TypedValueParser};
use clap::error::ErrorKind;
use clap::{Args, Parser, Subcommand, ValueEnum};
use clap_complete::Shell;
use std::ffi::OsString;
use std::fmt;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Put before a file's name that starts with `-`, so that it is not taken for flags. No real argument can hold it.
const SHIELD: &str = "\0";

/// The compiler for Spegion, a memory-safe language with sized regions that are freed in any order
#[derive(Parser)]
#[command(name = "spegion", version, after_help = help::OVERVIEW)]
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
    #[command(after_help = help::CHECK)]
    Check {
        /// The source file
        #[arg(value_parser = path())]
        file: PathBuf,
        /// Print each top-level function's type, with its places and latent effect
        #[arg(long)]
        types: bool,
        /// Print what a phase of the compiler has made. The forms may change in any release
        #[arg(long, value_name = "PHASE", value_parser = PossibleValuesParser::new(dump::names()), conflicts_with = "types")]
        dump: Option<String>,
    },
    /// Check a program and compile it to a native binary
    #[command(after_help = help::BUILD)]
    Build {
        /// The source file
        #[arg(value_parser = path())]
        file: PathBuf,
        /// Where to write the result, or `-` for standard output [default: FILE's name without `.spg`]
        #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, value_parser = path())]
        output: Option<PathBuf>,
        /// What to make
        #[arg(long, value_name = "KIND", default_value = "exe")]
        emit: Emit,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Build a program in a temporary folder and run it
    #[command(after_help = help::RUN)]
    Run {
        /// The source file
        #[arg(value_parser = path())]
        file: PathBuf,
        #[command(flatten)]
        options: BuildOptions,
        /// The program's arguments
        #[arg(last = true)]
        args: Vec<OsString>,
    },
    /// Run a program in the reference interpreter
    #[command(after_help = help::INTERP)]
    Interp {
        /// The source file
        #[arg(value_parser = path())]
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
    /// Report the most memory that a program can need, for any input
    #[command(after_help = help::MEM)]
    Mem {
        /// The source file
        #[arg(value_parser = path())]
        file: PathBuf,
        /// Write one JSON object
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        options: BuildOptions,
    },
    /// Run a program, and draw what its regions do on one web page
    #[command(after_help = help::PROFILE)]
    Profile(ProfileOptions),
    /// Compare what programs do in the interpreter and as binaries, to qualify a C compiler
    #[command(after_help = help::DIFF)]
    Diff(DiffOptions),
    /// Test the checker and the back end against the interpreter, on random programs
    #[command(after_help = help::FUZZ)]
    Fuzz(FuzzOptions),
    /// Rewrite source files in the standard style
    #[command(after_help = help::FMT)]
    Fmt(FmtOptions),
    /// Serve an editor over the Language Server Protocol
    #[command(after_help = help::LSP)]
    Lsp {
        /// Some editors pass this. Standard input and output are the only channel
        #[arg(long, hide = true)]
        stdio: bool,
    },
    /// Explain an error or a warning, with a refused example and its mended twin
    #[command(after_help = help::EXPLAIN)]
    Explain {
        /// The word in `error[CODE]` [default: list them all]
        code: Option<String>,
    },
    /// Print the script with which a shell completes these commands
    #[command(after_help = help::COMPLETIONS)]
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct ProfileOptions {
    /// The source file
    #[arg(value_parser = path())]
    pub file: PathBuf,
    /// Where to write the page. With `-` it goes to standard output, and the program's output to standard error
    /// [default: FILE's name with `.profile.html`]
    #[arg(short, long, value_name = "OUT", allow_hyphen_values = true, value_parser = path())]
    pub output: Option<PathBuf>,
    /// The C compiler [default: $CC, or the system's]
    #[arg(long, value_name = "COMPILER")]
    pub cc: Option<PathBuf>,
    #[command(flatten)]
    pub linked: Linked,
    /// The program's arguments
    #[arg(last = true)]
    pub args: Vec<OsString>,
}

#[derive(Args)]
pub struct FmtOptions {
    /// Source files, folders to search for `.spg` files, or `-` for standard input and output
    #[arg(required = true, value_name = "FILE", value_parser = path())]
    pub files: Vec<PathBuf>,
    /// Write nothing, list the files that would change, and exit with 1 if there are any
    #[arg(long)]
    pub check: bool,
}

#[derive(Args)]
pub struct DiffOptions {
    /// The source files
    #[arg(required = true, value_name = "FILE", value_parser = path())]
    pub files: Vec<PathBuf>,
    /// A C compiler to test; may be repeated [default: $CC or the system's, and gcc, clang and tcc if installed]
    #[arg(long, value_name = "COMPILER")]
    pub cc: Vec<PathBuf>,
    #[command(flatten)]
    pub place: TargetOptions,
    /// The programs' input [default: their `// stdin:` comments, or else standard input]
    #[arg(long, value_name = "FILE")]
    pub stdin: Option<PathBuf>,
    /// The programs' arguments [default: their `// args:` comments]
    #[arg(last = true)]
    pub args: Vec<OsString>,
}

#[derive(Args)]
pub struct FuzzOptions {
    /// Decides the programs, so that a run can be repeated [default: a random one]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    /// Stop after this many programs [default: 200, without `--time`]
    #[arg(long, value_name = "N")]
    pub count: Option<u64>,
    /// Stop after this long: seconds, or as in `90s`, `10m`, `2h`
    #[arg(long, value_name = "T", value_parser = duration)]
    pub time: Option<Duration>,
    /// Start at this program of the seed
    #[arg(long, value_name = "N", default_value_t = 0)]
    pub first: u64,
    /// Compile only one program in N, or none with 0. The others are checked and interpreted, which is far faster
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub compile_every: u64,
    /// A C compiler to test; may be repeated [default: $CC or the system's, and gcc, clang and tcc if installed]
    #[arg(long, value_name = "COMPILER")]
    pub cc: Vec<PathBuf>,
    /// The number of threads [default: one for each core]
    #[arg(short, long, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Where the programs that fail are written
    #[arg(long, value_name = "FOLDER", default_value = ".")]
    pub out: PathBuf,
    /// Go on after a failure
    #[arg(long)]
    pub keep_going: bool,
    /// Print the programs, and test nothing
    #[arg(long)]
    pub print: bool,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Emit {
    /// A native executable
    Exe,
    /// One self-contained C99 file, with a header if the program has an `export fun`
    C,
    /// A static library of the `export fun`s, and its header
    Lib,
}

#[derive(Args, Clone, Default)]
pub struct TargetOptions {
    /// Another machine, such as aarch64-unknown-linux-gnu, thumbv7m-none-eabi or riscv32imac-unknown-none-elf
    #[arg(long, value_name = "TRIPLE")]
    pub target: Option<String>,
    /// A board: microbit, mps2-an385, riscv32-virt, or a `.toml` file that describes one
    #[arg(long, value_name = "NAME", conflicts_with = "target")]
    pub board: Option<PathBuf>,
}

#[derive(Args, Clone, Default)]
pub struct Linked {
    /// `.c`, `.o` and `.a` files to link with
    #[arg(id = "c_files", value_name = "C_FILE", value_parser = path())]
    pub files: Vec<PathBuf>,
    /// A C library to link with
    #[arg(short = 'l', value_name = "NAME")]
    pub libraries: Vec<String>,
    /// Where to look for C libraries
    #[arg(short = 'L', value_name = "FOLDER")]
    pub folders: Vec<PathBuf>,
}

#[derive(Args, Clone, Default)]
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
    /// Turn on ASan and UBSan alone, so that the C is that of a plain build
    #[arg(long)]
    pub sanitize_c: bool,
    /// The C compiler [default: $CC, or the system's]
    #[arg(long, value_name = "COMPILER")]
    pub cc: Option<PathBuf>,
    #[command(flatten)]
    pub place: TargetOptions,
    /// Refuse a program whose regions have no bound
    #[arg(long)]
    pub require_bound: bool,
    /// Refuse a program with a recursion of unknown depth
    #[arg(long)]
    pub require_depth: bool,
    #[command(flatten)]
    pub linked: Linked,
}

impl BuildOptions {
    pub fn has_sanitizers(&self) -> bool {
        self.sanitize || self.sanitize_c
    }

    pub fn for_backend(&self) -> backend::Options {
        backend::Options {
            checked: self.sanitize,
            favours_speed: matches!(self.level.as_deref(), None | Some("2" | "3")),
            line_directives: self.debug,
        }
    }
}

/// As flags of `build`.
impl fmt::Display for BuildOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(target) = &self.place.target {
            write!(f, "--target {target} ")?;
        }
        if let Some(board) = &self.place.board {
            write!(f, "--board {} ", board.display())?;
        }
        if let Some(cc) = &self.cc {
            write!(f, "--cc {} ", cc.display())?;
        }
        write!(f, "-O{}", self.level.as_deref().unwrap_or("2"))?;
        if self.sanitize {
            write!(f, " --sanitize")?;
        }
        if self.sanitize_c {
            write!(f, " --sanitize-c")?;
        }
        Ok(())
    }
}

pub fn path() -> impl TypedValueParser<Value = PathBuf> {
    OsStringValueParser::new().try_map(|name: OsString| match name.to_str() {
        Some("") => Err("a path cannot be empty"),
        text => Ok(text.and_then(|text| text.strip_prefix(SHIELD)).map_or_else(|| name.clone().into(), PathBuf::from)),
    })
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let units = [("s", 1.0), ("m", 60.0), ("h", 3600.0), ("", 1.0)];
    let seconds =
        units.iter().find_map(|(unit, seconds)| Some(text.strip_suffix(unit)?.parse::<f64>().ok()? * seconds));
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("expected a time such as `90s` or `10m`")
}

/// A source file may start with `-`, with or without a `--` before it.
pub fn parse(mut args: Vec<OsString>) -> Result<Arguments, clap::Error> {
    let separator = args.iter().position(|arg| arg == "--");
    let shield =
        |arg: &mut OsString| *arg = arg.to_str().map_or_else(|| arg.clone(), |text| format!("{SHIELD}{text}").into());
    let is_source = |arg: &&mut OsString| {
        arg.to_str().is_some_and(|text| text.starts_with('-') && text.ends_with(".spg") && Path::new(text).is_file())
    };
    for arg in args.iter_mut().take(separator.unwrap_or(usize::MAX)).filter(is_source) {
        shield(arg);
    }
    Arguments::try_parse_from(&args).or_else(|error| {
        let lacks_file = error.kind() == ErrorKind::MissingRequiredArgument;
        let Some(at) = separator.filter(|at| lacks_file && at + 1 < args.len()) else { return Err(error) };
        args.remove(at);
        shield(&mut args[at]);
        parse(args)
    })
}
