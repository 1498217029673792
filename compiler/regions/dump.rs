//! The printed forms of the checker's phases.

use super::Summaries;
use super::display::Writer;
use super::effect::cost::{Bound, Part, Path, Tally};
use super::effect::{Account, Effect, Moment, Origin, Place, Subject, Subjects};
use super::evaluate::Evaluation;
use super::term::{Act, Arm, Term, TermKind, Trips};
use crate::ir::FunctionId;
use crate::logic::{Poly, Size};

pub fn flow(checked: &Summaries, shown: &[FunctionId]) -> String {
    crate::flow::dump(&checked.program, &checked.flow, shown)
}

pub fn facts(checked: &Summaries, shown: &[FunctionId]) -> String {
    crate::facts::dump(&checked.program, &checked.knowledge, shown)
}

/// Each term, and beside it the places that have a live value at its start.
pub fn terms(checked: &Summaries, shown: &[FunctionId]) -> String {
    each_function(checked, shown, |printer| printer.sequence(&printer.evaluation.body.terms, 1))
}

/// The normal form of each body, before its local places are taken out.
pub fn effects(checked: &Summaries, shown: &[FunctionId]) -> String {
    each_function(checked, shown, |printer| printer.effect(&printer.evaluation.effect()))
}

fn each_function(checked: &Summaries, shown: &[FunctionId], print: fn(&mut Printer)) -> String {
    let mut text = String::new();
    for &id in shown {
        let Some(inspection) = checked.inspect(id) else { continue };
        let evaluation = &inspection.evaluation;
        let writer = Writer::inside(&checked.program.types, &evaluation.variables);
        let mut printer = Printer { evaluation, writer, text: format!("{}\n", checked.program.functions[id].name) };
        print(&mut printer);
        text += &printer.text;
    }
    text
}

struct Printer<'a> {
    evaluation: &'a Evaluation,
    writer: Writer<'a>,
    text: String,
}

fn units(size: Option<&Poly>) -> String {
    Size::of(size).to_string()
}

