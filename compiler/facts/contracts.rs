//! Rules P1 to P3: `where` is proved at each call and `ensures` at each result, and each is then known on the other side.

use super::value::Value;
use super::walk::Walk;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Expr, Function, FunctionId};
use crate::logic::{CutOff, Formula, Verdict, prove};

/// A part of a predicate that could not be proved.
struct Doubt {
    span: Span,
    goal: Formula,
    verdict: Verdict,
}

impl Doubt {
    /// The goal in the variables at hand, if they can say it.
    fn goal(&self) -> Option<String> {
        let is_plain = self.goal.weight() <= 8 && !self.goal.any_unknown(&mut |unknown| unknown.name().is_none());
        (is_plain && self.goal != Formula::FALSE).then(|| self.goal.to_string())
    }

    fn explain(&self, error: Diagnostic, clause: &str) -> Diagnostic {
        let error = error.label(self.span, clause).here(match self.goal() {
            Some(goal) => format!("`{goal}` is not known here"),
            None => "it is not known to hold here".to_owned(),
        });
        if let Some(note) = self.verdict.cut_off().map(CutOff::note) {
            return error.note(note);
        }
        match &self.verdict {
            Verdict::Refuted(model) => model
                .show(&self.goal.unknowns())
                .into_iter()
                .fold(error, |error, values| error.note(format!("it fails for {values}"))),
            _ => error.note("the checker reasons about sums, and could neither prove nor refute this"),
        }
    }
}

impl Walk<'_> {
    fn in_predicate<T>(&mut self, inside: impl FnOnce(&mut Self) -> T) -> T {
        self.in_predicate = true;
        let result = inside(self);
        self.in_predicate = false;
        result
    }

    /// A callee's variables are kept apart, since it may be the caller too.
    fn as_callee<T>(&mut self, function: &Function, argument: &Value, inside: impl FnOnce(&mut Self) -> T) -> T {
        let own = std::mem::take(&mut self.scope);
        self.in_predicate(|this| this.pattern(&function.param, argument.clone()));
        let result = inside(self);
        self.scope = own;
        result
    }

    pub fn assume_predicate(&mut self, predicate: &Expr) {
        for part in predicate.conjuncts() {
            let holds = self.in_predicate(|this| this.condition(part)).yes;
            self.assume(&holds);
        }
    }

    /// It leaves the predicate assumed, so that one mistake is one error.
    fn doubt(&mut self, predicate: &Expr) -> Option<Doubt> {
        let mut first = None;
        for part in predicate.conjuncts() {
            let truth = self.in_predicate(|this| this.condition(part));
            let goal = truth.no.negated();
            let verdict = prove(&self.facts, &goal);
            if !verdict.is_proved() {
                first.get_or_insert(Doubt { span: part.span, goal, verdict });
                self.assume(&truth.yes);
            }
        }
        first
    }

    pub fn call(&mut self, callee: &Expr, argument: &Expr, call: &Expr) -> Value {
        let (callee, actual) = (self.callee(callee), self.expr(argument));
        let Value::Function(id) = callee else {
            self.note(call, vec![actual], None);
            return Value::Anything;
        };
        let (function, mut result) = (&self.program.functions[id], Value::Anything);
        if function.broken || (function.contract.requires.is_empty() && function.contract.ensures.is_empty()) {
            self.note(call, vec![actual], None);
        } else {
            let actual = self.settled(actual, argument.ty);
            result = self.settled(result, call.ty);
            self.as_callee(function, &actual, |this| {
                this.prove_requires(function, call.span);
                this.note(call, vec![actual.clone()], None);
                for (var, predicate) in &function.contract.ensures {
                    this.scope.insert(*var, result.clone());
                    this.assume_predicate(predicate);
                }
            });
        }
        if self.knowledge.entry(id).is_some_and(|entry| entry.never_returns) {
            self.assume(&Formula::FALSE);
        }
        result
    }

    fn prove_requires(&mut self, function: &Function, call: Span) {
        if self.in_gate {
            return function.contract.requires.iter().for_each(|predicate| self.assume_predicate(predicate));
        }
        for doubt in function.contract.requires.iter().filter_map(|each| self.doubt(each)).collect::<Vec<Doubt>>() {
            let message = format!("this call may break the `where` of `{}`", function.name);
            let error = doubt.explain(Diagnostic::new(Code::Precondition, call, message), "required here");
            self.diagnostics.push(error.help("test it first with `if` or `assert`, or pass it on with a `where`"));
        }
    }

    /// Nobody sees the calls of a function that is passed or stored, so its `where` must hold for any argument.
    pub fn let_escape(&mut self, id: FunctionId, span: Span) {
        let (function, outside) = (&self.program.functions[id], self.facts.clone());
        if function.broken || function.contract.requires.is_empty() {
            return;
        }
        let any = self.settled(Value::Anything, function.param.ty);
        let doubt =
            self.as_callee(function, &any, |this| function.contract.requires.iter().find_map(|each| this.doubt(each)));
        self.facts = outside;
        self.diagnostics.extend(doubt.map(|doubt| {
            Diagnostic::new(
                Code::Precondition,
                span,
                format!("`{}` has a `where`, so it can only be called by name", function.name),
            )
            .here("from here on it could be called with anything")
            .label(doubt.span, "required here")
            .help("pass a lambda that tests the condition and then calls it")
        }));
    }

    pub fn prove_ensures(&mut self, id: FunctionId, value: &Value, span: Span) {
        let (function, before) = (&self.program.functions[id], self.facts.clone());
        for (var, predicate) in &function.contract.ensures {
            let (declared, types) = (&self.program.vars[*var], &self.program.types);
            let result = self.settled(value.clone(), declared.ty);
            result.call(types, declared.ty, (declared.name, span));
            self.scope.insert(*var, result);
            if let Some(doubt) = self.doubt(predicate) {
                let message = format!("this result may break the `ensures` of `{}`", function.name);
                let error = doubt.explain(Diagnostic::new(Code::Postcondition, span, message), "promised here");
                self.diagnostics
                    .push(error.help("promise less, test it with `assert`, or ask for more with a `where`"));
            }
        }
        self.facts = before;
    }
}
