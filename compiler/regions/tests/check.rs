//! A script as terms, through liveness, the algebra and the verdict.

use super::script::{Function, Step};
use crate::base::{Diagnostic, HashMap, Span};
use crate::ir::TypeId;
use crate::logic::{Facts, Poly, Size, Unknowns};
use crate::regions::Purpose;
use crate::regions::effect::cost::Reason;
use crate::regions::effect::trace::Action;
use crate::regions::effect::{GLOB, Label, Latent, Place, Subject};
use crate::regions::environment::Environment;
use crate::regions::evaluate::Evaluation;
use crate::regions::exposed::{Exposed, expose};
use crate::regions::placed::{Placed, Shape};
use crate::regions::summary::{Instance, Member, Signature, Summary, Tie};
use crate::regions::term::{Act, Arm, Body, Held, Loop, Term, TermKind, Test, Trips};
use crate::regions::variables::Variables;
use crate::regions::verdict::Judge;
use std::rc::Rc;

struct Writer<'a> {
    variables: Variables,
    body: Body,
    places: HashMap<usize, Place>,
    scope: Vec<Held>,
    blocks: Vec<Label>,
    callback: (Latent, Held),
    diagnostics: &'a mut Vec<Diagnostic>,
}

fn handle(place: Place) -> Placed {
    Placed::leaf(TypeId::UNIT, place)
}

fn closure(latent: Latent) -> Placed {
    Placed { shape: Shape::Function(latent, Rc::new([handle(GLOB), handle(GLOB)])), ..handle(GLOB) }
}

fn units(count: u8) -> Poly {
    i128::from(count).into()
}

pub fn is_refused(main: &[Step]) -> bool {
    let mut diagnostics = Vec::new();
    summarise(main, 0, &mut diagnostics);
    diagnostics.iter().any(Diagnostic::is_error)
}

/// Its parameters are its scope, so that it can serve as a callback too.
pub fn summarise(steps: &[Step], parameters: usize, diagnostics: &mut Vec<Diagnostic>) -> Summary {
    let mut variables = Variables::new(1);
    let mut body = Body::default();
    let latent = variables.fresh_latent(None);
    let callback = (latent, body.held.push(closure(latent)));
    let places = HashMap::default();
    let mut writer = Writer { variables, body, places, scope: Vec::new(), blocks: Vec::new(), callback, diagnostics };
    let mut scope: Vec<Placed> = (0..parameters).map(|number| handle(writer.new_variable(number))).collect();
    scope.push(closure(latent));
    let signature =
        Signature { own: handle(GLOB), scope, param: closure(latent), first_place: handle(GLOB), result: handle(GLOB) };
    for step in steps {
        writer.step(step);
    }

    let Writer { variables, body, .. } = writer;
    let Exposed { interface, open, latents } = expose(&signature, &variables, Span::default()).unwrap();
    let evaluation = Evaluation::new(body, variables, latents, open, Purpose::Check);
    let mut effect = evaluation.effect();
    Judge { variables: &evaluation.variables, is_main: false, diagnostics }.judge(&mut effect);
    effect.hide_locals();
    Summary {
        signature: interface.signature,
        effect: effect.renamed(&|subject| evaluation.open.number(subject)),
        place_count: evaluation.open.place_count,
        tie: Tie::None,
        span: Span::default(),
        latents: vec![None],
        inputs: Unknowns::new(),
    }
}

