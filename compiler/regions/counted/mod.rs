//! Rule S8: bounds for a function that calls itself while it counts toward a guard. A bound is guessed, and then
//! proved by induction like a `spends`, so a bad guess only leaves the `omega` that the fixed point found.

mod levels;

use super::Summaries;
use super::effect::Subject;
use super::effect::cost::{Charge, Cost, Part, Why};
use super::infer::{Extent, Use};
use super::summarise::{Summarised, summarise};
use super::summary::Summary;
use crate::base::{Diagnostic, SortedMap, SortedSet};
use crate::ir::FunctionId;
use crate::logic::{CutOff, Facts, Formula, Keep, Poly, Range, Size, Unknown, prove};
use levels::{Guess, Levels, Step, guess};
use std::rc::Rc;

/// What one subject is charged at one level, without the levels below.
#[derive(Clone, Default)]
struct Level {
    /// On a path that goes down.
    going_on: Size,
    /// Once the guard is reached.
    last: Size,
    /// On any path before that.
    early: Size,
    why: Charge,
}

struct Recursion<'s> {
    summaries: &'s mut Summaries,
    id: FunctionId,
    settled: Rc<Summary>,
    levels: Option<Levels>,
}

/// Replaces each `omega` in the function's settled summary that it can. Gives the errors that are left then.
pub fn tighten(summaries: &mut Summaries, id: FunctionId, uses: &[Use]) -> Option<Vec<Diagnostic>> {
    let settled = summaries.get(id);
    let depth = summaries.entry(id).depth;
    let cost = settled.effect.shared_cost();
    let mut unbounded = cost.subjects();
    unbounded.retain(|&subject| cost.for_subject(subject).amount.has_omega());
    if unbounded.is_empty() {
        return None;
    }
    let knowledge = summaries.knowledge.clone();
    let points = uses.iter().filter_map(|each| each.call).map(|call| knowledge.at(call));
    let steps: Vec<Step> =
        points.map(|point| Step { facts: &point.facts, arguments: summaries.arguments(id, point, None) }).collect();
    let stays = |unknown: &Unknown| {
        let is_kept = |step: &Step| step.arguments.get(unknown).is_none_or(|value| value.as_unknown() == Some(unknown));
        unknown.depth() <= depth && steps.iter().all(is_kept)
    };
    let Guess { levels, cut_off } = guess(&steps, &|unknown| unknown.depth() <= depth);
    let mut recursion = Recursion { summaries, id, settled: settled.clone(), levels };
    let proved = recursion.probe(unbounded.into_iter(), &stays).and_then(|guesses| recursion.prove(guesses));
    if proved.is_none() {
        summaries.summaries[id] = Some(noting(settled, cut_off));
    }
    proved
}

/// Blames a limit for the charges that stay without a bound.
fn noting(mut summary: Rc<Summary>, cut_off: Option<CutOff>) -> Rc<Summary> {
    if cut_off.is_some() {
        let blame = |size: &Size| size.clone().rounded_by(cut_off.filter(|_| size.has_omega()));
        let cost = summary.effect.shared_cost().map(|path| path.map_sizes(&blame));
        Rc::make_mut(&mut summary).effect.set_shared_cost(cost);
    }
    summary
}

