//! Running a binary, so that it can be compared with the interpreter.

use super::build::{Built, cannot_run};
use super::outcome::Outcome;
use crate::fuzz::Input;
use crate::trials::ending::Ending;
use std::ffi::OsString;
use std::io::{self, Read, Seek, Write};
use std::process::{ExitStatus, Stdio};
use std::time::Duration;
use wait_timeout::ChildExt;

/// How much more output than expected is read before the pipe is closed.
const SURPLUS_BYTES: usize = 1 << 16;

/// A signal shows as it does in a shell.
pub fn exit_code(status: ExitStatus) -> u8 {
    #[cfg(unix)]
    if let Some(signal) = std::os::unix::process::ExitStatusExt::signal(&status) {
        return 128 + signal as u8;
    }
    status.code().unwrap_or(1) as u8
}

fn argument(bytes: &[u8]) -> OsString {
    #[cfg(unix)]
    return std::os::unix::ffi::OsStringExt::from_vec(bytes.to_vec());
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

/// Runs a binary that should end as `expected`, and stops it if it goes far beyond that.
pub fn run(built: &Built, input: &Input, expected: &Ending, patience: Duration) -> Outcome<Ending> {
    let args: Vec<OsString> = input.args.iter().map(|arg| argument(arg)).collect();
    let mut command = built.toolchain.platform.command(&built.path, &args)?;
    let mut watch = || -> io::Result<Ending> {
        let mut stdin = tempfile::tempfile()?;
        let mut errors = tempfile::tempfile()?;
        stdin.write_all(&input.stdin).and_then(|()| stdin.rewind())?;
        let mut child = command.stdin(stdin).stdout(Stdio::piped()).stderr(errors.try_clone()?).spawn()?;
        let most = expected.stdout.len() + SURPLUS_BYTES;
        // The room is made here, since the small blocks that a thread frees are lost when it ends.
        let mut stdout = Vec::with_capacity(most);
        let pipe = child.stdout.take();
        let status = std::thread::scope(|scope| {
            std::thread::Builder::new()
                .spawn_scoped(scope, || pipe.map(|pipe| pipe.take(most as u64).read_to_end(&mut stdout)))?;
            let status = child.wait_timeout(patience);
            child.kill().and_then(|()| child.wait()).and(status)
        })?;
        let mut stderr = Vec::new();
        errors.rewind().and_then(|()| errors.take(SURPLUS_BYTES as u64).read_to_end(&mut stderr))?;
        Ok(Ending { code: status.map(exit_code), stdout, stderr: String::from_utf8_lossy(&stderr).into_owned() })
    };
    watch().map_err(|error| cannot_run(&command, &error))
}
