//! `spegion fuzz`: workers that take the programs of a seed by their numbers, and a watcher that shows the progress.

use super::arguments::{BuildOptions, FuzzOptions};
use super::outcome::{EXIT_REFUSED, Failure, Outcome, failure, no_stack};
use super::report::to_stderr;
use super::{output, ways};
use crate::analysis::{panic_message, spawn_with_large_stack};
use crate::base::Code;
use crate::fuzz::{self, Class, Generated};
use crate::trials::reduce;
use crate::trials::summary::Summary;
use crate::trials::trial::{self, Finding, Kind, Tried};
use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

const DEFAULT_COUNT: u64 = 200;
/// The programs that are built as one binary.
const BATCH: usize = 16;
/// A program that the checker and the interpreter take longer for counts as a hang.
const PATIENCE: Duration = Duration::from_secs(120);
const TICK: Duration = Duration::from_millis(100);
/// The ticks between two lines of progress, where they cannot overwrite each other.
const TICKS_PER_LINE: u32 = 100;

struct Run<'a> {
    options: &'a FuzzOptions,
    seed: u64,
    ways: Vec<BuildOptions>,
    start: Instant,
    next: AtomicU64,
    is_stopping: AtomicBool,
    summary: Mutex<Summary>,
    /// For each worker, the program that it is checking, and since when.
    checking: Mutex<Vec<Option<(u64, Instant)>>>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn fuzz(options: &FuzzOptions) -> Outcome<u8> {
    let jobs = options.jobs.or(std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let run = Run {
        options,
        seed: options.seed.unwrap_or_else(|| fastrand::u32(..).into()),
        ways: if options.compile_every == 0 || options.print { Vec::new() } else { ways::discover(&options.cc)? },
        start: Instant::now(),
        next: AtomicU64::new(0),
        is_stopping: AtomicBool::new(false),
        summary: Mutex::new(Summary::new()),
        checking: Mutex::new(vec![None; jobs]),
    };
    if options.print {
        return run.print().map(|()| 0);
    }
    // A crash is a finding, and is shown once, not at each step of shrinking it.
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|_| {}));
    let outcome = std::thread::scope(|scope| {
        let run = &run;
        let stop = |_: &Failure| run.is_stopping.store(true, Relaxed);
        let spawn =
            |worker: usize| spawn_with_large_stack(scope, move || run.work(worker).inspect_err(stop)).map_err(no_stack);
        let workers = (0..jobs).map(spawn).collect::<Outcome<Vec<_>>>().inspect_err(stop)?;
        run.watch(|| workers.iter().all(|worker| worker.is_finished()));
        for worker in workers {
            match worker.join() {
                Ok(outcome) => outcome?,
                Err(panic) => {
                    return Err(Failure::Message(format!("the fuzzer itself has crashed: {}", panic_message(&*panic))));
                }
            }
        }
        Ok(())
    });
    std::panic::set_hook(hook);
    outcome?;
    let summary = locked(&run.summary);
    output::to_stdout(summary.report(run.seed, &ways::listed(&run.ways)).as_bytes())?;
    Ok(if summary.findings == 0 { 0 } else { EXIT_REFUSED })
}

