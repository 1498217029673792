//! Builds the programs that are compared.

use crate::Outcome;
use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

pub const SPEGION: &str = env!("CARGO_BIN_EXE_spegion");

/// Fused operations would change the bits of a result, and Spegion's `sqrt` sets no `errno` either.
const C_FLAGS: [&str; 3] = ["-O2", "-ffp-contract=off", "-fno-math-errno"];

pub struct Contender {
    pub name: &'static str,
    pub command_line: Vec<OsString>,
}

impl Contender {
    pub fn spegion<const N: usize>(name: &'static str, args: [&Path; N]) -> Self {
        Contender { name, command_line: [SPEGION.into()].into_iter().chain(args.map(OsString::from)).collect() }
    }
}

pub struct Builder {
    sources: PathBuf,
    outputs: PathBuf,
}

/// Gives its standard output, which must not mix with the tables.
fn run_tool(command: &mut Command) -> Outcome<String> {
    let output = command.stderr(Stdio::inherit()).output().map_err(|error| format!("{command:?}: {error}"))?;
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    if output.status.success() { Ok(text) } else { Err(format!("{command:?} failed\n{text}").into()) }
}

impl Builder {
    pub fn new() -> Self {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches");
        Self { sources, outputs: Path::new(env!("CARGO_TARGET_TMPDIR")).join("benches") }
    }

    pub fn install_tools(&self) -> Outcome<()> {
        run_tool(&mut Command::new(self.sources.join("install"))).map(drop)
    }

    /// The first is the one that the others are measured against.
    pub fn native(&self, workload: &str) -> Outcome<Vec<Contender>> {
        fs::create_dir_all(self.outputs.join(workload))?;
        let executables = [
            ("C arena", self.c(workload, "arena", &["-DARENA"])?),
            ("Spegion", self.spegion(workload)?),
            ("C malloc", self.c(workload, "malloc", &[])?),
            ("C mimalloc", self.c(workload, "mimalloc", &["-DMIMALLOC", "-lmimalloc"])?),
            ("OCaml", self.ocaml(workload)?),
            ("Rust bumpalo", self.rust(workload)?),
        ];
        Ok(executables.map(|(name, executable)| Contender { name, command_line: vec![executable.into()] }).into())
    }

    /// The first is the one that the other is measured against.
    pub fn interpreted(&self, workload: &str) -> Outcome<Vec<Contender>> {
        // `python3` may be a version manager's script, whose start would be timed too.
        let python = run_tool(Command::new("python3").args(["-c", "import sys; print(sys.executable)"]))?;
        let source = |file| self.source(workload, file).into();
        Ok(vec![
            Contender { name: "CPython", command_line: vec![python.trim_end().into(), source("main.py")] },
            Contender {
                name: "Spegion interp",
                command_line: vec![SPEGION.into(), "interp".into(), source("main.spg")],
            },
        ])
    }

    pub fn scratch_file(&self, name: &str) -> Outcome<PathBuf> {
        fs::create_dir_all(&self.outputs)?;
        Ok(self.outputs.join(name))
    }

    fn source(&self, workload: &str, file: &str) -> PathBuf {
        self.sources.join(workload).join(file)
    }

    fn output(&self, workload: &str, file: &str) -> PathBuf {
        self.outputs.join(workload).join(file)
    }

    fn compile(&self, compiler: &mut Command, workload: &str, file: &str) -> Outcome<PathBuf> {
        let executable = self.output(workload, file);
        run_tool(compiler.arg("-o").arg(&executable))?;
        Ok(executable)
    }

    fn spegion(&self, workload: &str) -> Outcome<PathBuf> {
        let mut compiler = Command::new(SPEGION);
        // `CFLAGS` would reach Spegion's C and not the peer's.
        compiler.env_remove("CFLAGS").arg("build").arg(self.source(workload, "main.spg"));
        self.compile(&mut compiler, workload, "spegion")
    }

    fn c(&self, workload: &str, allocator: &str, allocator_flags: &[&str]) -> Outcome<PathBuf> {
        let mut compiler = Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
        compiler.args(C_FLAGS).arg(self.source(workload, "main.c")).args(allocator_flags).arg("-lm");
        self.compile(&mut compiler, workload, allocator)
    }

    fn ocaml(&self, workload: &str) -> Outcome<PathBuf> {
        // The compiler leaves its object files beside the source.
        let copy = self.output(workload, "main.ml");
        fs::copy(self.source(workload, "main.ml"), &copy)?;
        self.compile(Command::new("ocamlopt").args(["-O3", "-inline", "100"]).arg(copy), workload, "ocaml")
    }

    fn rust(&self, workload: &str) -> Outcome<PathBuf> {
        let target = self.outputs.join("rust");
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(["build", "--quiet", "--release", "--locked", "--example", workload, "--target-dir"]).arg(&target);
        run_tool(cargo.current_dir(self.sources.join("rust")))?;
        Ok(target.join("release/examples").join(workload))
    }
}
