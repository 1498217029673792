//! The first of two passes over a function: finds the place of every value, and writes down its term.
//!
//! It may guess which places are the same and where branches merge, since the second pass checks that. It is trusted
//! to write a term for each thing that a run does to a region, and to keep each value that a run keeps.

mod allocation;
mod calls;
mod choice;
mod conditions;
mod expression;
mod merge;
mod patterns;
mod unify;
mod value_size;
mod writing;

use super::Summaries;
use super::effect::{GLOB, Moment, Place, RegionName, Subject};
use super::placed::Placed;
use super::summary::Signature;
use super::term::{Body, Held, TermKind};
use super::variables::{Born, Variables};
use crate::base::data::Head;
use crate::base::{Diagnostic, HashMap, Span};
use crate::facts::Point;
use crate::flow::Reach;
use crate::ir::{Expr, ExprId, FunctionId, Program, TypeId, VarId};
use std::borrow::Cow;
use std::ops::Range;

/// A use of a function's summary.
pub struct Use {
    pub function: FunctionId,
    /// If it is a call.
    pub call: Option<ExprId>,
}

/// An expression or a bound variable, as an editor asks about it.
pub struct Seen {
    pub span: Span,
    pub expr: Option<ExprId>,
    pub value: Placed,
    /// Those of its terms.
    pub moments: Range<Moment>,
}

/// A copy of a closure of which only the type is known.
pub struct ClosureCopy {
    pub ty: TypeId,
    pub span: Span,
}

#[derive(Default)]
pub struct Findings {
    pub diagnostics: Vec<Diagnostic>,
    pub uses: Vec<Use>,
    pub closure_copies: Vec<ClosureCopy>,
    /// Only for `Extent::Inspection`.
    pub seen: Vec<Seen>,
}

pub struct Inferred {
    pub signature: Signature,
    /// The place of each `spends`.
    pub spent_at: Vec<Place>,
    pub body: Body,
    pub variables: Variables,
    pub findings: Findings,
}

struct Binding {
    value: Placed,
    /// `None` if it keeps no region.
    held: Option<Held>,
}

struct Inference<'a> {
    program: &'a Program,
    summaries: &'a Summaries,
    extent: Extent,
    reach: Cow<'a, Reach>,
    variables: Variables,
    scope: HashMap<VarId, Binding>,
    /// Its terms are those of the sequence that is being written.
    body: Body,
    findings: Findings,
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

pub fn infer(summaries: &Summaries, id: FunctionId, extent: Extent) -> Inferred {
    let mut inference = Inference {
        program: &summaries.program,
        summaries,
        extent,
        reach: if extent == Extent::Assumption { Cow::default() } else { summaries.reach(id) },
        variables: Variables::new(summaries.entry(id).depth + 1),
        scope: HashMap::default(),
        body: Body::default(),
        findings: Findings::default(),
    };
    let signature = inference.function(id);
    let clauses = &summaries.program.functions[id].contract.spends;
    let spent_at = clauses.iter().filter_map(|it| Some(inference.scope.get(&it.param)?.value.place)).collect();
    let Inference { body, variables, findings, .. } = inference;
    Inferred { signature, spent_at, body, variables, findings }
}

impl<'a> Inference<'a> {
    fn point(&self, expr: &Expr) -> &'a Point {
        self.summaries.knowledge.at(expr.id)
    }

    fn expr(&mut self, expr: &Expr) -> Placed {
        let start = self.body.next_moment;
        let value = self.place_of(expr);
        if self.reach.stops_in(expr) {
            self.stop(expr.span);
        }
        self.see(expr.span, Some(expr.id), &value, start);
        value
    }

    fn see(&mut self, span: Span, expr: Option<ExprId>, value: &Placed, start: Moment) {
        if self.extent == Extent::Inspection {
            self.findings.seen.push(Seen { span, expr, value: value.clone(), moments: start..self.body.next_moment });
        }
    }

    fn function(&mut self, id: FunctionId) -> Signature {
        let program = self.program;
        let function = &program.functions[id];
        let param = self.parameter(id);
        let mut own = Placed::unplaced(TypeId::ENVIRONMENT);
        let mut scope = Vec::new();
        if let Some(site) = function.site.map(|site| &program.sites[site]) {
            own = self.captured(site.own, function.span);
            for &var in &site.scope {
                scope.push(self.captured(var, function.span));
            }
        }
        for &var in &function.place_vars {
            let value = self.fresh(TypeId::UNIT);
            self.keep(var, value, function.span);
        }
        let first = match function.place_vars.first() {
            Some(var) => &self.scope[var].value,
            None if program.types.head(param.ty) == Head::Tuple => &param.parts()[0],
            None => &param,
        };
        let first_place = Placed::leaf(TypeId::UNIT, first.place);

        if self.extent == Extent::Assumption {
            self.stop(function.span);
            return Signature { own, scope, param, first_place, result: self.fresh(function.body.ty) };
        }
        self.pattern(&function.param, param.clone());
        let mut result = self.expr(&function.body);
        if let Some(places) = &function.result_places {
            self.annotate(&result, places);
        }
        if self.extent == Extent::Listing {
            result = self.generalised(&result, function.span);
        }
        Signature { own, scope, param, first_place, result }
    }

    /// What holds of an open place is checked by the callers. A run starts without one, and passes values in `glob`.
    fn parameter(&mut self, id: FunctionId) -> Placed {
        let param = self.formal(self.program.functions[id].param.ty);
        if self.program.starts_at(id) {
            param.renamed(&mut |subject| if subject.is_call() { subject } else { Subject::GLOB })
        } else {
            param
        }
    }

    fn captured(&mut self, var: VarId, span: Span) -> Placed {
        let value = self.formal(self.program.vars[var].ty);
        self.bind(var, value.clone(), span);
        value
    }

    fn fresh(&mut self, ty: TypeId) -> Placed {
        self.variables.fresh(&self.program.types, ty)
    }

    fn formal(&mut self, ty: TypeId) -> Placed {
        let value = self.fresh(ty);
        value.visit(&mut |subject| {
            if let Some(place) = subject.place() {
                self.variables.facts_mut(place).is_formal = true;
            }
        });
        let mut given = vec![&value];
        while let Some(part) = given.pop() {
            self.variables.facts_mut(part.place).is_given = true;
            if self.program.types.head(part.ty) == Head::Tuple {
                given.extend(part.parts());
            }
        }
        value
    }

    fn new_place(&mut self, span: Span) -> Place {
        let place = self.variables.fresh_place();
        self.variables.facts_mut(place).born = Some(Born { moment: self.body.next_moment, span });
        place
    }

    fn is_glob(&self, place: Place) -> bool {
        self.variables.root(place) == GLOB
    }

    fn keep(&mut self, var: VarId, value: Placed, span: Span) {
        let held = self.hold(&value, span);
        self.scope.insert(var, Binding { value, held });
    }

    /// Like `keep`, and lets the variable name the region in messages.
    fn bind(&mut self, var: VarId, value: Placed, span: Span) {
        let declared = &self.program.vars[var];
        let facts = self.variables.facts_mut(value.place);
        if facts.name.is_none() && !declared.name.as_str().is_empty() {
            facts.name = Some(RegionName { variable: declared.name, span, is_handle: declared.ty == TypeId::UNIT });
        }
        self.keep(var, value, span);
    }

    fn variable(&mut self, var: VarId, span: Span) -> Placed {
        let Binding { value, held } = &self.scope[&var];
        if let Some(held) = held {
            self.body.push(TermKind::Need(*held), span);
        }
        value.clone()
    }
}
