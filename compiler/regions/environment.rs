//! What the unknowns in a function's summary stand for, where the function is used.

use crate::logic::{Depth, Facts, Keep, Poly, Substitution, Unknown, Unknowns};

#[derive(Clone, PartialEq)]
pub struct Environment {
    values: Substitution,
    /// Any other unknown of less depth stands for itself: it belongs to the code around both the lambda and its use.
    lexical: Depth,
    pub facts: Facts,
}

impl Environment {
    /// For a function that is named or made here.
    pub fn lexical(depth: Depth) -> Environment {
        Environment { values: Substitution::new(), lexical: depth, facts: Facts::default() }
    }

    pub fn with_arguments(&self, arguments: Substitution, facts: &Facts) -> Environment {
        let values = self.values.clone().into_iter().chain(arguments).collect();
        Environment { values, lexical: self.lexical, facts: facts.and_all(&self.facts) }
    }

    /// One that it has no value for may be anything.
    pub fn substitution(&self, unknowns: &Unknowns) -> Substitution {
        let value = |unknown: &Unknown| {
            let any = || (unknown.depth() >= self.lexical).then(|| Unknown::fleeting(unknown.range()).into());
            Some((unknown.clone(), self.values.get(unknown).cloned().or_else(any)?))
        };
        unknowns.iter().filter_map(value).collect()
    }

    /// For a closure that a function returns: as the caller sees it.
    pub fn returned_from(&self, call: &Environment) -> Environment {
        let inherited = call.values.clone().into_iter().filter(|(unknown, _)| unknown.depth() < self.lexical);
        let substitution = call.substitution(&self.values.values().flat_map(Poly::unknowns).collect());
        let own = self.values.iter().map(|(unknown, value)| (unknown.clone(), value.substituted(&substitution)));
        Environment {
            values: inherited.chain(own).collect(),
            lexical: self.lexical.min(call.lexical),
            facts: call.facts.clone(),
        }
    }

    pub fn projected(&self, keep: Keep) -> Environment {
        let mut values = self.values.clone();
        values.retain(|_, value| !value.any_unknown(&mut |unknown| !keep(unknown)));
        // One that has lost its value must not come to stand for itself.
        let lost = self.values.keys().filter(|unknown| !values.contains_key(unknown));
        let lexical = lost.map(Unknown::depth).fold(self.lexical, Depth::min);
        Environment { values, lexical, facts: Facts::default() }
    }
}
