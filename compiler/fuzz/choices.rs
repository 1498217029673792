//! The generator's decisions: drawn from a seed, or read back from a list. Any list gives a well-typed program, and 0
//! is always the simplest choice, so a program shrinks with its list.

use super::construct::Construct;
use fastrand::Rng;
use std::ops::Range;

#[derive(Clone, Default)]
pub struct Tape {
    pub numbers: Vec<u32>,
    /// The stretches that each made one statement or expression.
    pub spans: Vec<Range<usize>>,
}

enum Source {
    /// Each program leaves some constructs out and favours others, so that rare pairs meet often in some.
    Random(Rng, Vec<u32>),
    Replay(Vec<u32>),
}

pub struct Choices {
    source: Source,
    pub tape: Tape,
}

impl Choices {
    pub fn random(seed: u64, number: u64) -> Choices {
        let mut rng = Rng::with_seed(Rng::with_seed(seed).u64(..) ^ Rng::with_seed(!number).u64(..));
        let mut tastes: Vec<u32> = (0..Construct::COUNT).map(|_| [0, 0, 2, 2, 2, 2, 5, 12][rng.usize(..8)]).collect();
        // Without these there would be no regions to speak of.
        for each in [Construct::NewRegion, Construct::Allocation, Construct::Let] {
            tastes[each as usize] = 2;
        }
        Choices { source: Source::Random(rng, tastes), tape: Tape::default() }
    }

    pub fn replay(numbers: Vec<u32>) -> Choices {
        Choices { source: Source::Replay(numbers), tape: Tape::default() }
    }

    fn take(&mut self, count: usize, draw: impl FnOnce(&mut Rng, &[u32]) -> usize) -> usize {
        let choice = match &mut self.source {
            Source::Random(rng, tastes) => draw(rng, tastes),
            Source::Replay(numbers) => numbers.get(self.tape.numbers.len()).map_or(0, |&each| each as usize % count),
        };
        self.tape.numbers.push(choice as u32);
        choice
    }

    pub fn below(&mut self, count: usize) -> usize {
        self.take(count, |rng, _| rng.usize(..count))
    }

    pub fn chance(&mut self, percent: usize) -> bool {
        self.take(2, |rng, _| usize::from(rng.usize(..100) < percent)) == 1
    }

    pub fn one_of<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())].clone()
    }

    /// Later items are likelier, so that what was just made gets used.
    pub fn recent<T>(&mut self, mut items: Vec<T>) -> Option<T> {
        let count = items.len();
        let last = items.len().checked_sub(1)?;
        Some(items.swap_remove(last - self.take(count, |rng, _| rng.usize(..count).min(rng.usize(..count)))))
    }

    pub fn weighted(&mut self, options: impl ExactSizeIterator<Item = (Construct, u32)> + Clone) -> usize {
        self.take(options.len(), |rng, tastes| {
            let mut weights = options.map(|(construct, weight)| weight * tastes[construct as usize]);
            let mut left = rng.u32(..weights.clone().sum::<u32>().max(1));
            weights.position(|weight| left.checked_sub(weight).map(|rest| left = rest).is_none()).unwrap_or(0)
        })
    }

    pub fn position(&self) -> usize {
        self.tape.numbers.len()
    }

    pub fn end_span(&mut self, start: usize) {
        self.tape.spans.push(start..self.position());
    }
}
