//! Branches (rule R4). Their results have the same places, except where regions that do not outlive each other merge.

use super::unify::Context;
use super::{Freed, Inference};
use crate::base::{Code, Diagnostic, HashMap, HashSet, Span};
use crate::ir::{Expr, Pattern};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{Effect, Place, Subject, Time};
use crate::regions::liveness::Detour;
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::summary::Instance;
use crate::regions::term::{Arm, Term, TermKind, Test};
use std::ops::Range;
use std::rc::Rc;

pub struct Branch<'e> {
    pub pattern: Option<(&'e Pattern, &'e Placed)>,
    pub condition: Option<&'e Expr>,
    /// Without a pattern: it is taken if the condition is false.
    pub is_negated: bool,
    pub body: &'e Expr,
}

/// A branch that returns.
struct Outcome {
    arm: usize,
    value: Placed,
    span: Span,
    /// Its part of `Inference::freed`.
    freed: Range<usize>,
    /// The regions of its result that merge, each with the place that it merges into.
    merges: Vec<(Place, Place)>,
}

/// What each branch's value has at one part of its type.
struct Position {
    places: Vec<Place>,
    /// It is inside a closure, whose effects can also join without a merge.
    is_captured: bool,
}

fn known(value: &Placed) -> Option<&Known> {
    if let Shape::Known(known) = &value.shape { Some(known) } else { None }
}

/// The parts that the values point into. Closures show what they capture if all are of one lambda.
fn positions(values: &[&Placed], is_captured: bool, found: &mut Vec<Position>) {
    found.push(Position { places: values.iter().map(|value| value.place).collect(), is_captured });
    let closures: Vec<&Known> = values.iter().map(|value| known(value)).collect::<Option<_>>().unwrap_or_default();
    let is_one_lambda = !closures.is_empty() && closures.iter().all(|each| each.code == closures[0].code);
    let parts: Vec<&[Placed]> = match is_one_lambda {
        true => closures.iter().map(|each| &each.scope[..]).collect(),
        false => values.iter().map(|value| value.parts()).collect(),
    };
    for index in 0..parts[0].len() {
        positions(&parts.iter().map(|own| &own[index]).collect::<Vec<_>>(), is_captured || is_one_lambda, found);
    }
}

fn replace_data_places(value: &Placed, replace: &impl Fn(Place) -> Place) -> Placed {
    let each = |parts: &[Placed]| parts.iter().map(|part| replace_data_places(part, replace)).collect::<Vec<_>>();
    let shape = match &value.shape {
        Shape::Parts(parts) => Shape::Parts(each(parts).into()),
        Shape::Known(known) => Shape::Known(Rc::new(Known { scope: each(&known.scope), ..Known::clone(known) })),
        shape => shape.clone(),
    };
    Placed { ty: value.ty, place: replace(value.place), shape }
}

