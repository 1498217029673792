//! Rule R6: the effect of a function type that callers cannot add to is the join of all functions that flow into it.

use super::effect::trace::{Action, Trace};
use super::effect::{Callee, Effect, Known, Latent, Subject, Subjects, Touch};
use super::summary::{Summary, Tie};
use super::variables::Variables;
use crate::base::limits::{ROUNDS_BEFORE_WIDENING, ROUNDS_WITH_UNKNOWNS};
use crate::base::{HashMap, Span, graph};
use crate::logic::{CutOff, Size, Unknown};

/// Rounds, beyond one for each function type in it, in which a recursion through the store must settle.
const ROUNDS: usize = 200;

pub struct Latents {
    resolved: HashMap<Latent, Callee>,
}

/// A function can be called for as long as the oldest of the values that it may be stored in, so its effect must not
/// depend on unknowns that change meanwhile.
fn for_any_call(effect: Effect, variables: &Variables, latent: Latent) -> Effect {
    let depth = variables.latent_depth(latent);
    let keep = |unknown: &Unknown| unknown.depth() <= depth;
    if effect.unknowns().iter().all(keep) { effect } else { effect.projected(&keep, &Size::clone) }
}

/// The functions in a latent effect, with the calls that they make left as they are.
pub struct Joined {
    callee: Callee,
    ties: Vec<TiedClosure>,
}

struct TiedClosure {
    place: Subject,
    tie: Tie,
    span: Span,
}

impl Joined {
    pub fn new(variables: &Variables, latent: Latent) -> Joined {
        let mut callee = Callee::none();
        let mut ties = Vec::new();
        for member in variables.members(latent) {
            let rename = |subject: Subject| variables.root_subject(member.instance.rename(subject));
            let effect = member.instance.effect(member.effect(), &|subject| variables.root_subject(subject));
            callee.effect = callee.effect.or(for_any_call(effect, variables, latent));
            callee.holds.extend(member.holds().into_iter().map(rename).filter(|held| *held != Subject::GLOB));
            let Summary { tie, span, ref signature, .. } = *member.instance.summary;
            let place = rename(Subject::Open(signature.own.place));
            if member.latent.is_none() && tie != Tie::None && place != Subject::GLOB {
                ties.push(TiedClosure { place, tie, span });
            }
        }
        callee.effect.forget_earlier_regions();
        Joined { callee, ties }
    }

    /// Rule R8. A merge renames the place of a function value, but not the places in its effect. So a tied closure
    /// touches and holds its own place, as if it had captured a value there, and meets the kill of the old name.
    pub fn resolved(&self, known: Known) -> Callee {
        let mut callee = self.callee.clone().resolved(known);
        for &TiedClosure { place, tie, span } in &self.ties {
            if tie == Tie::Full || callee.effect.hazards.keys().any(|(_, touched)| *touched == place) {
                callee.effect.touches.get_or_insert_with(place, || Touch::first(Trace::new(Action::Call, span)));
                callee.holds.insert(place);
            }
        }
        callee
    }
}

impl Latents {
    /// `None` if a recursion through the store does not settle.
    pub fn resolve(variables: &Variables, is_open: impl Fn(Latent) -> bool) -> Option<Latents> {
        let is_root = |latent: &Latent| variables.root_latent(*latent) == *latent;
        let hidden =
            (0..variables.latent_count()).map(Latent::new).filter(|latent| is_root(latent) && !is_open(*latent));
        let mut unresolved: HashMap<Latent, Joined> =
            hidden.map(|latent| (latent, Joined::new(variables, latent))).collect();
        let mut latents = Latents { resolved: HashMap::default() };
        if unresolved.is_empty() {
            return Some(latents);
        }
        let mut edges = Vec::new();
        for (&latent, Joined { callee, .. }) in &unresolved {
            let mentioned = &callee.effect.subjects() | &callee.holds;
            edges.extend(mentioned.into_iter().filter_map(Subject::latent).map(|other| (latent, other)));
        }
        edges.sort();
        for component in graph::components(variables.latent_count(), edges) {
            let group: Vec<(Latent, Joined)> =
                component.members.iter().filter_map(|latent| unresolved.remove_entry(latent)).collect();
            latents.fix(variables, &group, component.cyclic)?;
        }
        Some(latents)
    }

    fn fix(&mut self, variables: &Variables, group: &[(Latent, Joined)], cyclic: bool) -> Option<()> {
        for (latent, _) in group {
            self.resolved.insert(*latent, Callee::none());
        }
        for round in 0..ROUNDS + group.len() {
            let mut changed = false;
            for (latent, joined) in group {
                let mut next = joined.resolved(&|latent| self.get(latent));
                next.effect = for_any_call(next.effect, variables, *latent);
                if round >= ROUNDS_BEFORE_WIDENING + ROUNDS_WITH_UNKNOWNS {
                    next.effect =
                        next.effect.projected(&|_| false, &|size| size.clone().rounded_by(Some(CutOff::Rounds)));
                }
                if round >= ROUNDS_BEFORE_WIDENING {
                    next.effect.widen(&self.resolved[latent].effect);
                }
                changed |= next != self.resolved[latent];
                self.resolved.insert(*latent, next);
            }
            if !changed || !cyclic {
                return Some(());
            }
        }
        None
    }

    /// What a function value holds, if callers cannot add to that.
    pub fn holds(&self, subject: Subject) -> Option<&Subjects> {
        Some(&self.get(subject.latent()?)?.holds)
    }

    pub fn get(&self, latent: Latent) -> Option<&Callee> {
        self.resolved.get(&latent)
    }
}
