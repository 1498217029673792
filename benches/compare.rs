//! Builds each workload in Spegion and in its peers, runs them in turn, and prints median times as ratios.

use std::error::Error;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

const ROUNDS: usize = 31;

struct Workload {
    folder: &'static str,
    input: &'static str,
}

const WORKLOADS: [Workload; 1] = [Workload { folder: "binary_trees", input: "18\n" }];

struct Contender {
    name: &'static str,
    executable: PathBuf,
    seconds: Vec<f64>,
}

type Outcome<T> = Result<T, Box<dyn Error>>;

fn build(name: &'static str, command: &mut Command, folder: &Path) -> Outcome<Contender> {
    let executable = folder.join(name.replace([' ', ','], "_"));
    if !command.arg("-o").arg(&executable).status()?.success() {
        return Err(format!("{name} did not build").into());
    }
    Ok(Contender { name, executable, seconds: Vec::new() })
}

impl Contender {
    /// Records the time, and gives the output.
    fn run(&mut self, input: &str) -> Outcome<Vec<u8>> {
        let start = Instant::now();
        let mut child = Command::new(&self.executable).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        child.stdin.take().ok_or("no pipe")?.write_all(input.as_bytes())?;
        let output = child.wait_with_output()?;
        self.seconds.push(start.elapsed().as_secs_f64());
        if output.status.success() { Ok(output.stdout) } else { Err(format!("{} failed", self.name).into()) }
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn measure(workload: &Workload) -> Outcome<()> {
    let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches").join(workload.folder);
    let folder = tempfile::tempdir()?;
    let cc = || Command::new(std::env::var_os("CC").unwrap_or("cc".into()));
    let mut spegion = Command::new(env!("CARGO_BIN_EXE_spegion"));
    let mut contenders = [
        build("C, bump arena", cc().args(["-O2", "-DARENA"]).arg(sources.join("main.c")), folder.path())?,
        build("Spegion", spegion.arg("build").arg(sources.join("main.spg")), folder.path())?,
        build("C, malloc and free", cc().arg("-O2").arg(sources.join("main.c")), folder.path())?,
    ];
    for _ in 0..ROUNDS {
        let outputs: Vec<Vec<u8>> =
            contenders.iter_mut().map(|each| each.run(workload.input)).collect::<Outcome<_>>()?;
        if outputs.iter().any(|output| *output != outputs[0]) {
            return Err(format!("the outputs of {} differ", workload.folder).into());
        }
    }
    println!("{} (input {}), median of {ROUNDS}:", workload.folder, workload.input.trim());
    for contender in &contenders {
        // Runs of one round are close in time, so their ratio suffers least from whatever else the machine does.
        let ratio = median(contender.seconds.iter().zip(&contenders[0].seconds).map(|(own, arena)| own / arena));
        let (name, seconds) = (contender.name, median(contender.seconds.iter().copied()));
        println!("  {name:<20} {seconds:.3} s  {ratio:.2} x the arena");
    }
    Ok(())
}

fn main() -> Outcome<()> {
    WORKLOADS.iter().try_for_each(measure)
}
