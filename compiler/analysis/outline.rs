//! The instances of functions by where they are written, so that a request about one position need not search them all.

use crate::base::{HashMap, HashSet, Span};
use crate::ir::{FunctionId, Program};
use std::cmp::Reverse;

#[derive(Default)]
pub struct Outline {
    /// In the order of the source, each before those inside it.
    functions: Vec<Written>,
    /// The instance to show for the span of a function's name or parameter.
    named: HashMap<Span, FunctionId>,
}

/// A function or a lambda in the source.
struct Written {
    extent: Span,
    /// The number of the one around it.
    parent: Option<usize>,
    /// The last is the one to show.
    instances: Vec<FunctionId>,
}

/// The generic instances, and the lambdas in them.
fn generic_functions(program: &Program, generic_instances: &[FunctionId]) -> HashSet<FunctionId> {
    let mut found = HashSet::default();
    let mut pending = generic_instances.to_vec();
    while let Some(id) = pending.pop() {
        if found.insert(id) {
            pending.extend(program.functions[id].mentions.iter().filter(|&&it| program.functions[it].site.is_some()));
        }
    }
    found
}

impl Outline {
    pub(super) fn new(program: &Program, generic_instances: &[FunctionId]) -> Outline {
        let generic = generic_functions(program, generic_instances);
        let mut ids: Vec<FunctionId> = program.functions.indices().collect();
        // Of two instances, the later one is shown.
        ids.sort_by_key(|id| generic.contains(id));
        let mut outline = Outline::default();
        for &id in &ids {
            outline.named.insert(program.functions[id].span, id);
            outline.named.insert(program.functions[id].param.span, id);
        }
        let extent = |id: &FunctionId| program.functions[*id].extent();
        ids.sort_by_key(|id| (extent(id).file, extent(id).start, Reverse(extent(id).end)));
        for instances in ids.chunk_by(|a, b| extent(a) == extent(b)) {
            let extent = extent(&instances[0]);
            let parent = outline.covering(extent).next();
            outline.functions.push(Written { extent, parent, instances: instances.to_vec() });
        }
        outline
    }

    /// How many functions start no later than the span does.
    fn count_up_to(&self, span: Span) -> usize {
        self.functions.partition_point(|it| (it.extent.file, it.extent.start) <= (span.file, span.start))
    }

    /// The innermost first.
    fn covering(&self, span: Span) -> impl Iterator<Item = usize> {
        std::iter::successors(self.count_up_to(span).checked_sub(1), |&number| self.functions[number].parent)
            .filter(move |&number| self.functions[number].extent.covers(span))
    }

    /// One instance of each function that the span is in, the innermost first.
    pub fn around(&self, span: Span) -> impl Iterator<Item = FunctionId> {
        self.covering(span).filter_map(|number| self.functions[number].instances.last().copied())
    }

    /// Every instance of the functions that have a part in the span, in the order in which they were made.
    pub fn overlapping(&self, span: Span) -> Vec<FunctionId> {
        let starting_inside = self.count_up_to(span)..self.count_up_to(Span { start: span.end, ..span });
        let numbers = self.covering(Span { end: span.start, ..span }).chain(starting_inside);
        let mut ids: Vec<FunctionId> = numbers.flat_map(|number| &self.functions[number].instances).copied().collect();
        ids.sort_unstable();
        ids
    }

    /// The function whose name or parameter has this span.
    pub fn named(&self, span: Span) -> Option<FunctionId> {
        self.named.get(&span).copied()
    }
}
