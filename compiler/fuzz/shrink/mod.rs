//! Making a program smaller for as long as it fails in the same way.

mod text;

use super::choices::Choices;
use super::{Generated, generate};
pub use text::by_text;

/// Leaves out and lowers the generator's choices. Each result is again a program that it could have made.
pub fn by_choices(mut best: Generated, fails: &mut dyn FnMut(&Generated) -> bool) -> Generated {
    let mut attempt = |best: &mut Generated, numbers: Vec<u32>| {
        let candidate = generate::program(Choices::replay(numbers));
        let is_better = candidate.text.len() < best.text.len() && fails(&candidate);
        if is_better {
            *best = candidate;
        }
        is_better
    };
    loop {
        let length = best.text.len();
        // An outer span ends after its inner ones, so from the back the large ones are tried first.
        for index in (0..best.tape.spans.len()).rev() {
            let Some(span) = best.tape.spans.get(index).cloned() else { continue };
            let numbers = best.tape.numbers.clone();
            let with = |middle: &[u32]| [&numbers[..span.start], middle, &numbers[span.end..]].concat();
            let inner = best.tape.spans[..index].iter().rev().take_while(|inner| inner.start >= span.start).take(12);
            let mut middles: Vec<&[u32]> = vec![&[], &[0], &[0, 0], &[1, 0, 0]];
            middles.extend(inner.map(|inner| &numbers[inner.clone()]));
            middles.into_iter().any(|middle| attempt(&mut best, with(middle)));
        }
        for index in (0..best.tape.numbers.len()).rev() {
            if best.tape.numbers.get(index).is_some_and(|&number| number > 0) {
                let mut numbers = best.tape.numbers.clone();
                numbers[index] = 0;
                attempt(&mut best, numbers);
            }
        }
        if best.text.len() == length {
            return best;
        }
    }
}
