//! Rules P1 to P3: `where` is proved at each call and `ensures` at each result, and each is then known on the other side.

use super::value::{Truth, Value, Variable};
use super::walk::Walk;
use crate::base::{Code, Diagnostic, Span};
use crate::ir::{Expr, Function, FunctionId};
use crate::logic::{CutOff, Formula, Range, Verdict, prove};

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
            Verdict::Refuted(model) => match model.show(&self.goal.unknowns()) {
                Some(values) => error.note(format!("it fails for {values}")),
                None => error,
            },
            Verdict::Proved | Verdict::Unknown(_) => {
                error.note("the checker reasons about sums, and could neither prove nor refute this")
            }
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
        let callee = self.callee(callee);
        let actual = self.expr(argument);
        let Value::Function(id) = callee else {
            self.note_call(call, &actual);
            return Value::Anything;
        };
        let function = &self.program.functions[id];
        let mut result = Value::Anything;
        if function.broken || (function.contract.requires.is_empty() && function.contract.ensures.is_empty()) {
            self.note_call(call, &actual);
        } else {
            let actual = self.settled(actual, argument.ty);
            result = self.settled(result, call.ty);
            self.as_callee(function, &actual, |this| {
                this.prove_requires(function, call.span);
                this.note_call(call, &actual);
                for (var, predicate) in &function.contract.ensures {
                    this.scope.insert(*var, result.clone());
                    this.assume_predicate(predicate);
                }
            });
        }
        if self.knowledge.entry(id).is_some_and(|entry| entry.ensures_false) {
            self.assume(&Formula::FALSE);
        }
        result
    }

    fn note_call(&mut self, call: &Expr, argument: &Value) {
        let outside = self.facts.clone();
        let argument = self.with_numbered_truths(argument).unwrap_or_else(|| argument.clone());
        self.note(call, vec![argument], None);
        self.facts = outside;
    }

    /// A callee knows a `Bool` as an unknown, so each condition in an argument gets one. `None` if none needs it.
    fn with_numbered_truths(&mut self, value: &Value) -> Option<Value> {
        match value {
            Value::Truth(truth @ Truth { yes, no })
                if truth.as_number().is_none() && yes != no && self.follows_all_flags() =>
            {
                let number = self.unknown(Range::ANY);
                let is_true = Formula::not_negative(number.clone());
                self.assume(&Formula::any([is_true.negated(), yes.clone()]));
                self.assume(&Formula::any([is_true, no.clone()]));
                Some(Value::Number(number))
            }
            Value::Built(tag, parts) => {
                let mut numbered: Option<Vec<Value>> = None;
                for (index, part) in parts.iter().enumerate() {
                    if let Some(part) = self.with_numbered_truths(part) {
                        numbered.get_or_insert_with(|| parts.to_vec())[index] = part;
                    }
                }
                Some(Value::Built(*tag, numbered?.into()))
            }
            Value::Anything | Value::Number(_) | Value::Truth(_) | Value::Hidden(_) | Value::Function(_) => None,
        }
    }

    fn prove_requires(&mut self, function: &Function, call: Span) {
        for predicate in &function.contract.requires {
            // A call from C tests it.
            if self.program.functions[self.current].is_gate {
                self.assume_predicate(predicate);
                continue;
            }
            let Some(doubt) = self.doubt(predicate) else { continue };
            let message = format!("this call may break the `where` of `{}`", function.name);
            let error = doubt.explain(Diagnostic::new(Code::Precondition, call, message), "required here");
            self.diagnostics.push(error.help("test it first with `if` or `assert`, or pass it on with a `where`"));
        }
    }

    /// Nobody sees the calls of a function that is passed or stored, so its `where` must hold for any argument.
    pub fn let_escape(&mut self, id: FunctionId, span: Span) {
        let function = &self.program.functions[id];
        if function.broken || function.contract.requires.is_empty() {
            return;
        }
        let outside = self.facts.clone();
        let any = self.settled(Value::Anything, function.param.ty);
        let doubt =
            self.as_callee(function, &any, |this| function.contract.requires.iter().find_map(|each| this.doubt(each)));
        self.facts = outside;
        if let Some(doubt) = doubt {
            let message = format!("`{}` has a `where`, so it can only be called by name", function.name);
            let error = Diagnostic::new(Code::Precondition, span, message)
                .here("from here on it could be called with anything")
                .label(doubt.span, "required here");
            self.diagnostics.push(error.help("pass a lambda that tests the condition and then calls it"));
        }
    }

    pub fn prove_ensures(&mut self, value: &Value, span: Span) {
        let function = &self.program.functions[self.current];
        let before = self.facts.clone();
        for (var, predicate) in &function.contract.ensures {
            let declared = &self.program.vars[*var];
            let result = self.settled(value.clone(), declared.ty);
            result.name_after(&self.program.types, declared.ty, Variable { name: declared.name, bound_at: span });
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
