//! What a run of the fuzzer has seen.

use super::ending::Cause;
use super::trial::Tried;
use crate::fuzz::construct::{Construct, Counts, GROUPS};
use crate::fuzz::{Class, Generated};
use std::collections::BTreeMap;

/// The programs of one class.
#[derive(Clone, Copy, Default)]
struct Tally {
    all: u64,
    accepted: u64,
}

pub struct Summary {
    pub programs: u64,
    pub compiled: u64,
    pub findings: u64,
    accepted: u64,
    plain: Tally,
    subtle: Tally,
    near_misses: Tally,
    lines: u64,
    refusals: BTreeMap<&'static str, u64>,
    /// The refused programs that fault when they are run all the same.
    faulting: u64,
    /// How the runs of accepted programs end.
    endings: BTreeMap<String, u64>,
    in_all: Counts,
    in_accepted: Counts,
}

fn share(part: u64, whole: u64) -> String {
    format!("{part} ({:.1}%)", 100.0 * part as f64 / whole.max(1) as f64)
}

fn breakdown<K: std::fmt::Display>(counts: &BTreeMap<K, u64>) -> String {
    let parts: Vec<String> = counts.iter().map(|(name, count)| format!("{name} {count}")).collect();
    if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
}

impl Summary {
    pub fn new() -> Summary {
        Summary {
            programs: 0,
            compiled: 0,
            findings: 0,
            accepted: 0,
            plain: Tally::default(),
            subtle: Tally::default(),
            near_misses: Tally::default(),
            lines: 0,
            refusals: BTreeMap::new(),
            faulting: 0,
            endings: BTreeMap::new(),
            in_all: [0; Construct::COUNT],
            in_accepted: [0; Construct::COUNT],
        }
    }

    fn tally(&mut self, class: Class) -> &mut Tally {
        match class {
            Class::Plain => &mut self.plain,
            Class::Subtle => &mut self.subtle,
            Class::NearMiss => &mut self.near_misses,
        }
    }

    pub fn count(&mut self, generated: &Generated, tried: Option<&Tried>) {
        let add = |counts: &mut Counts| {
            for (sum, more) in counts.iter_mut().zip(generated.counts) {
                *sum += more;
            }
        };
        self.programs += 1;
        self.tally(generated.class).all += 1;
        self.lines += generated.text.lines().count() as u64;
        add(&mut self.in_all);
        let Some(tried) = tried else { return };
        if let Some(refusal) = &tried.refusal {
            *self.refusals.entry(refusal.code.name()).or_default() += 1;
            self.faulting += u64::from(tried.fault().is_some());
            return;
        }
        self.accepted += 1;
        self.tally(generated.class).accepted += 1;
        add(&mut self.in_accepted);
        let endings = tried.runs.iter().map(|run| if let Cause::Trap(kind) = &run.cause { kind } else { "exit" });
        for ending in endings.chain(std::iter::repeat("cut short")).take(generated.inputs.len()) {
            *self.endings.entry(ending.to_owned()).or_default() += 1;
        }
    }

    pub fn progress(&self) -> String {
        let Summary { programs, compiled, findings, .. } = self;
        format!(
            "{programs} programs, {} accepted, {compiled} compiled, {findings} failed",
            share(self.accepted, *programs)
        )
    }

    pub fn report(&self, seed: u64, ways: &str) -> String {
        let refused = self.refusals.values().sum();
        let mut text = format!("{:<36}{:>14}{:>14}\n", "construct", "in all", "in accepted");
        for (title, constructs) in GROUPS {
            text += &format!("{title}\n");
            for &(construct, name) in *constructs {
                let [all, accepted] = [&self.in_all, &self.in_accepted].map(|counts| counts[construct as usize]);
                text += &format!("  {name:<34}{all:>14}{accepted:>14}\n");
            }
        }
        let [plain, subtle, near_misses] = [self.plain, self.subtle, self.near_misses]
            .map(|Tally { all, accepted }| format!("{all}, of which {} accepted", share(accepted, all)));
        let rows = [
            ("seed", seed.to_string()),
            ("programs", format!("{}, of {} lines on average", self.programs, self.lines / self.programs.max(1))),
            ("  safe, and plain", plain),
            ("  safe, but subtle", subtle),
            ("  near misses", near_misses),
            ("accepted", share(self.accepted, self.programs)),
            ("  their runs end in", breakdown(&self.endings)),
            ("refused", share(refused, self.programs)),
            ("  with", breakdown(&self.refusals)),
            ("  and fault if unchecked", share(self.faulting, refused)),
            ("compiled", if ways.is_empty() { "0".to_owned() } else { format!("{}, each with {ways}", self.compiled) }),
            ("failures", self.findings.to_string()),
        ];
        rows.iter().fold(text + "\n", |text, (name, value)| text + &format!("{name:<26}{value}\n"))
    }
}
