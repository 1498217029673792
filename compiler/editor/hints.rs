//! The notes that an editor shows after each allocation.

use super::Analysis;
use crate::base::diagnostic::counted;
use crate::base::{HashMap, Span};
use crate::regions::inspect::{Left, Spending};

/// The instances of a polymorphic function may differ. More than this many are not listed.
const MOST_ALTERNATIVES: usize = 3;

fn label(Spending { units, region, left, .. }: &Spending) -> String {
    let cost = units.as_ref().map_or_else(|| "any number of units".to_owned(), |units| counted(units, "unit"));
    let region = region.map(|name| format!(" in {name}")).unwrap_or_default();
    match left {
        Left::Exactly(units) => format!("{cost}, {units} left{region}"),
        Left::AtLeast(0) | Left::Unknown => format!("{cost}{region}"),
        Left::AtLeast(units) => format!("{cost}, at least {units} left{region}"),
        Left::Unbounded => format!("{cost}{region} (unbounded)"),
        Left::Overdrawn => format!("{cost}, too much{region}"),
    }
}

pub struct Hint {
    pub offset: u32,
    pub label: String,
}

/// One charge, with the labels that it has in all instances.
struct Alternatives {
    offset: u32,
    labels: Vec<String>,
}

impl Alternatives {
    fn joined(mut self) -> Hint {
        if self.labels.len() > MOST_ALTERNATIVES {
            self.labels.splice(MOST_ALTERNATIVES.., ["...".to_owned()]);
        }
        Hint { offset: self.offset, label: self.labels.join("; or ") }
    }
}

impl Analysis {
    /// Those that go in a part of the first file. Several at one offset are in the order of a run.
    pub fn hints(&self, shown: Span) -> Vec<Hint> {
        let Some(checked) = &self.checked else { return Vec::new() };
        let Some(summaries) = &checked.summaries else { return Vec::new() };
        let mut charges: Vec<Alternatives> = Vec::new();
        // A call can charge several regions, so a charge is told by its span and its rank there.
        let mut numbers: HashMap<(Span, usize), usize> = HashMap::default();
        for id in checked.outline.overlapping(shown).into_iter().filter(|&id| !checked.program.is_specimen(id)) {
            let all = summaries.spending(id);
            for (rank, spending) in all.chunk_by(|a, b| a.span == b.span).flat_map(|same| same.iter().enumerate()) {
                let number = *numbers.entry((spending.span, rank)).or_insert(charges.len());
                if number == charges.len() {
                    charges.push(Alternatives { offset: spending.span.end, labels: Vec::new() });
                }
                let label = label(spending);
                if !charges[number].labels.contains(&label) {
                    charges[number].labels.push(label);
                }
            }
        }
        charges.retain(|charge| (shown.start..=shown.end).contains(&charge.offset));
        charges.sort_by_key(|charge| charge.offset);
        charges.into_iter().map(Alternatives::joined).collect()
    }
}
