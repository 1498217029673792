//! Holds the inlay hints to the interpreter, on generated programs. `PROGRAMS=N` sets how many.

use crate::base::{HashMap, Span};
use crate::driver::{pipeline, spawn_with_large_stack};
use crate::interp::{self, Console};
use crate::regions::inspect::{Left, Spending};
use crate::{fuzz, regions};

/// Whether a hint allows a charge of `units` that leaves `room`, which is `None` in an unbounded region.
fn allows(hint: &Spending, units: i128, room: Option<i128>) -> bool {
    let is_enough = |promised: i128| room.is_none_or(|room| room >= promised);
    let is_covered = hint.units.as_ref().and_then(|most| most.parse().ok()).is_none_or(|most: i128| units <= most);
    is_covered
        && match &hint.left {
            Left::Exactly(promised) => promised.parse().ok().is_none_or(is_enough),
            Left::AtLeast(promised) => is_enough(*promised),
            Left::Unbounded => room.is_none(),
            Left::Overdrawn => false,
            Left::Unknown => true,
        }
}

/// Gives the number of allocations that it has compared.
fn compare(number: u64) -> usize {
    let generated = fuzz::generate(1, number);
    let (Some(accepted), diagnostics) = pipeline::examine(generated.text.as_bytes()) else { return 0 };
    let (program, Some(entry)) = (&accepted.program, accepted.program.entry) else { return 0 };
    let summaries = regions::check(program, &mut Vec::new());
    let hints: Vec<Spending> = program.functions.indices().flat_map(|id| summaries.spending(id)).collect();
    if diagnostics.iter().any(|each| each.is_error()) {
        return 0;
    }
    let (mut rooms, mut compared): (HashMap<String, Option<i128>>, usize) = Default::default();
    let mut watch = |span: Span, event: &str| {
        let (region, units) = match event.split(' ').collect::<Vec<&str>>()[..] {
            ["fresh", region, units] => return rooms.extend([(region.to_owned(), units.parse().ok())]),
            ["split", parent, units, region] => {
                rooms.insert(region.to_owned(), units.parse().ok());
                (parent, units)
            }
            ["alloc", units, region] => (region, units),
            _ => return,
        };
        let (room, units) = (rooms.entry(region.to_owned()).or_default(), units.parse().unwrap_or(0));
        *room = room.map(|room| room - units);
        let is_allowed = hints.iter().any(|hint| hint.span == span && allows(hint, units, *room));
        assert!(is_allowed, "{}: {event} leaves {room:?}\n{}", accepted.sources.position(span), generated.text);
        compared += 1;
    };
    let (input, mut output) = (&generated.inputs[0], Vec::new());
    let mut stdin = &input.stdin[..];
    let console = Console::new(&mut stdin, &mut output, input.args.clone(), false);
    interp::run(program, entry, console, Some(&mut watch), 10_000).ok();
    compared
}

#[test]
fn no_run_charges_more_or_leaves_less_than_the_hints_say() {
    let count: u64 = std::env::var("PROGRAMS").map_or(300, |count| count.parse().unwrap());
    let compared = std::thread::scope(|scope| {
        spawn_with_large_stack(scope, || (0..count).map(compare).sum::<usize>()).ok().unwrap().join().unwrap()
    });
    assert!(compared > count as usize, "{compared}");
}