impl Writer<'_> {
    /// Each term has a span of its own, as each `newrgn` does.
    fn push(&mut self, kind: TermKind) {
        let start = self.body.next_moment.raw() + 1000 * self.body.held.len() as u32;
        self.body.push(kind, Span { start, end: start, ..Span::default() });
    }

    fn place(&mut self, number: usize) -> Place {
        *self.places.entry(number).or_insert_with(|| self.variables.fresh_place())
    }

    fn new_variable(&mut self, number: usize) -> Place {
        let place = self.place(number);
        let held = self.body.held.push(handle(place));
        self.push(TermKind::Bind(held));
        self.scope.push(held);
        place
    }

    fn act_on(&mut self, variable: usize, act: impl FnOnce(Place) -> Act) {
        let held = self.scope[variable];
        self.push(TermKind::Act(act(self.body.held[held].place)));
        self.push(TermKind::Need(held));
    }

    fn nested(&mut self, write: impl FnOnce(&mut Self)) -> Vec<Term> {
        let outer = std::mem::take(&mut self.body.terms);
        let count = self.scope.len();
        write(self);
        self.scope.truncate(count);
        std::mem::replace(&mut self.body.terms, outer)
    }

    fn sequence(&mut self, steps: &[Step]) -> Vec<Term> {
        self.nested(|this| {
            for step in steps {
                this.step(step);
            }
        })
    }

    fn choice(&mut self, test: Test, first: &[Step], second: &[Step]) {
        let arm = |(test, steps)| Arm { test, tested: self.body.new_moment(), body: self.sequence(steps) };
        let arms = [(test, first), (Test::default(), second)].map(arm);
        self.push(TermKind::Choice(arms.into()));
    }

    fn instance(&mut self, function: &Function) -> Instance {
        let summary = Rc::new(summarise(&function.body, 2, self.diagnostics));
        let instance = self.variables.instantiate(summary, &Environment::lexical(0));
        for (formal, &variable) in instance.summary.signature.scope.iter().zip(&function.given) {
            let formal = instance.rename(Subject::Open(formal.place)).place().unwrap();
            self.variables.join_places(formal, self.body.held[self.scope[variable]].place);
        }
        instance
    }

    fn call(&mut self, function: &Function, callback: Option<&Function>) {
        let instance = self.instance(function);
        let mut operands = function.given.to_vec();
        if let Some(callback) = callback {
            let member = Member { instance: self.instance(callback), latent: None };
            self.variables.join_latents(self.callback.0, Latent::new(member.instance.latent_offset));
            let latent = self.variables.fresh_latent(Some(member));
            self.variables.join_latents(latent, Latent::new(instance.latent_offset));
            operands.extend(callback.given);
        }
        self.push(TermKind::Act(Act::Call { instance, is_recursive: false }));
        if callback.is_some() {
            self.push(TermKind::Need(self.callback.1));
        }
        for variable in operands {
            self.push(TermKind::Need(self.scope[variable]));
        }
    }

    fn step(&mut self, step: &Step) {
        match step {
            Step::New { place, size } => {
                let facts = Facts::default();
                let fresh = Act::Fresh { place: self.place(*place), size: size.map(units), facts, parent: None };
                self.push(TermKind::Act(fresh));
                self.new_variable(*place);
            }
            Step::Merge { from, place } => {
                let to = self.place(*place);
                self.act_on(*from, |from| Act::Merge { from, to });
                self.new_variable(*place);
            }
            Step::Touch(variable) => self.act_on(*variable, |place| Act::Touch(place, Action::Read)),
            Step::Charge(variable, count) => {
                self.act_on(*variable, |place| Act::Charge(place, Size::units(*count), Reason::Value));
            }
            Step::Free(variable) => self.act_on(*variable, Act::Free),
            Step::IfFits(variable, count, yes, no) => {
                let fails = self.body.new_label();
                let terms = self.nested(|this| {
                    this.step(&Step::Touch(*variable));
                    this.push(TermKind::MayLeave(fails));
                    this.act_on(*variable, |place| Act::Refill(place, Some(units(*count))));
                });
                self.choice(Test { terms, fails: Some(fails) }, yes, no);
            }
            Step::Choice(first, second) => self.choice(Test::default(), first, second),
            Step::Block(steps) => {
                let label = self.body.new_label();
                self.blocks.push(label);
                let body = self.sequence(steps);
                self.blocks.pop();
                self.push(TermKind::Block(label, body));
            }
            Step::Leave(block) => self.push(TermKind::Leave(self.blocks[*block])),
            Step::MayLeave(block) => self.push(TermKind::MayLeave(self.blocks[*block])),
            Step::Stop => self.push(TermKind::Stop),
            Step::Loop(trips, steps) => {
                let trips = trips.map_or(Trips::UntilLeft, |count| Trips::Counted(Size::units(count)));
                let body = self.sequence(steps);
                self.push(TermKind::Loop(Loop { body, trips, depth: 2 }));
            }
            Step::Call { function, callback } => self.call(function, callback.as_ref()),
            Step::CallBack => {
                self.push(TermKind::Act(Act::CallLatent(self.callback.0, Facts::default())));
                self.push(TermKind::Need(self.callback.1));
            }
        }
    }
}
