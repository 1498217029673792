//! Finding the C compiler and running it.

use super::arguments::BuildOptions;
use super::{Failure, Outcome, failure};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use tempfile::TempDir;

const HOST: &str = env!("SPEGION_HOST");
const HINT: &str = "install gcc or clang, or name a C compiler with `--cc` or `CC`";

/// An executable, which is deleted with its folder.
pub struct Built {
    pub executable: PathBuf,
    _folder: TempDir,
}

fn command(options: &BuildOptions, folder: &Path) -> Outcome<Command> {
    let mut build = cc::Build::new();
    // Outside a build script, each of these would otherwise come from Cargo's variables or go to standard output.
    build.target(HOST).host(HOST).opt_level_str(options.level.as_deref().unwrap_or("2")).debug(options.debug);
    build.inherit_rustflags(false).out_dir(folder).std("c99");
    // Turning warnings off would also silence those that `CFLAGS` asks for.
    if std::env::var_os("CFLAGS").is_none() {
        build.warnings(false);
    }
    build.cargo_metadata(false).cargo_warnings(false).cargo_debug(false).cargo_output(false);
    if let Some(compiler) = &options.cc {
        build.compiler(compiler);
    }
    let compiler = build
        .try_get_compiler()
        .map_err(|error| Failure::Message(format!("cannot set up the C compiler: {error}; {HINT}")))?;

    let configured =
        if compiler.is_like_msvc() { plain_command(compiler.path(), options) } else { compiler.to_command() };

    // `-Ofast` makes the processor flush tiny floats to zero, and no later flag takes that back.
    let mut command = Command::new(configured.get_program());
    command.args(configured.get_args().map(|arg| if arg == "-Ofast" { "-O3".as_ref() } else { arg }));
    // These come after `CFLAGS`, so that they hold whatever it says.
    command.args(options.level.iter().map(|level| format!("-O{level}")));
    command.args(["-fno-fast-math", "-fno-unsafe-math-optimizations", "-ffp-contract=off", "-pthread"]);
    if options.sanitize {
        command.args(["-fsanitize=address,undefined", "-fno-sanitize-recover=all", "-fno-omit-frame-pointer"]);
    }
    Ok(command)
}

/// `cc` takes any compiler that answers to `-?` for Microsoft's, and tcc does.
fn plain_command(compiler: &Path, options: &BuildOptions) -> Command {
    let mut command = Command::new(compiler);
    command.args(["-std=c99", "-O2"]).args(options.debug.then_some("-g"));
    command.args(std::env::var("CFLAGS").unwrap_or_default().split_whitespace());
    command
}

pub fn compiler_name(options: &BuildOptions) -> Outcome<PathBuf> {
    Ok(command(options, temporary_folder()?.path())?.get_program().into())
}

fn temporary(error: std::io::Error) -> Failure {
    failure(format!("cannot build in `{}`", std::env::temp_dir().display()), &error)
}

fn temporary_folder() -> Outcome<TempDir> {
    tempfile::Builder::new().prefix("spegion").tempdir().map_err(temporary)
}

pub fn build(c_source: &str, options: &BuildOptions) -> Outcome<Built> {
    let folder = temporary_folder()?;
    let (source, executable) = (folder.path().join("program.c"), folder.path().join("program"));
    std::fs::write(&source, c_source).map_err(temporary)?;

    let mut command = command(options, folder.path())?;
    let name = command.get_program().to_string_lossy().into_owned();
    let output = command.arg(&source).arg("-o").arg(&executable).stdin(Stdio::null()).output();
    let output = output.map_err(|error| {
        Failure::Message(format!("cannot run the C compiler `{name}`: {}; {HINT}", super::reason(&error)))
    })?;
    if !output.status.success() {
        let said = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        return Err(Failure::Message(
            format!("the C compiler `{name}` failed ({})\n{said}", output.status).trim_end().to_owned(),
        ));
    }
    if !executable.is_file() {
        return Err(Failure::Message(format!("the C compiler `{name}` made no executable")));
    }
    Ok(Built { executable, _folder: folder })
}
