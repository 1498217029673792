//! Any bytes as a source file, for `cargo fuzz` and for a short run of the same kind among the tests.

use super::trial::{self, Kind};
use crate::analysis::with_large_stack;
use crate::backend;
use crate::fuzz::{Class, Input};

/// Panics if the compiler does, or if it accepts a program that faults.
pub fn survive(source: &[u8]) {
    with_large_stack(|| try_all(source)).expect("there is room for the stack");
}

fn try_all(source: &[u8]) {
    let input = Input { stdin: b"3 2 1 7 0 5\n".to_vec(), args: vec![b"a".to_vec()] };
    match trial::check_and_interpret(source, &[input], Class::NearMiss) {
        Err(finding) if matches!(finding.kind, Kind::IllTyped(_)) => {}
        Err(finding) => panic!("{}: {}\n{}", finding.kind.title(), finding.message, String::from_utf8_lossy(source)),
        Ok(tried) if tried.refusal.is_some() => {}
        Ok(tried) => {
            let options = backend::Options { checked: false, favours_speed: true, line_directives: true };
            trial::translate(&[&tried], options);
        }
    }
}

#[test]
fn damaged_programs_get_an_answer() {
    let mut random = fastrand::Rng::with_seed(1);
    for number in 0..1000 {
        let text = crate::fuzz::generate(1, number).text;
        let mut words: Vec<Vec<u8>> = text.split_inclusive(|c: char| !c.is_alphanumeric()).map(Vec::from).collect();
        for _ in 0..random.usize(1..4) {
            let [at, other] = [(); 2].map(|()| random.usize(..words.len()));
            let is_kin = |word: &&Vec<u8>| word.first() == words[at].first() && word.last() == words[at].last();
            words[at] = match random.u8(..8) {
                0 => Vec::new(),
                1 => vec![random.u8(..)],
                2 => words[other].clone(),
                _ => words[other..].iter().find(is_kin).unwrap_or(&words[at]).clone(),
            };
        }
        survive(&words.concat());
    }
}
