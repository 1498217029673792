//! Top-level functions. A body is written where it is called, and the variables that it mentions become its
//! parameters. The checker then has to find from a summary what the generator knows from the text.

use super::Generator;
use super::cost::LARGEST_INPUT;
use super::model::{GLOB, Placed, Ty};
use super::poly::INPUTS;
use crate::fuzz::construct::Construct;

pub struct Signature {
    pub params: Vec<String>,
    /// What a `where` must say for the body to know what the caller does.
    pub facts: Vec<String>,
    pub captures: Vec<usize>,
}

impl Signature {
    /// With parameters of its own before the captured ones.
    pub fn head(&self, name: &str, own: &[String]) -> String {
        let facts = if self.facts.is_empty() { String::new() } else { format!(" where {}", self.facts.join(" && ")) };
        format!("fun {name}({}){facts}", [own, &self.params].concat().join(", "))
    }
}

impl Generator {
    pub(super) fn signature(&mut self, mut captures: Vec<usize>) -> Signature {
        let bound = |index: &usize| self.variables[*index].most.as_ref().filter(|_| *index >= INPUTS.len());
        if captures.iter().filter_map(bound).any(|most| most.degree() > 0) {
            self.mention_inputs();
            captures.retain(|&index| index >= INPUTS.len());
            captures.splice(0..0, 0..INPUTS.len());
        }
        let mut params = Vec::new();
        let mut facts = Vec::new();
        for &index in &captures {
            let variable = self.variables[index].clone();
            let name = &variable.name;
            params.push(self.annotated(name, &variable.value));
            facts.extend(match variable.most {
                _ if index < INPUTS.len() => {
                    self.has_bounded_inputs.then(|| format!("0 <= {name} && {name} <= {LARGEST_INPUT}"))
                }
                most => most.map(|most| {
                    let most = most.written(if self.has_bounded_inputs { INPUTS } else { ["max(n, 0)", "max(m, 0)"] });
                    if variable.value.ty == Ty::INT {
                        format!("{name} <= {most}")
                    } else {
                        format!("len({name}) <= {most}")
                    }
                }),
            });
        }
        self.counts[Construct::Where as usize] += u64::from(!facts.is_empty());
        Signature { params, facts, captures }
    }

    pub(super) fn arguments(&mut self, signature: &Signature) -> Vec<String> {
        let mut arguments: Vec<String> = signature.captures.iter().map(|&variable| self.mention(variable)).collect();
        let value = |position: usize| &self.variables[signature.captures[position]].value;
        let is_pair = |&(a, b): &(usize, usize)| {
            value(a).region != value(b).region && self.types.written(&value(a).ty) == self.types.written(&value(b).ty)
        };
        let positions = 0..arguments.len();
        let pairs = positions.clone().flat_map(|a| positions.clone().map(move |b| (a, b))).filter(is_pair);
        let pairs: Vec<(usize, usize)> = pairs.collect();
        let is_bounded = |&position: &usize| {
            let variable = &self.variables[signature.captures[position]];
            variable.most.is_some() && variable.value.ty == Ty::INT
        };
        let bounded: Vec<usize> = positions.filter(is_bounded).collect();
        if !pairs.is_empty() && self.misses(Construct::SameArguments, 80) {
            let (from, to) = self.choices.one_of(&pairs);
            arguments[to] = arguments[from].clone();
        } else if !bounded.is_empty() && self.misses(Construct::BrokenContract, 40) {
            arguments[self.choices.one_of(&bounded)] += " + 1";
        }
        arguments
    }

    /// Gives the call.
    pub(super) fn function_around(&mut self, body: impl FnOnce(&mut Generator) -> String) -> String {
        self.function_with(Vec::new(), Vec::new(), body)
    }

    /// The body binds the parameters of its own.
    pub(super) fn function_with(
        &mut self,
        params: Vec<String>,
        arguments: Vec<String>,
        body: impl FnOnce(&mut Generator) -> String,
    ) -> String {
        let (body, captures) = self.framed(body);
        let name = self.name("f");
        let signature = self.signature(captures);
        self.items.push(format!("{} = {body}", signature.head(&name, &params)));
        format!("{name}({})", [arguments, self.arguments(&signature)].concat().join(", "))
    }

    pub(super) fn function_giving(&mut self, wanted: &Placed) -> String {
        self.function_around(|this| this.block(|this| this.value(wanted)))
    }

    /// Gives the call, and the type of what the body gives.
    pub(super) fn function_returning(
        &mut self,
        body: impl FnOnce(&mut Generator) -> (String, Placed),
    ) -> (String, Placed) {
        let mut result = Ty::Unit.at(GLOB);
        let call = self.function_around(|this| {
            let text;
            (text, result) = body(this);
            text
        });
        (call, result)
    }

    pub(super) fn function_statement(&mut self) -> String {
        let first_new = self.budgets.len();
        let (call, result) = self.function_returning(|this| this.open_block(|_, _| true));
        if self.types.regions(&result).iter().any(|region| *region >= first_new && self.live.contains(region)) {
            self.note(Construct::ReturnedRegion);
        }
        self.define(result, &call)
    }
}
