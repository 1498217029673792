//! A summary in the paper's terms, for `check --types` and for editors. A part without `@` is in `glob`.

use super::effect::trace::Action;
use super::effect::{Birth, Effect, GLOB, Origin, Place, Split, Subject, Touch};
use super::placed::{Placed, Shape};
use super::summary::Summary;
use super::variables::Variables;
use crate::base::data::{Binding, Head, WrittenType};
use crate::ir::{Function, PatternKind, Types};
use crate::logic::{Facts, Size};

pub fn show(types: &Types, function: &Function, summary: &Summary) -> String {
    let signature = &summary.signature;
    // The tuple of a function's arguments, and its `()`, are nearly always in `glob`, and would only be noise.
    let is_plumbing = matches!(types.head(signature.param.ty), Head::Tuple | Head::Unit)
        && !matches!(function.param.unannotated().kind, PatternKind::Bind(_));
    let hidden =
        if is_plumbing && signature.result.place != signature.param.place { signature.param.place } else { GLOB };
    let mut writer = Writer { types, hidden, places: Vec::new(), variables: None };

    let param = writer.placed(&signature.param);
    let result = writer.placed(&signature.result);
    let mut text =
        format!("{} -{{{}}}-> {}", param.at_least(Binding::Application), writer.effect(&summary.effect), result.0);
    for (index, callee) in summary.latents.iter().enumerate() {
        if let Some(callee) = callee {
            text += &format!("\n    where ε{} ⊒ {{{}}}", index + 1, writer.effect(&callee.effect));
        }
    }
    text
}

/// A bound holds on every path, so a condition only shows where it tells whether there is one.
fn bound(size: &Size) -> String {
    let (finite, endless) = size.finite_and_endless();
    let finite = finite.shortest(&Facts::default());
    let size = if !endless.has_omega() {
        finite
    } else if finite.as_constant().is_some() || endless.unknowns().len() > 2 {
        Size::omega()
    } else {
        &finite + &endless
    };
    if size.as_constant().is_some() || size.is_omega() { size.to_string() } else { format!("[{size}]") }
}

pub struct Writer<'a> {
    types: &'a Types,
    hidden: Place,
    /// In the order of their first mention.
    places: Vec<Place>,
    variables: Option<&'a Variables>,
}

impl<'a> Writer<'a> {
    /// For the inside of a function, where places go by the names of its variables.
    pub fn inside(types: &'a Types, variables: &'a Variables) -> Writer<'a> {
        Writer { types, hidden: GLOB, places: Vec::new(), variables: Some(variables) }
    }

    pub fn name(&mut self, subject: Subject) -> String {
        let named = subject.place().zip(self.variables).and_then(|(place, variables)| variables.facts(place).name);
        if let Some(name) = named.filter(|_| subject != Subject::GLOB) {
            return name.variable.to_string();
        }
        match subject {
            Subject::GLOB => "glob".to_owned(),
            Subject::Call(latent) => format!("ε{}", latent.index() + 1),
            Subject::Local(place) | Subject::Open(place) => {
                if !self.places.contains(&place) {
                    self.places.push(place);
                }
                format!("ρ{}", self.places.iter().take_while(|&&other| other != place).count() + 1)
            }
        }
    }

    pub fn placed(&mut self, value: &Placed) -> WrittenType {
        let bare = match &value.shape {
            Shape::Known(_) => WrittenType::atom(format!("({})", self.types.show(value.ty))),
            Shape::Function(latent, signature) => {
                let [param, result] = signature.each_ref().map(|part| self.placed(part));
                let latent = self.name(Subject::Call(*latent));
                WrittenType::atom(format!("({} -{{{latent}}}-> {})", param.at_least(Binding::Application), result.0))
            }
            Shape::Leaf | Shape::Parts(_) => {
                let (args, extra) = value.parts().split_at(self.types.args(value.ty).len());
                let args: Vec<WrittenType> = args.iter().map(|arg| self.placed(arg)).collect();
                let written = WrittenType::applied(self.types.head(value.ty), &args, &self.types.data);
                let extra: Vec<String> = extra.iter().map(|leaf| self.name(Subject::Open(leaf.place))).collect();
                if extra.is_empty() {
                    written
                } else {
                    WrittenType(format!("{} [{}]", written.0, extra.join(", ")), Binding::Application)
                }
            }
        };
        match value.place {
            place if place == GLOB || place == self.hidden => bare,
            place => WrittenType(format!("{} @ {}", bare.0, self.name(Subject::Open(place))), Binding::Application),
        }
    }

    pub fn effect(&mut self, effect: &Effect) -> String {
        let mut parts = Vec::new();
        for (&place, birth) in &effect.births {
            parts.push(self.birth(effect, place, birth));
            let charges = birth.budgets.iter().map(|(key, budget)| budget.charged(key).amount);
            let spent = charges.fold(Size::ZERO, |most, each| most.larger(&each));
            if !spent.is_zero() {
                parts.push(format!("alloc {} {}", bound(&spent), self.name(place)));
            }
        }
        let older = effect.touches.iter().filter(|(subject, _)| !effect.births.contains_key(subject));
        parts.extend(older.filter_map(|(&subject, touch)| self.touch(effect, subject, touch)));
        let freed = effect.kills.keys().filter(|subject| !subject.is_call());
        parts.extend(freed.map(|&place| format!("free {}", self.name(place))));
        if parts.is_empty() { "⊥".to_owned() } else { parts.join(" × ") }
    }

    fn birth(&mut self, effect: &Effect, place: Subject, birth: &Birth) -> String {
        let name = self.name(place);
        let closed = effect.closed.keys().filter(|key| key.is_own(place));
        let sizes = birth.budgets.keys().chain(closed).map(|key| match &key.origin {
            Origin::Capacity(_, units) => bound(&Size::natural(units)),
            Origin::Gauge(_) => unreachable!("a listing is not measured"),
            Origin::Inherited(source) => format!("room({})", self.name(*source)),
        });
        let sizes: Vec<String> = sizes.collect();
        match (&birth.split.0, &sizes[..]) {
            (Some(Split { parent, units }), _) => format!("split {} {} {name}", self.name(*parent), bound(units)),
            (None, []) => format!("fresh {name} ω"),
            (None, [size]) => format!("fresh {name} {size}"),
            (None, _) => format!("fresh {name} min({})", sizes.join(", ")),
        }
    }

    /// Nothing if a `split` or a `free` tells all of it.
    fn touch(&mut self, effect: &Effect, subject: Subject, touch: &Touch) -> Option<String> {
        let cost = effect.cost(subject.account());
        let total = cost.for_subject(subject).amount;
        let mut units = total.clone();
        for split in effect.births.values().filter_map(|birth| birth.split.0.as_ref()) {
            if split.parent == subject {
                units = units.unconditional().without(&split.units);
            }
        }
        let constant = units.unconditional().as_constant();
        if subject.is_call() {
            let count = if constant == Some(1) { String::new() } else { format!("{}·", bound(&units)) };
            return Some(count + &self.name(subject));
        }
        if constant == Some(0) {
            let is_only_freed = touch.free.is_some() && touch.first.last().action == Action::Free;
            let is_told = subject == Subject::Open(self.hidden) || !total.is_zero() || is_only_freed;
            return (!is_told).then(|| format!("use {}", self.name(subject)));
        }
        let is_fitted = cost.need.paths().all(|path| path.total.for_region(&|other| other == subject).amount.is_zero());
        Some(format!("{} {} {}", if is_fitted { "fit" } else { "alloc" }, bound(&units), self.name(subject)))
    }
}
