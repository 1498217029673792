//! A scratch folder to run `spegion` in.

use std::path::PathBuf;
use std::process::Command;

pub struct Folder(tempfile::TempDir);

pub struct Ending {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Ending {
    /// Gives standard error.
    #[track_caller]
    pub fn expect(self, code: i32, stdout: &str) -> String {
        assert_eq!((self.code, self.stdout.as_str()), (Some(code), stdout), "standard error:\n{}", self.stderr);
        self.stderr
    }
}

impl Folder {
    /// The program is `prog.spg`.
    pub fn with(program: &str) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        folder.write("prog.spg", program);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    pub fn command(&self, args: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_spegion"));
        command.current_dir(self.0.path()).args(args.split_whitespace());
        command
    }

    pub fn run(&self, command: &mut Command) -> Ending {
        let output = command.current_dir(self.0.path()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ending { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    pub fn spegion(&self, args: &str) -> Ending {
        self.run(&mut self.command(args))
    }
}
