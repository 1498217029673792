//! What a program is built for, and how to run it there.

use super::board::Board;
use crate::driver::arguments::TargetOptions;
use crate::driver::outcome::{Failure, Outcome, reason};
use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::Command;

pub const HOST: &str = env!("SPEGION_HOST");

/// What the runtime of a board has room for.
const MOST_ARGUMENTS: usize = 16;
const ARGUMENT_BYTES: usize = 255;

#[derive(Clone)]
pub struct Platform {
    pub triple: String,
    pub board: Option<Board>,
}

/// Names that C compilers and Rust have for one kind of processor come out the same.
fn family(triple: &str) -> &str {
    match triple.split('-').next().unwrap_or_default() {
        "arm64" => "aarch64",
        "x86_64" | "amd64" | "i386" | "i586" | "i686" => "x86",
        arch if arch.starts_with("thumb") || arch.starts_with("arm") => "arm",
        arch if arch.starts_with("riscv") => "riscv",
        arch => arch,
    }
}

fn system(triple: &str) -> Option<&'static str> {
    let known = [
        ("linux", "linux"),
        ("darwin", "darwin"),
        ("bsd", "bsd"),
        ("windows", "windows"),
        ("mingw", "windows"),
        ("wasi", "wasi"),
    ];
    known.into_iter().find(|(word, _)| triple.contains(word)).map(|(_, system)| system)
}

impl Platform {
    pub fn of(options: &TargetOptions) -> Outcome<Platform> {
        let board = options.board.as_deref().map(Board::find).transpose()?;
        let triple = board.as_ref().map(|board| board.target.clone()).or(options.target.clone());
        Ok(Platform { triple: triple.unwrap_or_else(|| HOST.to_owned()), board })
    }

    pub fn is_cross(&self) -> bool {
        self.triple != HOST
    }

    pub fn is_bare(&self) -> bool {
        self.triple.split('-').any(|part| part == "none")
    }

    /// On a hosted target it is the most that any has, so that a C file can be built anywhere.
    pub fn pointer_bytes(&self) -> u64 {
        if self.is_bare() && (family(&self.triple) == "arm" || self.triple.starts_with("riscv32")) { 4 } else { 8 }
    }

    /// `machine` is what a C compiler says that it makes code for.
    pub fn is_served_by(&self, machine: &str) -> bool {
        family(machine) == family(&self.triple)
            && system(machine) == system(&self.triple)
            && (self.is_bare() || system(machine).is_some())
    }

    /// What to do for a C compiler.
    pub fn compiler_hint(&self) -> String {
        let packages = match (family(&self.triple), self.is_bare()) {
            _ if !self.is_cross() => {
                return "install gcc or clang, or name a C compiler with `--cc` or `CC`".to_owned();
            }
            ("arm", true) => "the package `gcc-arm-none-eabi`",
            ("riscv", true) => "the package `gcc-riscv64-unknown-elf`",
            ("aarch64", false) => "the packages `gcc-aarch64-linux-gnu` and `libc6-dev-arm64-cross`",
            _ => "a cross compiler",
        };
        format!("install {packages}, or name a C compiler for `{}` with `--cc`", self.triple)
    }

    pub fn is_emulated(&self) -> bool {
        self.board.is_some() || family(&self.triple) != family(HOST)
    }

    pub fn check_runnable(&self) -> Outcome<()> {
        let message = match &self.board {
            Some(board) if board.emulator.is_empty() => format!("the board `{}` names no `emulator`", board.name),
            None if self.is_bare() => format!("a program for `{}` needs a `--board` to run on", self.triple),
            None if system(&self.triple) != system(HOST) => format!("a program for `{}` cannot run here", self.triple),
            _ => return Ok(()),
        };
        Err(Failure::Message(message))
    }

    pub fn command(&self, executable: &Path, args: &[OsString]) -> Outcome<Command> {
        self.check_runnable()?;
        let Some(board) = &self.board else {
            let arch = self.triple.split('-').next().unwrap_or_default().trim_end_matches("gc");
            let arch = if family(arch) == "arm" { "arm" } else { arch };
            let mut command =
                Command::new(if self.is_emulated() { format!("qemu-{arch}").into() } else { executable.to_owned() });
            if self.is_emulated() {
                command
                    .arg("-L")
                    .arg(format!("/usr/{arch}-linux-{}", self.triple.rsplit('-').next().unwrap_or_default()))
                    .arg(executable);
            }
            command.args(args);
            return Ok(command);
        };
        let bytes: Vec<u8> = args.iter().flat_map(|arg| arg.as_encoded_bytes().iter().copied().chain([0])).collect();
        if args.len() > MOST_ARGUMENTS || bytes.len() > ARGUMENT_BYTES {
            let message = format!(
                "a board takes at most {MOST_ARGUMENTS} arguments, of {ARGUMENT_BYTES} bytes in all with one after each"
            );
            return Err(Failure::Message(message));
        }
        let letters: String =
            bytes.iter().flat_map(|byte| [byte >> 4, byte & 15]).map(|half| char::from(b'a' + half)).collect();
        let mut command = Command::new(&board.emulator[0]);
        command.args(&board.emulator[1..]).args(["-display", "none", "-serial", "none", "-monitor", "none"]);
        command
            .arg("-semihosting-config")
            .arg(format!("enable=on,target=native,arg=@{letters}"))
            .arg("-kernel")
            .arg(executable);
        Ok(command)
    }
}

pub fn cannot_run(command: &Command, error: &io::Error) -> Failure {
    let name = command.get_program().to_string_lossy();
    let package = match name.strip_prefix("qemu-") {
        Some("system-arm") => "qemu-system-arm",
        Some(system) if system.starts_with("system-") => "qemu-system-misc",
        Some(_) => "qemu-user",
        None if name.ends_with("/program") => {
            return Failure::Message(format!("cannot run the program: {}", reason(error)));
        }
        None => return Failure::Message(format!("cannot run `{name}`: {}", reason(error))),
    };
    Failure::Message(format!("cannot run `{name}`: {}; install the package `{package}`", reason(error)))
}