impl Printer<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        self.text += &format!("{}{text}\n", "  ".repeat(depth));
    }

    fn name(&mut self, subject: Subject) -> String {
        self.writer.name(self.evaluation.variables.root_subject(subject))
    }

    fn place(&mut self, place: &Place) -> String {
        self.name(Subject::Open(*place))
    }

    fn set(&mut self, subjects: impl IntoIterator<Item = Subject>) -> String {
        let names: Vec<String> = subjects.into_iter().map(|subject| self.name(subject)).collect();
        format!("{{{}}}", names.join(", "))
    }

    fn live(&mut self, moment: Moment) -> String {
        let live: Subjects = self.evaluation.liveness().all_live(moment).collect();
        self.set(live)
    }

    fn sequence(&mut self, terms: &[Term], depth: usize) {
        for term in terms {
            let Some(head) = self.head(term) else { continue };
            let line =
                format!("{head:width$} live {}", self.live(term.moment), width = 40_usize.saturating_sub(2 * depth));
            self.line(depth, &line);
            if let TermKind::Choice(arms) = &term.kind {
                self.arms(arms, depth + 1);
            } else {
                for inner in term.sequences() {
                    self.sequence(inner, depth + 1);
                }
            }
        }
    }

    fn arms(&mut self, arms: &[Arm], depth: usize) {
        for arm in arms {
            let fails = arm.test.fails.map(|label| format!(", which fails by L{}", label.index()));
            self.line(depth, &format!("test{}", fails.unwrap_or_default()));
            self.sequence(&arm.test.terms, depth + 1);
            self.line(depth, "then");
            self.sequence(&arm.body, depth + 1);
        }
    }

    /// The marks of lifetimes are left out, as what is live shows them.
    fn head(&mut self, term: &Term) -> Option<String> {
        Some(match &term.kind {
            TermKind::Bind(_) | TermKind::Need(_) => return None,
            TermKind::Act(act) => self.act(act),
            TermKind::Stop => "stop".to_owned(),
            TermKind::Leave(label) => format!("leave L{}", label.index()),
            TermKind::MayLeave(label) => format!("may leave L{}", label.index()),
            TermKind::Block(label, _) => format!("block L{}", label.index()),
            TermKind::Choice(_) => "choice".to_owned(),
            TermKind::Loop(repeated) => match &repeated.trips {
                Trips::Counted(trips) => format!("loop [{trips}]"),
                Trips::UntilLeft => "loop".to_owned(),
            },
        })
    }

    fn act(&mut self, act: &Act) -> String {
        match act {
            Act::Touch(place, action) => format!("{} {}", format!("{action:?}").to_lowercase(), self.place(place)),
            Act::Charge(place, amount, _) => format!("charge [{amount}] {}", self.place(place)),
            Act::Refill(place, size) => format!("refill [{}] {}", units(size.as_ref()), self.place(place)),
            Act::Free(place) => format!("free {}", self.place(place)),
            Act::Fresh { place, size, .. } => format!("fresh [{}] {}", units(size.as_ref()), self.place(place)),
            Act::Borrow(place, _) => format!("borrow {}", self.place(place)),
            Act::Expire(place) => format!("expire {}", self.place(place)),
            Act::Record(_, _, amount) => format!("record [{amount}]"),
            Act::Merge { from, to } => format!("merge {} into {}", self.place(from), self.place(to)),
            Act::Call { instance, .. } => {
                let variables = &self.evaluation.variables;
                let effect = instance.effect(&instance.summary.effect, &|subject| variables.root_subject(subject));
                format!("call {{{}}}", self.writer.effect(&effect))
            }
            Act::CallLatent(latent, _) => format!("call {}", self.name(Subject::Call(*latent))),
        }
    }

    fn effect(&mut self, effect: &Effect) {
        let touches = self.set(effect.touches.keys().copied());
        let kills = self.set(effect.kills.keys().copied());
        self.line(1, &format!("touches {touches}"));
        self.line(1, &if effect.returns { format!("kills {kills}") } else { "never returns".to_owned() });
        for (&(killed, touched), hazard) in &effect.hazards {
            let barrier = hazard.barrier.0.clone().map(|survivors| format!(", barrier {}", self.set(survivors)));
            let line =
                format!("hazard {} then {}{}", self.name(killed), self.name(touched), barrier.unwrap_or_default());
            self.line(1, &line);
        }
        for (&place, birth) in &effect.births {
            let rivals = birth.rivals.clone().map(|rivals| format!(", again beside {}", self.set(rivals)));
            let line = format!("birth {}{}", self.name(place), rivals.unwrap_or_default());
            self.line(1, &line);
        }
        for (key, budget) in effect.budgets() {
            let room = match &key.origin {
                Origin::Capacity(_, capacity) => format!("[{}]", units(Some(capacity))),
                Origin::Gauge(_) => "to be measured".to_owned(),
                Origin::Inherited(source) => format!("room({})", self.name(*source)),
            };
            let name = budget.name.0.map(|name| format!(" of {}", name.variable)).unwrap_or_default();
            let line = format!("budget {room}{name} needs {}", self.paths(&budget.cost.need));
            self.line(1, &line);
        }
        let cost = effect.cost(Account::Shared);
        let line = format!("needs {}, spends {}", self.paths(&cost.need), self.paths(&cost.spent));
        self.line(1, &line);
    }

    fn paths(&mut self, bound: &Bound) -> String {
        let paths: Vec<String> = bound.paths().map(|path| self.path(path)).collect();
        if paths.is_empty() { "0".to_owned() } else { paths.join(" or ") }
    }

    fn path(&mut self, path: &Path) -> String {
        let mut text = self.tally(&path.total);
        for refill in &path.refills {
            let room = self.share(refill.place, &units(refill.units.as_ref()));
            text += &format!(" ({} since fits {room})", self.tally(&refill.since));
        }
        text
    }

    fn tally(&mut self, tally: &Tally) -> String {
        let parts: Vec<String> =
            tally.parts().map(|(part, charge)| self.share(part, &charge.amount.to_string())).collect();
        if parts.is_empty() { "0".to_owned() } else { parts.join(" + ") }
    }

    fn share(&mut self, part: Part, amount: &str) -> String {
        match part {
            Part::Own => format!("[{amount}]"),
            Part::Of(subject) => format!("[{amount}] {}", self.name(subject)),
        }
    }
}
