//! Function values and calls.

use super::unify::Context;
use super::{Inference, Use};
use crate::base::Span;
use crate::ir::{Expr, FunctionId, TypeId};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{Place, Subject};
use crate::regions::environment::Environment;
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::summary::{Instance, Member, Signature, Summary};
use crate::regions::term::Act;
use crate::regions::variables::Born;
use std::rc::Rc;

impl Inference<'_> {
    /// The function `code`, whose closure is in `place` and has the current variables in its scope.
    pub(super) fn known(&mut self, code: FunctionId, ty: TypeId, place: Place, span: Span) -> Placed {
        let program = self.program;
        let mut scope = Vec::new();
        if let Some(site) = program.functions[code].site {
            for &var in &program.sites[site].scope {
                let value = self.variable(var, span);
                scope.push(self.generalised(&value, span));
            }
        }
        let environment = Environment::lexical(self.summaries.entry(code).depth);
        Placed { ty, place, shape: Shape::Known(Rc::new(Known { code, scope, pinned: None, environment })) }
    }

    /// Without a call, it is for any argument.
    fn instantiate(&mut self, known: &Known, place: Place, call: Option<&Expr>, span: Span) -> (Instance, Signature) {
        self.findings.uses.push(Use { function: known.code, call: call.map(|call| call.id) });
        let summary = self.summaries.get(known.code);
        let environment = call.map_or_else(|| known.environment.clone(), |call| self.called(known, &summary, call));
        let instance = self.variables.instantiate(summary, &environment);
        let mut signature = instance.summary.signature.renamed(&mut |subject| instance.rename(subject));
        signature.result = signature.result.map_environments(&|inner| inner.returned_from(&environment));
        if self.program.functions[known.code].site.is_some() {
            self.unify_places(place, signature.own.place, Context::Argument, span);
        }
        for (held, formal) in known.scope.iter().zip(&signature.scope) {
            self.unify(held, formal, Context::Argument, span);
        }
        if let Some(pinned) = known.pinned {
            self.unify_places(pinned, signature.first_place.place, Context::Annotation, span);
        }
        (instance, signature)
    }

    fn called(&self, known: &Known, summary: &Summary, call: &Expr) -> Environment {
        let point = self.point(call);
        // A closure in the result may depend on more of the argument than the call itself does.
        let wanted = (!summary.signature.result.has_known()).then_some(&summary.inputs);
        known.environment.with_arguments(self.summaries.arguments(known.code, point, wanted), &point.facts)
    }

    /// Forgets which functions a value holds. Each is then held to one set of places, and others may join it.
    pub(super) fn generalised(&mut self, value: &Placed, span: Span) -> Placed {
        match &value.shape {
            Shape::Known(known) => {
                let (instance, signature) = self.instantiate(known, value.place, None, span);
                let latent = self.variables.fresh_latent(Some(Member { instance, latent: None }));
                let result = self.generalised(&signature.result, span);
                Placed { shape: Shape::Function(latent, Rc::new([signature.param, result])), ..*value }
            }
            Shape::Parts(parts) if value.has_known() => {
                let parts = parts.iter().map(|part| self.generalised(part, span)).collect();
                Placed::with_parts(value.ty, value.place, parts)
            }
            Shape::Leaf | Shape::Parts(_) | Shape::Function(..) => value.clone(),
        }
    }

    pub(super) fn call(&mut self, callee: &Expr, argument: &Expr, call: &Expr) -> Placed {
        let span = call.span;
        self.with_operands([callee, argument], |this, operands| {
            let function = &operands[0];
            let actual = &operands[1];
            this.touch(function, Action::Call, span);
            match &function.shape {
                Shape::Known(known) => {
                    let (instance, signature) = this.instantiate(known, function.place, Some(call), span);
                    this.pass(actual, &signature.param, Context::Argument, argument);
                    this.note_births(&instance, span);
                    this.act(Act::Call { instance, is_recursive: this.summaries.group.contains(&known.code) }, span);
                    signature.result
                }
                Shape::Function(latent, signature) => {
                    this.pass(actual, &signature[0], Context::Callback, argument);
                    this.act(Act::CallLatent(*latent, this.point(call).facts.clone()), span);
                    signature[1].clone()
                }
                Shape::Leaf | Shape::Parts(_) => unreachable!("typed as a function"),
            }
        })
    }

    /// Unifies one argument at a time, so that an error marks the right one.
    fn pass(&mut self, actual: &Placed, formal: &Placed, context: Context, argument: &Expr) {
        if let Some(operands) = argument.tuple_parts(&self.program.types) {
            self.unify_places(actual.place, formal.place, context, argument.span);
            for ((actual, formal), operand) in actual.parts().iter().zip(formal.parts()).zip(operands) {
                self.unify(actual, formal, context, operand.span);
            }
        } else {
            self.unify(actual, formal, context, argument.span);
        }
    }

    fn note_births(&mut self, instance: &Instance, span: Span) {
        let born = instance.summary.effect.births.keys().map(|&born| instance.rename(born));
        for place in born.filter_map(Subject::place) {
            if !self.is_glob(place) {
                self.variables.facts_mut(place).born.get_or_insert(Born { moment: self.body.next_moment, span });
            }
        }
    }
}
