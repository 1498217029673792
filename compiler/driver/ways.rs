//! The builds that `diff` and `fuzz` hold to the interpreter.

use super::arguments::{BuildOptions, TargetOptions};
use super::build::{self, Built, Platform, Toolchain};
use super::execute;
use super::outcome::{Failure, Outcome};
use super::report::to_stderr;
use crate::backend;
use crate::fuzz::Input;
use crate::trials::ending::Ending;
use crate::trials::trial::Way;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

const KNOWN_COMPILERS: [&str; 3] = ["gcc", "clang", "tcc"];
const TRIVIAL: &str = "int main(void) { return 0; }\n";

impl Way for BuildOptions {
    type Binary = Built;

    fn for_backend(&self) -> backend::Options {
        BuildOptions::for_backend(self)
    }

    fn build(&self, c_source: &str) -> Result<Built, String> {
        build::executable(c_source, self).map_err(Failure::into_message)
    }

    fn run(binary: &Built, input: &Input, expected: &Ending, patience: Duration) -> Result<Ending, String> {
        execute::run(binary, input, expected, patience).map_err(Failure::into_message)
    }
}

fn on_path(name: &Path) -> Option<PathBuf> {
    let folders = std::env::var_os("PATH")?;
    std::env::split_paths(&folders).find_map(|folder| folder.join(name).canonicalize().ok())
}

fn works(options: &BuildOptions) -> Outcome<bool> {
    let built = build::executable(TRIVIAL, options)?;
    Ok(Command::new(&built.path).output().is_ok_and(|output| output.status.success()))
}

fn way(cc: &Option<PathBuf>, level: &str, sanitize: bool) -> BuildOptions {
    BuildOptions { level: Some(level.to_owned()), sanitize, cc: cc.clone(), ..BuildOptions::default() }
}

fn or_default(chosen: &[PathBuf]) -> Vec<Option<PathBuf>> {
    if chosen.is_empty() { vec![None] } else { chosen.iter().cloned().map(Some).collect() }
}

/// For a board or another machine. Only a board has checks that work in an emulator.
pub fn elsewhere(chosen: &[PathBuf], place: &TargetOptions) -> Outcome<Vec<BuildOptions>> {
    let platform = Platform::of(place)?;
    platform.check_runnable()?;
    let mut ways = Vec::new();
    for cc in or_default(chosen) {
        Toolchain::new(&way(&cc, "0", false), platform.clone())?;
        let levels = [("0", false), ("2", false), ("s", platform.is_bare())];
        ways.extend(levels.map(|(level, sanitize)| BuildOptions { place: place.clone(), ..way(&cc, level, sanitize) }));
    }
    Ok(ways)
}

/// Each chosen compiler, or else the default one, at `-O0`, at `-O2` and twice with sanitizers. Without a choice, each other
/// one that is installed joins in at `-O2`.
pub fn discover(chosen: &[PathBuf]) -> Outcome<Vec<BuildOptions>> {
    let mut ways = Vec::new();
    for cc in or_default(chosen) {
        if !works(&way(&cc, "0", false))? {
            return Err(Failure::Message("the C compiler makes programs that do not run here".to_owned()));
        }
        ways.extend([way(&cc, "0", false), way(&cc, "2", false)]);
        // `--sanitize` leaves out some passes for speed, so the sanitizers also get the C that has them all.
        for sanitized in [way(&cc, "1", true), BuildOptions { sanitize_c: true, ..way(&cc, "2", false) }] {
            if works(&sanitized).unwrap_or(false) {
                ways.push(sanitized);
            } else {
                to_stderr(&format!("note: leaving out `{sanitized}`, which does not work on this machine"));
            }
        }
    }
    if chosen.is_empty() {
        let default = on_path(&Toolchain::new(&ways[0], Platform::of(&ways[0].place)?)?.compiler);
        let others = KNOWN_COMPILERS.map(PathBuf::from).into_iter();
        let others = others.filter(|name| on_path(name).is_some_and(|path| Some(path) != default));
        ways.extend(others.map(|name| way(&Some(name), "2", false)));
    }
    Ok(ways)
}

pub fn listed(ways: &[BuildOptions]) -> String {
    ways.iter().map(BuildOptions::to_string).collect::<Vec<_>>().join(", ")
}
