//! Function values and calls.

use super::unify::Context;
use super::{Freed, Inference, Use};
use crate::base::Span;
use crate::ir::{Expr, FunctionId, TypeId};
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Place, Subject};
use crate::regions::environment::Environment;
use crate::regions::placed::{Known, Placed, Shape};
use crate::regions::summary::{Instance, Member, Signature};
use crate::regions::term::TermKind;
use std::rc::Rc;

impl Inference<'_> {
    /// The function `code`, whose closure is in `place` and has the current variables in its scope.
    pub(super) fn known(&mut self, code: FunctionId, ty: TypeId, place: Place, span: Span) -> Placed {
        let program = self.program;
        let vars = program.functions[code].site.iter().flat_map(|&site| &program.sites[site].scope);
        let mut captured = |var| {
            let value = self.variable(var);
            self.generalised(&value, span)
        };
        let scope = vars.map(|&var| captured(var)).collect();
        let environment = Environment::lexical(self.summaries.entry(code).depth);
        Placed { ty, place, shape: Shape::Known(Rc::new(Known { code, scope, pinned: None, environment })) }
    }

    /// Without a call, it is for any argument.
    fn instantiate(&mut self, known: &Known, place: Place, call: Option<&Expr>, span: Span) -> (Instance, Signature) {
        self.uses.push(Use { function: known.code, call: call.map(|call| call.id) });
        let summary = self.summaries.get(known.code);
        let environment = call.map(|call| self.point(call)).map_or_else(
            || known.environment.clone(),
            |call| {
                // A closure in the result may depend on more of the argument than the call itself does.
                let wanted = (!summary.signature.result.has_known()).then_some(&summary.inputs);
                known.environment.with_arguments(self.summaries.arguments(known.code, call, wanted), &call.facts)
            },
        );
        let instance = self.variables.instantiate(summary, &environment);
        let mut signature = instance.summary.signature.renamed(&mut |subject| instance.rename(subject));
        signature.result = signature.result.map_environments(&|inner| inner.returned_from(&environment));
        if self.program.functions[known.code].site.is_some() {
            self.unify_places(place, signature.own.place, Context::Argument, span);
        }
        known
            .scope
            .iter()
            .zip(&signature.scope)
            .for_each(|(held, formal)| self.unify(held, formal, Context::Argument, span));
        known
            .pinned
            .into_iter()
            .for_each(|pinned| self.unify_places(pinned, signature.first_place.place, Context::Annotation, span));
        (instance, signature)
    }

    /// Forgets which functions a value holds. Each is then held to one set of places, and others may join it.
    pub(super) fn generalised(&mut self, value: &Placed, span: Span) -> Placed {
        match &value.shape {
            Shape::Known(known) => {
                let (instance, signature) = self.instantiate(known, value.place, None, span);
                let latent = self.variables.fresh_latent(Some(Member { instance, latent: None }));
                let result = self.generalised(&signature.result, span);
                Placed {
                    ty: value.ty,
                    place: value.place,
                    shape: Shape::Function(latent, Rc::new([signature.param, result])),
                }
            }
            Shape::Parts(parts) if self.program.types.declaration(value.ty).is_none() => Placed::with_parts(
                value.ty,
                value.place,
                parts.iter().map(|part| self.generalised(part, span)).collect(),
            ),
            _ => value.clone(),
        }
    }

    pub(super) fn call(&mut self, callee: &Expr, argument: &Expr, call: &Expr) -> Placed {
        let (point, span) = (self.point(call), call.span);
        self.with_operands([callee, argument], |this, operands| {
            let (function, actual) = (&operands[0], &operands[1]);
            this.touch(function, Action::Call, span);
            match &function.shape {
                Shape::Known(known) => {
                    let (instance, signature) = this.instantiate(known, function.place, Some(call), span);
                    this.pass(actual, &signature.param, Context::Argument, argument);
                    this.call_instance(instance, this.summaries.group.contains(&known.code), span);
                    signature.result
                }
                Shape::Function(latent, signature) => {
                    this.pass(actual, &signature[0], Context::Callback, argument);
                    this.emit(TermKind::CallLatent(*latent, point.facts.clone()), span);
                    this.freed.push(Freed::ByLatent(*latent));
                    signature[1].clone()
                }
                _ => unreachable!("typed as a function"),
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

    fn call_instance(&mut self, instance: Instance, is_recursive: bool, span: Span) {
        let effect = &instance.summary.effect;
        let time = self.tick();
        for place in effect.births.keys().map(|&born| instance.rename(born)).filter_map(Subject::place) {
            if self.variables.root(place) != GLOB {
                self.variables.facts_mut(place).born.get_or_insert((time, span));
            }
        }
        self.returns &= effect.returns;
        if !effect.kills.is_empty() {
            self.freed.push(Freed::ByCall(instance.clone()));
        }
        self.emit(TermKind::Call { instance, is_recursive }, span);
    }
}