impl Recursion<'_> {
    /// The body's cost, if its calls of itself keep these bounds.
    fn assuming(&mut self, bounds: &SortedMap<Subject, Charge>) -> Option<(Cost, Vec<Diagnostic>)> {
        let bounded = |part: Part, charge: &Charge| {
            part.subject()
                .and_then(|subject| bounds.get(&subject))
                .filter(|_| charge.amount.has_omega())
                .unwrap_or(charge)
                .clone()
        };
        let mut assumed = Summary::clone(&self.settled);
        assumed.effect.set_shared_cost(assumed.effect.shared_cost().map(|path| path.map_parts(&bounded)));
        assumed.list_inputs();
        self.summaries.summaries[self.id] = Some(Rc::new(assumed));
        let Summarised { summary, findings } = summarise(self.summaries, self.id, Extent::Body, &|_| true).ok()?;
        let has_same_places =
            summary.signature == self.settled.signature && summary.place_count == self.settled.place_count;
        has_same_places.then(|| (summary.effect.shared_cost(), findings.diagnostics))
    }

    fn goes_down(&self) -> Formula {
        self.levels.as_ref().map_or(Formula::TRUE, |levels| Formula::less(&0.into(), &levels.count))
    }

    /// What holds at the start of a level before the guard, and at the guard.
    fn stages(&self) -> [Facts; 2] {
        let start = self.levels.as_ref().map_or(Formula::TRUE, |levels| levels.start.clone());
        [self.goes_down(), self.goes_down().negated()]
            .map(|stage| self.summaries.entry(self.id).facts.and(&start).and(&stage))
    }

    /// Lets an unknown stand for all that the levels below charge, and sees what comes on top of it.
    fn probe(&mut self, subjects: impl Iterator<Item = Subject>, stays: Keep) -> Option<SortedMap<Subject, Level>> {
        let below = Unknown::new(0, Range::NATURAL);
        let marker = Charge::default().resized(Size::natural(&below.clone().into()));
        let markers: SortedMap<Subject, Charge> = subjects.map(|subject| (subject, marker.clone())).collect();
        let (cost, _) = self.assuming(&markers)?;
        let [before_guard, at_guard] = self.stages();
        // A size that changes from level to level is taken at its largest, or else in the hope that it shrinks.
        let at_any_level = |size: &Size, stage: &Facts| {
            let size = size.only_where(&|when| !prove(&stage.and_all(when), &Formula::FALSE).is_proved());
            Some(size.projected_given(stage, stays)).filter(|most| !most.has_omega()).unwrap_or(size).unconditional()
        };
        let level = |subject: Subject| {
            let why = cost.for_subject(subject);
            let own = why.amount.substituted(&[(below.clone(), 0.into())].into());
            let going_on = at_any_level(&why.amount.beside(&below).unwrap_or_default(), &before_guard);
            (
                subject,
                Level { going_on, last: at_any_level(&own, &at_guard), early: at_any_level(&own, &before_guard), why },
            )
        };
        Some(markers.into_keys().map(level).collect())
    }

    /// For a run that reaches the guard, and for one that stops just before it.
    fn totals(&self, level: &Level) -> [Size; 2] {
        let down = |less: i128| {
            &Size::of(self.levels.as_ref().map(|levels| levels.count.plus(-less)).as_ref()) * &level.going_on
        };
        let whole = &down(0) + &level.last;
        let stops_dearly = self.levels.is_none() || !level.early.is_at_most(&(&level.going_on + &level.last));
        [whole, if stops_dearly { &down(1) + &level.early } else { Size::ZERO }]
    }

    fn bound(&self, level: &Level) -> Charge {
        let [whole, early] = self.totals(level);
        let only_if = |formula: &Formula| Facts::default().and(formula);
        let endless = self.levels.as_ref().map_or(Formula::FALSE, |levels| levels.start.negated());
        let amount =
            &whole.larger(&early.under(&only_if(&self.goes_down()))) + &Size::omega().under(&only_if(&endless));
        Charge::new(
            amount,
            Why::Recursion(Size::of(self.levels.as_ref().map(|levels| &levels.count)), level.why.clone()),
        )
    }

    fn is_kept_by(&self, level: &Level, charged: &Size) -> bool {
        let [Some(whole), Some(early)]: [Option<Poly>; 2] = self.totals(level).each_ref().map(Size::to_poly) else {
            return false;
        };
        let [before_guard, at_guard] = self.stages();
        charged.fits(&whole.larger(&early), &before_guard).is_proved() && charged.fits(&whole, &at_guard).is_proved()
    }

    /// Each proof rests on all the guesses, so it starts again when one fails.
    fn prove(&mut self, mut guesses: SortedMap<Subject, Level>) -> Option<Vec<Diagnostic>> {
        guesses.retain(|_, level| !self.totals(level).iter().any(Size::has_omega));
        let mut may_change_places: SortedSet<Subject> = guesses.keys().copied().filter(|it| !it.is_call()).collect();
        let largest = largest(may_change_places.iter().map(|place| &guesses[place]));
        while !guesses.is_empty() {
            let (cost, diagnostics) =
                self.assuming(&guesses.iter().map(|(&subject, level)| (subject, self.bound(level))).collect())?;
            let mut failed = guesses.clone();
            failed.retain(|&subject, level| !self.is_kept_by(level, &cost.for_subject(subject).amount));
            if failed.is_empty() {
                return Some(diagnostics);
            }
            for subject in failed.into_keys() {
                // Regions may change places from level to level, so one can get the largest charge of any.
                if let Some(level) = guesses.get_mut(&subject)
                    && may_change_places.remove(&subject)
                {
                    *level = Level { why: level.why.clone(), ..largest.clone() };
                } else {
                    guesses.remove(&subject);
                }
            }
        }
        None
    }
}

fn largest<'l>(levels: impl Iterator<Item = &'l Level>) -> Level {
    let mut most = Level::default();
    for level in levels {
        most.going_on = most.going_on.larger(&level.going_on);
        most.last = most.last.larger(&level.last);
        most.early = most.early.larger(&level.early);
    }
    most
}