impl Inference<'_> {
    /// A region counts as new in a branch if it is made after `start`.
    pub(super) fn choice(&mut self, branches: Vec<Branch>, start: Time, expr: &Expr) -> Placed {
        let (time, was_reached) = (self.tick(), self.returns);
        let (mut arms, mut outcomes, mut bodies) = (Vec::<Arm>::new(), Vec::new(), Vec::new());
        self.returns = true;
        for Branch { pattern, condition, is_negated, body } in branches {
            let before_test = self.freed.len();
            let test = match pattern {
                Some((pattern, subject)) => {
                    self.held_since(subject, time - 1);
                    self.pattern_test(pattern, subject, condition)
                }
                None if is_negated => self.test_unless(condition),
                None => self.test(condition),
            };
            let first_freed = if arms.is_empty() { self.freed.len() } else { before_test };
            let (body_time, test_returns) = (self.tick(), self.returns);
            self.tick();
            let (value, terms) = self.capture(|this| this.expr(body));
            if std::mem::replace(&mut self.returns, test_returns) {
                let freed = first_freed..self.freed.len();
                outcomes.push(Outcome { arm: arms.len(), value, span: body.result_span(), freed, merges: Vec::new() });
            }
            arms.push(Arm { test, body: terms, body_time });
            // At `body_time` itself the later arms can still run.
            bodies.push((body_time + 1, self.clock));
            self.tick();
        }
        let choice_end = self.clock;
        self.detours.extend(bodies.into_iter().map(|(start, end)| Detour { start, end, choice_end }));
        self.tick();
        self.returns = was_reached && !outcomes.is_empty();
        let result = match &outcomes[..] {
            [] => self.fresh(expr.ty),
            [only] => only.value.clone(),
            _ => self.join(outcomes, &mut arms, start, expr.span),
        };
        self.terms.push(Term { kind: TermKind::Choice(arms), span: expr.span, time });
        result
    }

    /// A guard only runs if its pattern matches, so the later arms can be reached even if it never returns.
    fn pattern_test(&mut self, pattern: &Pattern, subject: &Placed, guard: Option<&Expr>) -> Test {
        let (start, ((), mut terms)) = (self.tick(), self.capture(|this| this.pattern(pattern, subject.clone())));
        let Some(guard) = guard else { return Test::Plain(terms) };
        let (time, returns) = (self.tick(), self.returns);
        let test = self.test(Some(guard));
        self.returns = returns;
        let Test::Plain(guarding) = test else { return Test::All(vec![(start, Test::Plain(terms)), (time, test)]) };
        let arms = [guarding, Vec::new()].map(|body| Arm { test: Test::Plain(Vec::new()), body, body_time: time });
        terms.push(Term { kind: TermKind::Choice(arms.into()), span: guard.span, time });
        Test::Plain(terms)
    }

    fn join(&mut self, mut outcomes: Vec<Outcome>, arms: &mut [Arm], start: Time, span: Span) -> Placed {
        if let Err(error) = self.plan_merges(&mut outcomes, start, span) {
            self.diagnostics.push(*error);
            return self.fresh(outcomes[0].value.ty);
        }
        // Which regions are new is settled before any of them is joined with another.
        let is_new: Vec<Vec<bool>> = outcomes
            .iter()
            .map(|outcome| outcome.merges.iter().map(|&(from, _)| self.is_born_since(from, start)).collect())
            .collect();
        let values: Vec<Placed> =
            outcomes.iter().map(|outcome| self.generalised(&self.after_merges(outcome), outcome.span)).collect();
        for (outcome, is_new) in outcomes.iter().zip(is_new) {
            let ((), terms) = self.capture(|this| {
                let before = this.clock;
                for (&(from, to), is_new) in outcome.merges.iter().zip(is_new) {
                    this.merge(from, to, is_new, outcome.span);
                }
                this.held_since(&outcome.value, before);
            });
            arms[outcome.arm].body.extend(terms);
        }
        values
            .iter()
            .zip(&outcomes)
            .skip(1)
            .for_each(|(value, outcome)| self.unify(value, &values[0], Context::Branch, outcome.span));
        values[0].clone()
    }

    fn after_merges(&self, outcome: &Outcome) -> Placed {
        let merged = |place: Place| outcome.merges.iter().find(|(from, _)| *from == self.variables.root(place));
        replace_data_places(&outcome.value, &|place| merged(place).map_or(place, |(_, to)| *to))
    }

    /// A region made in the branch has no name outside it, so it can simply take the merged place.
    fn merge(&mut self, from: Place, to: Place, is_new: bool, span: Span) {
        if is_new {
            self.variables.join_places(from, to);
            self.emit(TermKind::Touch(from, Action::Read), span);
        } else {
            self.emit(TermKind::Merge { from, to }, span);
            self.freed.push(Freed::Place(from));
        }
    }

    fn is_born_since(&self, place: Place, start: Time) -> bool {
        self.variables.facts(place).born.is_some_and(|(time, _)| time > start)
    }

    fn plan_merges(&mut self, outcomes: &mut [Outcome], start: Time, span: Span) -> Result<(), Box<Diagnostic>> {
        let mut all = Vec::new();
        positions(&outcomes.iter().map(|outcome| &outcome.value).collect::<Vec<_>>(), false, &mut all);
        all.iter_mut().flat_map(|position| &mut position.places).for_each(|place| *place = self.variables.root(*place));
        all.retain(|Position { places, .. }| places.iter().any(|place| *place != places[0]));
        let mut freed_by: Option<HashMap<Place, Vec<usize>>> = None;
        for Position { places, is_captured } in all {
            let valued = places.iter().copied().enumerate().filter(|(_, place)| !self.variables.is_vacant(*place));
            let valued: Vec<(usize, Place)> = valued.collect();
            let old: HashSet<Place> =
                valued.iter().map(|(_, place)| *place).filter(|&p| !self.is_born_since(p, start)).collect();
            let is_replaced = |place: &Place| {
                let freers = freed_by.get_or_insert_with(|| self.freed_by(outcomes)).get(place);
                freers.is_some_and(|freers| freers.iter().any(|&other| places[other] != *place))
            };
            if ((valued.len() > 1 && !is_captured) || !old.is_empty()) && old.iter().all(is_replaced) {
                self.pair_up(outcomes, &valued, span)?;
            }
        }
        Ok(())
    }

    /// Merges the regions at one position. Merging pairs regions one to one.
    fn pair_up(
        &mut self,
        outcomes: &mut [Outcome],
        regions: &[(usize, Place)],
        span: Span,
    ) -> Result<(), Box<Diagnostic>> {
        let planned =
            |&(index, from): &(usize, Place)| outcomes[index].merges.iter().find(|merge| merge.0 == from).map(|m| m.1);
        let to = regions.iter().find_map(planned).unwrap_or_else(|| self.new_place(span));
        for &(index, from) in regions {
            let outcome = &mut outcomes[index];
            match outcome.merges.iter().find(|merge| merge.0 == from || merge.1 == to) {
                None => outcome.merges.push((from, to)),
                Some(&merge) if merge == (from, to) => {}
                Some(_) => {
                    let error = Diagnostic::new(
                        Code::RegionMismatch,
                        outcome.span,
                        "the regions of these branches do not pair up",
                    )
                    .here("this result shares regions differently from another branch's")
                    .note("parts that are in one region in one branch must be in one region in every branch");
                    return Err(Box::new(error));
                }
            }
        }
        Ok(())
    }

    /// For each place, the outcomes that may free it, as far as is known by now.
    fn freed_by(&self, outcomes: &[Outcome]) -> HashMap<Place, Vec<usize>> {
        let kills = |effect: &Effect, instance: &Instance| -> Vec<Subject> {
            effect.kills.keys().map(|&s| instance.rename(s)).collect()
        };
        let mut freed_by: HashMap<Place, Vec<usize>> = HashMap::default();
        for (index, outcome) in outcomes.iter().enumerate() {
            let direct = self.freed[outcome.freed.clone()].iter().flat_map(|freed| match freed {
                Freed::Place(place) => vec![Subject::Open(*place)],
                Freed::ByLatent(latent) => vec![Subject::Call(*latent)],
                Freed::ByCall(instance) => kills(&instance.summary.effect, instance),
            });
            let (mut pending, mut seen): (Vec<Subject>, HashSet<Subject>) = (direct.collect(), HashSet::default());
            while let Some(subject) = pending.pop().map(|subject| self.variables.root_subject(subject)) {
                match subject {
                    _ if !seen.insert(subject) => {}
                    Subject::Local(place) | Subject::Open(place) => freed_by.entry(place).or_default().push(index),
                    Subject::Call(latent) => {
                        pending.extend(
                            self.variables
                                .members(latent)
                                .iter()
                                .flat_map(|member| kills(member.effect(), &member.instance)),
                        );
                    }
                }
            }
        }
        freed_by
    }
}
