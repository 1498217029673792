//! Liveness, the effect algebra and the verdict against brute force, on seeded random terms.
//! `SCRIPTS=N` sets how many each test takes.

mod check;
mod run;
mod script;

use super::effect::{Place, Subject};
use script::{Class, Generator, Step};

fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SCRIPTS").map_or(20_000, |count| count.parse().unwrap())
}

#[test]
fn no_run_of_an_accepted_term_faults() {
    hold_to_runs(Class::Any);
}

#[test]
fn no_callback_overfills_a_region_of_an_accepted_term() {
    hold_to_runs(Class::Charges);
}

fn hold_to_runs(class: Class) {
    let mut accepted = 0;
    let mut faulting = 0;
    for seed in seeds() {
        let main = Generator::new(seed, class).main();
        let faults = run::faults(&main);
        if !check::is_refused(&main) {
            assert!(!faults, "seed {seed}: {main:?}");
            accepted += 1;
        }
        faulting += u64::from(faults);
    }
    assert!(accepted.min(faulting) > seeds().end / 10, "{accepted} are accepted, and {faulting} fault");
}

/// A callee is judged even if no run gets to its call, so only those that are right by themselves count.
fn has_wrong_callee(steps: &[Step]) -> bool {
    steps.iter().any(|step| match step {
        Step::Call { function, .. } => {
            let parameters = [0, 1].map(|place| Step::New { place, size: None });
            has_wrong_callee(&function.body) || run::faults(&[&parameters[..], &function.body].concat())
        }
        Step::IfFits(_, _, first, second) | Step::Choice(first, second) => {
            has_wrong_callee(first) || has_wrong_callee(second)
        }
        Step::Block(body) | Step::Loop(_, body) => has_wrong_callee(body),
        Step::New { .. }
        | Step::Merge { .. }
        | Step::Touch(_)
        | Step::Charge(..)
        | Step::Free(_)
        | Step::Leave(_)
        | Step::MayLeave(_)
        | Step::Stop
        | Step::CallBack => false,
    })
}

#[test]
fn without_rebirths_fits_and_callbacks_only_a_term_that_faults_is_refused() {
    for seed in seeds() {
        let main = Generator::new(seed, Class::Exact).main();
        assert_eq!(check::is_refused(&main), run::faults(&main) || has_wrong_callee(&main), "seed {seed}: {main:?}");
    }
}

/// All that a caller can tell of a function, whether its parameters are two regions or one.
fn observed(body: Step) -> String {
    let effect = check::summarise(&[body], 2, &mut Vec::new()).effect;
    let [first, second] = [1, 2].map(|number| Subject::Open(Place::new(number)));
    let cost = effect.shared_cost();
    let charges = [&[first][..], &[second], &[first, second]].map(|region| {
        [&cost.need, &cost.spent].map(|bound| {
            let on_paths = bound.paths().map(|path| path.total.for_region(&|it| region.contains(&it)).amount);
            on_paths.map(|amount| amount.as_constant().unwrap()).max().unwrap_or(0)
        })
    });
    let uses: [Vec<&Subject>; 3] =
        [effect.touches.keys().collect(), effect.kills.keys().collect(), effect.sure_kills.iter().collect()];
    let hazards: Vec<_> = effect.hazards.keys().collect();
    format!("returns {}, {uses:?} {hazards:?} {charges:?}", effect.returns)
}

#[test]
fn the_laws_of_sequence_and_choice_hold() {
    let then = |first: &Step, second: &Step| Step::Block(vec![first.clone(), second.clone()]);
    let or = |first: &Step, second: &Step| Step::Choice(vec![first.clone()], vec![second.clone()]);
    let nothing = Step::Block(Vec::new());
    for seed in seeds().step_by(20) {
        let mut generator = Generator::new(seed, Class::Straight);
        let [a, b, c] = &[(); 3].map(|()| Step::Block(generator.body()));
        let laws = [
            ("a sequence is associative", then(&then(a, b), c), then(a, &then(b, c))),
            ("nothing is its unit", then(&nothing, a), then(a, &nothing)),
            ("nothing runs after a stop", then(&Step::Stop, a), Step::Stop),
            ("a choice is associative", or(&or(a, b), c), or(a, &or(b, c))),
            ("a choice commutes", or(a, b), or(b, a)),
            ("a stop is its unit", or(&Step::Stop, a), a.clone()),
            ("a choice of like arms is that arm", or(a, a), a.clone()),
            ("what comes first distributes", then(a, &or(b, c)), or(&then(a, b), &then(a, c))),
            ("what comes next distributes", then(&or(a, b), c), or(&then(a, c), &then(b, c))),
            ("two trips are a sequence", Step::Loop(Some(2), vec![a.clone()]), then(a, a)),
            (
                "leaving skips the rest",
                Step::Block(vec![a.clone(), Step::MayLeave(0), b.clone()]),
                then(a, &or(&nothing, b)),
            ),
        ];
        for (law, left, right) in laws {
            assert_eq!(observed(left), observed(right), "{law}, seed {seed}: {a:?} {b:?} {c:?}");
        }
    }
}
