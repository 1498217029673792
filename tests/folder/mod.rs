//! A scratch folder to run `spegion` in. A test that has one cannot hang.

mod watchdog;

use std::path::PathBuf;
use std::process::Command;
use watchdog::Watchdog;

pub struct Folder {
    directory: tempfile::TempDir,
    watchdog: Watchdog,
}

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
        let folder = Folder { directory: tempfile::tempdir().unwrap(), watchdog: Watchdog::new() };
        folder.write("prog.spg", program);
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.directory.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// A C compiler that logs its arguments and then runs `rest`.
    #[allow(dead_code, reason = "not every test file needs one")]
    pub fn script(&self, name: &str, rest: &str) -> String {
        // Written by a child, so that no other test's fork can hold it open while it is run.
        let text = format!("#!/bin/sh\necho \"$@\" > \"$0.log\"\n{rest}\n");
        self.run(Command::new("sh").args(["-c", "printf %s \"$1\" > \"$0\"; chmod +x \"$0\"", name, &text]))
            .expect(0, "");
        self.path(name).to_str().unwrap().to_owned()
    }

    pub fn command(&self, args: &str) -> Command {
        self.watchdog.restart(format!("`spegion {args}`"));
        let mut command = Command::new(env!("CARGO_BIN_EXE_spegion"));
        command.current_dir(self.directory.path()).args(args.split_whitespace());
        command
    }

    pub fn run(&self, command: &mut Command) -> Ending {
        self.watchdog.restart(format!("{command:?}"));
        let output = command.current_dir(self.directory.path()).output().unwrap();
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Ending { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    pub fn spegion(&self, args: &str) -> Ending {
        self.run(&mut self.command(args))
    }
}