impl Run<'_> {
    fn take_number(&self) -> Option<u64> {
        let FuzzOptions { count, time, first, .. } = *self.options;
        let count = if count.is_none() && time.is_none() { Some(DEFAULT_COUNT) } else { count };
        let taken = self.next.fetch_add(1, Relaxed);
        let is_over =
            count.is_some_and(|count| taken >= count) || time.is_some_and(|time| self.start.elapsed() >= time);
        (!is_over && !self.is_stopping.load(Relaxed)).then_some(first.wrapping_add(taken))
    }

    fn command_for(&self, number: u64) -> String {
        format!("spegion fuzz --seed {} --first {number} --count 1", self.seed)
    }

    fn print(&self) -> Outcome<()> {
        while let Some(number) = self.take_number() {
            let Generated { text, inputs, class, .. } = fuzz::generate(self.seed, number);
            let [stdin, args] =
                [&inputs[0].stdin, &inputs[0].args.join(&b' ')].map(|it| String::from_utf8_lossy(it).into_owned());
            let kind = if class == Class::NearMiss { "a near miss" } else { "safe" };
            let header =
                format!("// From `{}`, and {kind}.\n// stdin: {stdin}// args: {args}", self.command_for(number));
            output::to_stdout(format!("{header}\n{text}\n").as_bytes())?;
        }
        Ok(())
    }

    fn work(&self, worker: usize) -> Outcome<()> {
        let mut batch: Vec<(u64, Tried)> = Vec::new();
        while let Some(number) = self.take_number() {
            locked(&self.checking)[worker] = Some((number, Instant::now()));
            let generated = fuzz::generate(self.seed, number);
            let tried = trial::check_and_interpret(generated.text.as_bytes(), &generated.inputs, generated.class);
            locked(&self.checking)[worker] = None;
            locked(&self.summary).count(&generated, tried.as_ref().ok());
            match tried {
                Ok(tried) if tried.refusal.is_none() && number.checked_rem(self.options.compile_every) == Some(0) => {
                    batch.push((number, tried));
                }
                Ok(_) => {}
                Err(finding) if finding.kind == Kind::IllTyped(Code::Type) && generated.may_be_ill_typed() => {}
                Err(finding) if finding.kind == Kind::IllTyped(Code::Limit) && generated.class != Class::Plain => {}
                Err(finding) => self.report(number, *finding)?,
            }
            if batch.len() == BATCH {
                self.compile(&std::mem::take(&mut batch))?;
            }
        }
        if batch.is_empty() { Ok(()) } else { self.compile(&batch) }
    }

    fn compile(&self, batch: &[(u64, Tried)]) -> Outcome<()> {
        let programs: Vec<&Tried> = batch.iter().map(|(_, tried)| tried).collect();
        let mut findings: Vec<Option<Finding>> = vec![None; batch.len()];
        for way in 0..self.ways.len() {
            if self.is_stopping.load(Relaxed) {
                return Ok(());
            }
            let found = trial::compile(&programs, &self.ways, way).map_err(Failure::Message)?;
            findings = findings.into_iter().zip(found).map(|(earlier, found)| earlier.or(found)).collect();
        }
        locked(&self.summary).compiled += batch.len() as u64;
        for ((number, _), finding) in batch.iter().zip(findings) {
            if let Some(finding) = finding {
                self.report(*number, finding)?;
            }
        }
        Ok(())
    }

    fn report(&self, number: u64, finding: Finding) -> Outcome<()> {
        if !self.options.keep_going && self.is_stopping.swap(true, Relaxed) {
            return Ok(());
        }
        locked(&self.summary).findings += 1;
        let (text, finding) = reduce::shrunk(fuzz::generate(self.seed, number), finding, &self.ways);
        let path = self.save(number, &reduce::as_test(&text, &finding, &self.command_for(number)))?;
        let title = finding.kind.title();
        let message = finding.message.lines().next().unwrap_or_default();
        self.clear_line();
        output::to_stdout(format!("program {number}: {title}: {message}\n  shrunk to {path}\n").as_bytes())
    }

    /// Under a name that no file has yet.
    fn save(&self, number: u64, text: &str) -> Outcome<String> {
        let folder = &self.options.out;
        let cannot_write = |error: std::io::Error| failure(format!("cannot write in `{}`", folder.display()), &error);
        std::fs::create_dir_all(folder).map_err(cannot_write)?;
        let path = |copy: usize| folder.join(format!("fuzz_{}_{number}{}.spg", self.seed, "_".repeat(copy)));
        let is_free =
            |path: &std::path::PathBuf| !path.exists() || std::fs::read(path).is_ok_and(|old| old == text.as_bytes());
        let path = (0..).map(path).find(is_free).unwrap_or_default();
        std::fs::write(&path, text).map_err(cannot_write)?;
        Ok(path.display().to_string())
    }

    fn clear_line(&self) {
        if std::io::stderr().is_terminal() {
            std::io::stderr().write_all(b"\r\x1b[K").ok();
        }
    }

    fn watch(&self, is_done: impl Fn() -> bool) {
        let progress = || {
            format!("seed {}: {} in {} s", self.seed, locked(&self.summary).progress(), self.start.elapsed().as_secs())
        };
        for tick in (0..).take_while(|_| !is_done()) {
            self.clear_line();
            if std::io::stderr().is_terminal() {
                std::io::stderr().write_all(progress().as_bytes()).ok();
            } else if tick % TICKS_PER_LINE == 0 {
                to_stderr(&progress());
            }
            // A thread cannot be stopped, so this ends the process.
            if let Some((number, _)) =
                locked(&self.checking).iter().flatten().find(|(_, since)| since.elapsed() > PATIENCE)
            {
                to_stderr(&format!(
                    "\nerror: the compiler hangs on the program of `{} --print`",
                    self.command_for(*number)
                ));
                std::process::exit(EXIT_REFUSED.into());
            }
            std::thread::sleep(TICK);
        }
        self.clear_line();
        to_stderr(&progress());
    }
}
