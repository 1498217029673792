//! The first of two passes over a function: finds the place of every value, and writes down the effect term.
//! Where this pass guesses (whether branches merge), the second pass checks the guess.

mod allocation;
mod calls;
mod conditions;
mod expression;
mod merge;
mod unify;
mod value_size;

use super::Summaries;
use super::effect::trace::Action;
use super::effect::{GLOB, Latent, Place, RegionName, Subject, Time};
use super::liveness::{Detour, Lifetime};
use super::placed::{Placed, Shape};
use super::summary::{Instance, Signature};
use super::term::{Term, TermKind};
use super::variables::Variables;
use crate::base::data::Head;
use crate::base::{Diagnostic, HashMap, Span};
use crate::facts::Point;
use crate::ir::{
    Annotation, Expr, ExprId, Function, FunctionId, Pattern, PatternKind, Program, TypeId, VarId, WrittenPlace,
};
use std::ops::RangeInclusive;
use unify::Context;

/// A use of a function's summary.
pub struct Use {
    pub function: FunctionId,
    /// If it is a call.
    pub call: Option<ExprId>,
}

/// An expression or a bound variable, as an editor asks about it.
pub struct Seen<'a> {
    pub span: Span,
    pub value: Placed,
    /// Those of its terms.
    pub times: RangeInclusive<Time>,
    /// If it is one of those that `Knowledge::at` is for.
    pub point: Option<&'a Point>,
}

pub struct Inferred<'a> {
    pub signature: Signature,
    /// The place of each `spends`.
    pub spent_at: Vec<Place>,
    pub terms: Vec<Term>,
    pub variables: Variables,
    pub lifetimes: Vec<Lifetime>,
    pub detours: Vec<Detour>,
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    /// Where it copies a closure of which only the type is known.
    pub closure_copies: Vec<(TypeId, Span)>,
    pub seen: Vec<Seen<'a>>,
}

/// Something that may have freed a region.
enum Freed {
    Place(Place),
    ByCall(Instance),
    ByLatent(Latent),
}

struct Inference<'a> {
    program: &'a Program,
    summaries: &'a Summaries,
    variables: Variables,
    /// For each variable, the number of its lifetime.
    scope: HashMap<VarId, usize>,
    lifetimes: Vec<Lifetime>,
    detours: Vec<Detour>,
    clock: Time,
    /// The sequence that is being written.
    terms: Vec<Term>,
    freed: Vec<Freed>,
    /// Whether the current point can be reached.
    returns: bool,
    diagnostics: Vec<Diagnostic>,
    uses: Vec<Use>,
    closure_copies: Vec<(TypeId, Span)>,
    seen: Option<Vec<Seen<'a>>>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extent {
    /// What a recursion starts from: a function that asks nothing of its callers and never returns.
    Assumption,
    Body,
    /// Like `Body`, with the types of returned functions spelled out.
    Listing,
    /// Like `Body`, and keeps all that it has seen.
    Inspection,
}

pub fn infer<'a>(summaries: &'a Summaries, id: FunctionId, extent: Extent) -> Inferred<'a> {
    let (program, function) = (&*summaries.program, &summaries.program.functions[id]);
    let mut inference = Inference {
        program,
        summaries,
        variables: Variables::new(summaries.entry(id).depth + 1),
        scope: HashMap::default(),
        lifetimes: Vec::new(),
        detours: Vec::new(),
        clock: 0,
        terms: Vec::new(),
        freed: Vec::new(),
        returns: true,
        diagnostics: Vec::new(),
        uses: Vec::new(),
        closure_copies: Vec::new(),
        seen: (extent == Extent::Inspection).then(Vec::new),
    };
    let signature = inference.function(function, extent);
    let bound = function.contract.spends.iter().filter_map(|clause| inference.scope.get(&clause.param));
    let spent_at = bound.map(|&lifetime| inference.lifetimes[lifetime].value.place).collect();
    let Inference { terms, variables, lifetimes, detours, diagnostics, uses, closure_copies, seen, .. } = inference;
    let seen = seen.unwrap_or_default();
    Inferred { signature, spent_at, terms, variables, lifetimes, detours, diagnostics, uses, closure_copies, seen }
}

