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

impl Analysis {
    /// Each with the offset that it goes at.
    pub fn hints(&self, start: u32, end: u32) -> Vec<(u32, String)> {
        // In the order of a run, and for each the labels of all instances.
        let mut hints: Vec<(u32, Vec<String>)> = Vec::new();
        let mut numbers: HashMap<(Span, usize), usize> = HashMap::default();
        self.check(None, &mut Vec::new(), |program, summaries| {
            let is_shown = |span: Span| span.file == self.root && span.start <= end && span.end >= start;
            for (id, _) in program.functions.iter_enumerated().filter(|(_, function)| is_shown(function.extent())) {
                let all = summaries.spending(id);
                for (rank, spending) in all.chunk_by(|a, b| a.span == b.span).flat_map(|same| same.iter().enumerate()) {
                    let number = *numbers.entry((spending.span, rank)).or_insert_with(|| {
                        hints.push((spending.span.end, Vec::new()));
                        hints.len() - 1
                    });
                    let known = &mut hints[number].1;
                    known.extend(Some(label(spending)).filter(|label| !known.contains(label)));
                }
            }
        });
        hints.retain(|(offset, _)| (start..=end).contains(offset));
        hints.sort_by_key(|(offset, _)| *offset);
        let joined = |(offset, mut labels): (u32, Vec<String>)| {
            if labels.len() > MOST_ALTERNATIVES {
                labels.splice(MOST_ALTERNATIVES.., ["...".to_owned()]);
            }
            (offset, labels.join("; or "))
        };
        hints.into_iter().map(joined).collect()
    }
}
