//! Finding the C compiler and running it, in a folder of its own.

use super::platform::{HOST, Platform};
use crate::driver::arguments::BuildOptions;
use crate::driver::outcome::{Failure, Outcome, failure, reason};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

pub struct Toolchain {
    pub platform: Platform,
    pub compiler: PathBuf,
    pub is_gcc: bool,
    flags: Vec<OsString>,
    settings: cc::Build,
    folder: TempDir,
}

fn temporary(error: std::io::Error) -> Failure {
    failure(format!("cannot build in `{}`", std::env::temp_dir().display()), &error)
}

/// Outside a build script, each of these would otherwise come from Cargo's variables or go to standard output.
fn settings(options: &BuildOptions, platform: &Platform, folder: &Path) -> cc::Build {
    let mut build = cc::Build::new();
    build
        .target(&platform.triple)
        .host(HOST)
        .opt_level_str(options.level.as_deref().unwrap_or("2"))
        .debug(options.debug);
    build.inherit_rustflags(false).out_dir(folder).std("c99");
    // Turning warnings off would also silence those that `CFLAGS` asks for.
    if std::env::var_os("CFLAGS").is_none() {
        build.warnings(false);
    }
    build.cargo_metadata(false).cargo_warnings(false).cargo_debug(false).cargo_output(false);
    if let Some(compiler) = &options.cc {
        build.compiler(compiler);
    }
    build
}

/// `cc` takes any compiler that answers to `-?` for Microsoft's, and tcc does.
fn plain_command(compiler: &Path, options: &BuildOptions) -> Command {
    let mut command = Command::new(compiler);
    command.args(["-std=c99", "-O2"]);
    if options.debug {
        command.arg("-g");
    }
    command.args(std::env::var("CFLAGS").unwrap_or_default().split_whitespace());
    command
}

impl Toolchain {
    pub fn new(options: &BuildOptions, platform: Platform) -> Outcome<Toolchain> {
        let folder = tempfile::Builder::new().prefix("spegion").tempdir().map_err(temporary)?;
        let settings = settings(options, &platform, folder.path());
        let tool = settings.try_get_compiler().map_err(|error| {
            let advice = if platform.is_cross() {
                "a target is written as in `thumbv7m-none-eabi`".to_owned()
            } else {
                platform.compiler_hint()
            };
            Failure::Message(format!("cannot set up the C compiler: {error}; {advice}"))
        })?;
        let configured = if tool.is_like_msvc() { plain_command(tool.path(), options) } else { tool.to_command() };

        // `-Ofast` makes the processor flush tiny floats to zero, and no later flag takes that back.
        let mut flags: Vec<OsString> =
            configured.get_args().map(|arg| if arg == "-Ofast" { "-O3".into() } else { arg.into() }).collect();
        if let Some(board) = &platform.board {
            flags.extend(board.flags.iter().map(OsString::from));
        }
        // These come after `CFLAGS`, so that they hold whatever it says.
        if let Some(level) = &options.level {
            flags.push(format!("-O{level}").into());
        }
        let own: &[&str] = match (platform.is_bare(), options.has_sanitizers()) {
            (true, _) => &["-ffreestanding", "-fno-stack-protector", "-fno-asynchronous-unwind-tables"],
            (_, true) => {
                &["-pthread", "-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-omit-frame-pointer"]
            }
            _ => &["-pthread"],
        };
        flags.extend(
            ["-fno-fast-math", "-fno-unsafe-math-optimizations", "-ffp-contract=off"]
                .iter()
                .chain(own)
                .map(OsString::from),
        );
        // Checks make a function look larger than it is.
        if tool.is_like_gnu() && !platform.is_bare() && options.for_backend().favours_speed {
            flags.push("--param=max-inline-insns-single=200".into());
        }
        let compiler = configured.get_program().into();
        let toolchain = Toolchain { platform, compiler, is_gcc: tool.is_like_gnu(), flags, settings, folder };
        toolchain.check_target().map(|()| toolchain)
    }

    /// `cc` prefers `CC` to a cross compiler, and falls back on the host's for a target that it does not know.
    fn check_target(&self) -> Outcome<()> {
        if !self.platform.is_cross() {
            return Ok(());
        }
        let answer =
            self.command().arg("-dumpmachine").stdin(Stdio::null()).output().map_err(|error| self.missing(&error))?;
        let machine = String::from_utf8_lossy(&answer.stdout).trim().to_owned();
        if self.platform.is_served_by(&machine) {
            return Ok(());
        }
        let name = self.compiler.display();
        let triple = &self.platform.triple;
        let hint = self.platform.compiler_hint();
        let unset = if std::env::var_os("CC").is_some() { "unset `CC`, " } else { "" };
        Err(Failure::Message(format!("the C compiler `{name}` does not make code for `{triple}`; {unset}{hint}")))
    }

    fn missing(&self, error: &std::io::Error) -> Failure {
        let name = self.compiler.display();
        let hint = self.platform.compiler_hint();
        Failure::Message(format!("cannot run the C compiler `{name}`: {}; {hint}", reason(error)))
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.compiler);
        command.args(&self.flags);
        command
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) -> Outcome<PathBuf> {
        std::fs::write(self.path(name), text).map(|()| self.path(name)).map_err(temporary)
    }

    /// Runs a command of the C compiler, so that it makes the file `name`.
    pub fn make(&self, command: &mut Command, name: &str) -> Outcome<PathBuf> {
        let output = command
            .arg("-o")
            .arg(self.path(name))
            .stdin(Stdio::null())
            .output()
            .map_err(|error| self.missing(&error))?;
        self.made(&format!("the C compiler `{}`", self.compiler.display()), output, name)
    }

    fn made(&self, tool: &str, output: std::process::Output, name: &str) -> Outcome<PathBuf> {
        if !output.status.success() {
            let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
            return Err(Failure::Message(format!("{tool} failed ({})\n{said}", output.status).trim_end().to_owned()));
        }
        let what = if name.contains('.') { "file" } else { "executable" };
        Some(self.path(name))
            .filter(|path| path.is_file())
            .ok_or_else(|| Failure::Message(format!("{tool} made no {what}")))
    }

    pub fn archive(&self, objects: &[PathBuf], name: &str) -> Outcome<PathBuf> {
        let archiver = self
            .settings
            .try_get_archiver()
            .ok()
            .filter(|archiver| !archiver.get_program().to_string_lossy().ends_with("lib.exe"));
        let mut command = archiver.unwrap_or_else(|| Command::new("ar"));
        let tool = format!("the archiver `{}`", command.get_program().to_string_lossy());
        let output = command.arg("crs").arg(self.path(name)).args(objects).stdin(Stdio::null()).output();
        self.made(&tool, output.map_err(|error| failure(format!("cannot run {tool}"), &error))?, name)
    }
}
