//! Runs contenders in turn, and holds them to one output.

use crate::Outcome;
use crate::contenders::Contender;
use std::io::Write;
use std::process::{Command, Stdio};
use std::time::Instant;

pub struct Sample {
    pub seconds: f64,
    pub peak_mebibytes: f64,
}

/// What one contender took in each round.
pub struct Series {
    pub contender: &'static str,
    pub samples: Vec<Sample>,
}

/// Gives the output too.
fn run_once(contender: &Contender, input: &str) -> Outcome<(Sample, String)> {
    // A child's peak memory starts at its parent's, so the parent is GNU time, which is smaller than this program.
    let mut command = Command::new("time");
    command.args(["--format", "%M"]).args(&contender.command_line);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn().map_err(|error| format!("GNU time did not start: {error}"))?;
    let line = if input.is_empty() { String::new() } else { format!("{input}\n") };
    let fed = child.stdin.take().ok_or("no pipe")?.write_all(line.as_bytes());
    let output = child.wait_with_output()?;
    let seconds = start.elapsed().as_secs_f64();
    let (stdout, stderr) = (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    if !output.status.success() {
        return Err(format!("{} failed:\n{stdout}{stderr}", contender.name).into());
    }
    fed?;
    let kibibytes: f64 = stderr.lines().last().and_then(|line| line.parse().ok()).ok_or("GNU time gave no size")?;
    Ok((Sample { seconds, peak_mebibytes: kibibytes / 1024.0 }, stdout.into_owned()))
}

/// Fails unless every run prints what the first one printed.
pub fn in_turn(contenders: &[Contender], input: &str, rounds: usize) -> Outcome<Vec<Series>> {
    let mut all_series: Vec<Series> =
        contenders.iter().map(|contender| Series { contender: contender.name, samples: Vec::new() }).collect();
    let mut first_output = None;
    for _ in 0..rounds {
        for (contender, series) in contenders.iter().zip(&mut all_series) {
            let (sample, output) = run_once(contender, input)?;
            let expected = first_output.get_or_insert_with(|| output.clone());
            if output != *expected {
                let (first, other) = (contenders[0].name, contender.name);
                return Err(
                    format!("the outputs differ\n{first} printed:\n{expected}{other} printed:\n{output}").into()
                );
            }
            series.samples.push(sample);
        }
    }
    Ok(all_series)
}