impl<'a> Inference<'a> {
    fn point(&self, expr: &Expr) -> &'a Point {
        self.summaries.knowledge.at(expr.id)
    }

    fn expr(&mut self, expr: &Expr) -> Placed {
        let start = self.clock;
        let value = self.place_of(expr);
        if self.seen.is_some() {
            self.see(expr.span, &value, start, self.summaries.knowledge.find(expr.id));
        }
        value
    }

    fn see(&mut self, span: Span, value: &Placed, start: Time, point: Option<&'a Point>) {
        let times = start + 1..=self.clock;
        self.seen
            .iter_mut()
            .for_each(|seen| seen.push(Seen { span, value: value.clone(), times: times.clone(), point }));
    }

    fn function(&mut self, function: &Function, extent: Extent) -> Signature {
        let program = self.program;
        let param = self.formal(function.param.ty);
        let site = function.site.map(|site| &program.sites[site]);
        let mut captured = |var: VarId| {
            let value = self.formal(program.vars[var].ty);
            self.bind(var, value.clone(), function.span);
            value
        };
        let own = site.map_or(Placed::unplaced(TypeId::ENVIRONMENT), |site| captured(site.own));
        let scope = site.iter().flat_map(|site| &site.scope).map(|&var| captured(var)).collect();
        let mut named = Vec::new();
        for &var in &function.place_vars {
            named.push(self.fresh(TypeId::UNIT));
            self.keep(var, named[named.len() - 1].clone());
        }
        let first = if program.types.head(param.ty) == Head::Tuple { &param.parts()[0] } else { &param };
        let first_place = Placed::leaf(TypeId::UNIT, named.first().unwrap_or(first).place);

        let result = if extent != Extent::Assumption {
            self.pattern(&function.param, param.clone());
            let result = self.expr(&function.body);
            function.result_places.iter().fold(result, |result, places| self.annotate(result, places))
        } else {
            self.diverge(function.body.ty, function.span)
        };
        let result = if extent == Extent::Listing { self.generalised(&result, function.span) } else { result };
        Signature { own, scope, param, first_place, result }
    }

    fn fresh(&mut self, ty: TypeId) -> Placed {
        self.variables.fresh(&self.program.types, ty)
    }

    fn formal(&mut self, ty: TypeId) -> Placed {
        let value = self.fresh(ty);
        value.renamed(&mut |subject| {
            subject.place().into_iter().for_each(|place| self.variables.facts_mut(place).is_formal = true);
            subject
        });
        let mut given = vec![&value];
        while let Some(part) = given.pop() {
            self.variables.facts_mut(part.place).is_given = true;
            given.extend(part.parts().iter().filter(|_| self.program.types.head(part.ty) == Head::Tuple));
        }
        value
    }

    fn tick(&mut self) -> Time {
        self.clock += 1;
        self.clock
    }

    fn emit(&mut self, kind: TermKind, span: Span) {
        let time = self.tick();
        self.terms.push(Term { kind, span, time });
    }

    /// Runs `inside` and gives the terms that it wrote.
    fn capture<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> (T, Vec<Term>) {
        let outer = std::mem::take(&mut self.terms);
        let result = inside(self);
        (result, std::mem::replace(&mut self.terms, outer))
    }

    fn touch(&mut self, value: &Placed, action: Action, span: Span) {
        if self.variables.root(value.place) != GLOB {
            self.emit(TermKind::Touch(value.place, action), span);
        }
    }

    fn diverge(&mut self, ty: TypeId, span: Span) -> Placed {
        self.emit(TermKind::Diverge, span);
        self.returns = false;
        self.fresh(ty)
    }

    fn new_place(&mut self, span: Span) -> Place {
        let place = self.variables.fresh_place();
        self.variables.facts_mut(place).born = Some((self.tick(), span));
        place
    }

    fn keep(&mut self, var: VarId, value: Placed) {
        self.scope.insert(var, self.lifetimes.len());
        self.lifetimes.push(Lifetime { value, from: self.clock, uses: Vec::new() });
    }

    fn bind(&mut self, var: VarId, value: Placed, span: Span) {
        let (declared, facts) = (&self.program.vars[var], self.variables.facts_mut(value.place));
        if facts.name.is_none() && !declared.name.as_str().is_empty() {
            facts.name = Some(RegionName { variable: declared.name, span, is_handle: declared.ty == TypeId::UNIT });
        }
        self.keep(var, value);
    }

    fn variable(&mut self, var: VarId) -> Placed {
        let lifetime = &mut self.lifetimes[self.scope[&var]];
        lifetime.uses.push(self.clock);
        lifetime.value.clone()
    }

    /// Records that a value without a name has been needed from `from` until now.
    fn held_since(&mut self, value: &Placed, from: Time) {
        let mut is_placed = false;
        value.visit_held(&mut |subject| is_placed |= self.variables.root_subject(subject) != Subject::GLOB);
        if is_placed && from < self.clock {
            self.lifetimes.push(Lifetime { value: value.clone(), from, uses: vec![self.clock] });
        }
    }

    /// Evaluates operands from left to right, and keeps them until `operation` is done.
    fn with_operands<'e, T>(
        &mut self,
        operands: impl IntoIterator<Item = &'e Expr>,
        operation: impl FnOnce(&mut Self, &[Placed]) -> T,
    ) -> T {
        let (values, times): (Vec<Placed>, Vec<Time>) =
            operands.into_iter().map(|each| (self.expr(each), self.clock)).unzip();
        let result = operation(self, &values);
        values.iter().zip(times).for_each(|(value, from)| self.held_since(value, from));
        result
    }

    fn pattern(&mut self, pattern: &Pattern, value: Placed) {
        let mut annotated = Vec::new();
        self.take_apart(pattern, value, &mut annotated);
        annotated.into_iter().for_each(|(value, places)| drop(self.annotate(value, places)));
    }

    /// Annotations wait, as they may name variables further to the right.
    fn take_apart<'p>(&mut self, pattern: &'p Pattern, value: Placed, annotated: &mut Vec<(Placed, &'p Annotation)>) {
        self.see(pattern.span, &value, self.clock, None);
        match &pattern.kind {
            PatternKind::Wildcard => {}
            PatternKind::Bind(var) if self.program.vars[*var].mutable => {
                let fixed = self.fresh(value.ty);
                self.unify(&value, &fixed, Context::Variable, pattern.span);
                self.bind(*var, fixed, pattern.span);
            }
            PatternKind::Bind(var) => self.bind(*var, value, pattern.span),
            PatternKind::Literal(_) => self.touch(&value, Action::Read, pattern.span),
            PatternKind::Parts(tag, parts) => {
                self.touch(&value, Action::Read, pattern.span);
                for (index, part) in parts.iter().enumerate() {
                    self.take_apart(part, value.field(&self.program.types, *tag, index), annotated);
                }
            }
            PatternKind::Annotated(inner, places) => {
                annotated.push((value.clone(), places));
                self.take_apart(inner, value, annotated);
            }
        }
    }

    fn annotate(&mut self, value: Placed, annotation: &Annotation) -> Placed {
        if let Some(written) = annotation.place {
            let place = match written {
                WrittenPlace::Glob => GLOB,
                WrittenPlace::Of(var) => self.lifetimes[self.scope[&var]].value.place,
            };
            self.unify_places(value.place, place, Context::Annotation, annotation.span);
        }
        if !annotation.parts.is_empty() {
            let general = self.generalised(&value, annotation.span);
            let parts =
                if let Shape::Function(_, signature) = &general.shape { &signature[..] } else { general.parts() };
            parts.iter().zip(&annotation.parts).for_each(|(part, places)| drop(self.annotate(part.clone(), places)));
        }
        value
    }
}
