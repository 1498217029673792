//! Polynomials and formulas in the user's variables.

use super::formula::{Facts, Formula};
use super::poly::{Atom, Poly};
use super::solver::Model;
use super::unknown::{Unknown, Unknowns};
use std::fmt;

impl fmt::Display for Unknown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name().map_or("?", |name| &name.text))
    }
}

impl Poly {
    fn is_single(&self) -> bool {
        self.terms.len() + usize::from(self.constant != 0) <= 1 && self.terms.iter().all(|(_, factor)| *factor > 0)
    }

    /// As a size, where a negative number counts as 0 without saying so.
    pub fn as_size(&self) -> String {
        self.written(true)
    }

    pub(super) fn as_factor(&self, is_size: bool) -> String {
        if let Some(inner) = self.as_atom().and_then(Atom::clamped).filter(|_| is_size) {
            return inner.as_factor(true);
        }
        let is_quotient = self.atoms().any(|atom| matches!(atom, Atom::Quotient(..)));
        if self.is_single() && !is_quotient { self.written(is_size) } else { format!("({})", self.written(is_size)) }
    }

    fn written(&self, is_size: bool) -> String {
        let atom = |atom: &Atom, is_alone: bool| match atom {
            Atom::Unknown(unknown) => unknown.to_string(),
            Atom::Max(pair) if is_size && atom.clamped().is_some() => match self.as_atom() {
                Some(_) => pair[0].written(true),
                None => pair[0].as_factor(true),
            },
            Atom::Max(pair) => format!("max({}, {})", pair[0].written(is_size), pair[1].written(is_size)),
            Atom::Quotient(dividend, by) if is_alone => format!("{} / {by}", dividend.as_factor(is_size)),
            Atom::Quotient(dividend, by) => format!("({} / {by})", dividend.as_factor(is_size)),
        };
        let term = |(atoms, factor): &(std::rc::Rc<[Atom]>, i128)| {
            let (factor, mut words) = match &atoms[..] {
                [Atom::Max(pair)]
                    if pair.iter().all(|each| each.terms.iter().all(|term| term.1 < 0)) && *factor < 0 =>
                {
                    (-factor, vec![format!("min({}, {})", (-&pair[0]).written(is_size), (-&pair[1]).written(is_size))])
                }
                _ => (*factor, atoms.iter().map(|each| atom(each, atoms.len() == 1 && factor.abs() == 1)).collect()),
            };
            if factor.abs() != 1 {
                words.insert(0, factor.abs().to_string());
            }
            (factor < 0, words.join(" * "))
        };
        let mut terms: Vec<(bool, String)> = self.terms.iter().map(term).collect();
        if self.constant != 0 || terms.is_empty() {
            terms.push((self.constant < 0, self.constant.abs().to_string()));
        }
        terms.sort_by_key(|(is_negative, _)| *is_negative);
        let mut written = String::new();
        for (is_negative, text) in terms {
            written += match (written.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            written += &text;
        }
        written
    }
}

impl fmt::Display for Poly {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(false))
    }
}

fn inequality(poly: &Poly) -> String {
    let side = |sign: i128| {
        let terms = poly.terms.iter().filter(|term| term.1 * sign > 0).map(|(atoms, by)| (atoms.clone(), by * sign));
        Poly { terms: terms.collect(), constant: 0 }
    };
    let large = side(1);
    let small = side(-1);
    let is_truth = |side: &Poly| side.as_unknown().and_then(Unknown::name).is_some_and(|name| name.is_truth);
    match poly.constant {
        _ if is_truth(&large) => large.to_string(),
        _ if is_truth(&small) => format!("not {small}"),
        constant if large.terms.is_empty() => format!("{small} <= {constant}"),
        -1 => format!("{large} > {small}"),
        constant => format!("{large} >= {}", small.plus(-constant)),
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let each = |parts: &[Formula]| -> Vec<String> { parts.iter().map(Formula::to_string).collect() };
        match self {
            Formula::Known(truth) => truth.fmt(f),
            Formula::NotNegative(poly) => f.write_str(&inequality(poly)),
            Formula::All(parts) => f.write_str(&each(parts).join(" && ")),
            Formula::Any(parts) => write!(f, "({})", each(parts).join(" || ")),
        }
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Formula::all(self.oldest_first().into_iter().cloned()).fmt(f)
    }
}

impl Model {
    /// "n = 3, k = 0", for those of the unknowns that have a name.
    pub fn show(&self, unknowns: &Unknowns) -> Option<String> {
        let entry = |unknown: &Unknown| match unknown.name()?.is_truth {
            true => Some(format!("{unknown} = {}", self.of(unknown) >= 0)),
            false => Some(format!("{unknown} = {}", self.of(unknown))),
        };
        let entries: Vec<String> = unknowns.iter().filter_map(entry).take(8).collect();
        if entries.is_empty() { None } else { Some(entries.join(", ")) }
    }
}
