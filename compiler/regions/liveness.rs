//! Which places have values that are still needed at a point of a function.

use super::effect::{Subject, Time};
use super::latents::Latents;
use super::placed::Placed;
use super::variables::Variables;
use crate::base::HashMap;

/// A variable or an operand, which exists after `from`.
pub struct Lifetime {
    pub value: Placed,
    pub from: Time,
    pub uses: Vec<Time>,
}

/// The body of an arm lasts from `start` to `end`. Nothing from there to `choice_end` runs after it.
pub struct Detour {
    pub start: Time,
    pub end: Time,
    pub choice_end: Time,
}

pub struct Liveness {
    /// For each subject, each use of a value of it and the time that the value is from, in the order of the uses.
    uses: HashMap<Subject, Vec<Use>>,
    /// In the order of their starts, each with the index of the one around it.
    detours: Vec<(Detour, Option<usize>)>,
}

struct Use {
    time: Time,
    from: Time,
    /// The least `from` of this use and the later ones.
    oldest: Time,
}

impl Liveness {
    pub fn new(lifetimes: &[Lifetime], mut detours: Vec<Detour>, variables: &Variables, latents: &Latents) -> Liveness {
        let mut uses: HashMap<Subject, Vec<Use>> = HashMap::default();
        for &Lifetime { ref value, from, uses: ref times } in
            lifetimes.iter().filter(|lifetime| !lifetime.uses.is_empty())
        {
            let mut keep = |subject: Subject| {
                uses.entry(subject).or_default().extend(times.iter().map(|&time| Use { time, from, oldest: from }));
            };
            value.visit_held(&mut |subject| match variables.root_subject(subject) {
                Subject::GLOB => {}
                subject => match latents.holds(subject) {
                    Some(holds) => holds.iter().for_each(|held| keep(*held)),
                    None => keep(subject),
                },
            });
        }
        for uses in uses.values_mut() {
            uses.sort_unstable_by_key(|each| each.time);
            (1..uses.len())
                .rev()
                .for_each(|index| uses[index - 1].oldest = uses[index - 1].from.min(uses[index].oldest));
        }

        detours.sort_unstable_by_key(|detour| detour.start);
        let mut liveness = Liveness { uses, detours: Vec::new() };
        for detour in detours {
            let around = liveness.enclosing(detour.start).next();
            liveness.detours.push((detour, around));
        }
        liveness
    }

    fn enclosing(&self, time: Time) -> impl Iterator<Item = usize> {
        let latest = self.detours.partition_point(|(detour, _)| detour.start <= time).checked_sub(1);
        std::iter::successors(latest, |&index| self.detours[index].1)
            .filter(move |&index| time <= self.detours[index].0.end)
    }

    /// Whether a value from before `time` is used on a path from there, not counting later trips of a loop.
    pub fn is_kept(&self, subject: Subject, time: Time) -> bool {
        let Some(uses) = self.uses.get(&subject) else { return false };
        let is_used_between = |first: Time, last: Time| {
            let later = &uses[uses.partition_point(|each| each.time < first)..];
            later.iter().take_while(|each| each.time <= last && each.oldest < time).any(|each| each.from < time)
        };
        let mut first = time;
        for detour in self.enclosing(time).map(|index| &self.detours[index].0) {
            if is_used_between(first, detour.end) {
                return true;
            }
            first = detour.choice_end + 1;
        }
        is_used_between(first, Time::MAX)
    }
}
