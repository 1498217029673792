//! Crosses each kind of violation with each construct that can carry a region or an effect. Every refused program
//! must really fault when it runs unchecked, and its safe twin must be accepted and run.

mod carriers;
#[expect(dead_code, reason = "other tests use the rest")]
#[path = "../folder/mod.rs"]
mod folder;

use carriers::{ACTIONS, ALIASES, DECLARATIONS, FRAMES, MAKERS};
use folder::Folder;

/// In its steps, `r` and `x` are two names for one region. The step in braces is the one that a carrier takes over.
struct Violation {
    code: &'static str,
    /// The region's size and the steps.
    broken: (&'static str, &'static str),
    twin: (&'static str, &'static str),
}

const ROOMY: &str = "n + 100";

const VIOLATIONS: [Violation; 18] = [
    ordered("use-after-free", "freergn r; {println(!x)}", "{println(!x)}; freergn r"),
    ordered("use-after-free", "freergn r; {x := 2}", "{x := 2}; freergn r"),
    ordered("use-after-free", "freergn r; {1 at x}", "{1 at x}; freergn r"),
    ordered("use-after-free", "freergn r; {fits [1] at x}", "{fits [1] at x}; freergn r"),
    ordered("use-after-free", "freergn r; {freergn split [2] x}", "{freergn split [2] x}; freergn r"),
    ordered("use-after-free", "freergn r; {copy x into glob}", "{copy x into glob}; freergn r"),
    ordered("use-after-free", "{freergn x}; println(!r)", "println(!r); {freergn x}"),
    ordered("double-free", "freergn r; {freergn x}", "{freergn x}"),
    ordered("double-free", "{freergn x}; freergn r", "{freergn x}"),
    sized("4", "5", "{(1, 2) at x}; 3 at r"),
    sized("4", "5", "3 at r; {freergn split [2] x}"),
    sized("n + 3", "n + 4", "{array(n, 0) at x}; 3 at r"),
    sized("2 * n + 2", "2 * n + 3", "3 at r; {for i in 0 .. n do (i, i) at x done}"),
    sized("2 * n + 2", "2 * n + 3", "{countdown(n, x)}; 3 at r"),
    sized("3", "4", "let other = newrgn [9] in {if fits [2] at other then ((1, 2) at x; ())}; freergn other"),
    Violation {
        code: "region-overflow",
        broken: ("5", "{while fits [1] at x do 1 at x done}; 3 at r"),
        twin: ("5", "3 at r; {while fits [1] at x do 1 at x done}"),
    },
    Violation {
        code: "region-overflow",
        broken: ("5", "while fits [1] at r do {(1, 2) at x} done"),
        twin: ("5", "while fits [2] at r do {(1, 2) at x} done"),
    },
    Violation {
        code: "region-overflow",
        broken: ("5", "{if fits [3] at x then (1 [3] at x; ())}; 3 at r"),
        twin: ("5", "3 at r; {if fits [3] at x then (1 [3] at x; ())}"),
    },
];

const fn ordered(code: &'static str, broken: &'static str, twin: &'static str) -> Violation {
    Violation { code, broken: (ROOMY, broken), twin: (ROOMY, twin) }
}

/// The handle and the cell take two units before the steps.
const fn sized(too_small: &'static str, enough: &'static str, steps: &'static str) -> Violation {
    Violation { code: "region-overflow", broken: (too_small, steps), twin: (enough, steps) }
}

struct Carrier<'a> {
    maker: &'a str,
    alias: &'a str,
    action: &'a str,
    frame: &'a str,
}

const PLAIN: Carrier = Carrier { maker: "ref 1 at newrgn [SIZE]", alias: "r", action: "STEP", frame: "STEPS" };

impl Carrier<'_> {
    fn program(&self, (size, steps): (&str, &str)) -> String {
        let (before, rest) = steps.split_once('{').unwrap();
        let (step, after) = rest.split_once('}').unwrap();
        let (made, carried) = (self.maker.replace("SIZE", size), self.action.replace("STEP", &format!("({step}; ())")));
        let start = format!("let n = read_int() in assert(n >= 0); let r = {made} in let x = {} in", self.alias);
        let steps = self.frame.replace("STEPS", &format!("{before}({carried}){after}; ()"));
        format!("{DECLARATIONS}\nfun main() =\n  {start}\n  {steps}")
    }
}

fn complaints(code: &str, broken: &str, twin: &str) -> Vec<String> {
    let folder = Folder::with(broken);
    folder.write("twin.spg", twin);
    folder.write("input", "3");
    let unexpected = |(command, text, exit, wanted): (&str, &str, i32, String)| {
        let ending = folder.run(folder.command(command).stdin(std::fs::File::open(folder.path("input")).unwrap()));
        let main = text.split_once("fun main() =").unwrap().1;
        let is_expected = ending.code == Some(exit) && ending.stderr.contains(&wanted);
        (!is_expected).then(|| format!("`{command}` should exit with {exit} {wanted}:{main}\n{:.200}", ending.stderr))
    };
    let runs = [
        ("check prog.spg", broken, 1, format!("error[{code}]")),
        ("interp --unchecked prog.spg", broken, 71, format!("fault: {code}")),
        ("interp twin.spg", twin, 0, String::new()),
    ];
    runs.into_iter().filter_map(unexpected).collect()
}

fn cross<'a>(carriers: impl Iterator<Item = Carrier<'a>>) {
    let mut all = Vec::new();
    for carrier in carriers {
        for Violation { code, broken, twin } in VIOLATIONS {
            all.extend(complaints(code, &carrier.program(broken), &carrier.program(twin)));
        }
    }
    assert!(all.is_empty(), "{} wrong:\n{}", all.len(), all.join("\n\n"));
}

#[test]
fn wherever_the_region_comes_from() {
    cross(MAKERS.iter().map(|maker| Carrier { maker, ..PLAIN }));
}

#[test]
fn however_it_gets_a_second_name() {
    cross(ALIASES.iter().map(|alias| Carrier { alias, ..PLAIN }));
}

#[test]
fn whatever_carries_the_effect() {
    cross(ACTIONS.iter().map(|action| Carrier { action, ..PLAIN }));
}

#[test]
fn when_two_parameters_are_one_region() {
    cross(FRAMES.iter().map(|frame| Carrier { frame, ..PLAIN }));
}

#[test]
fn with_all_three_at_once() {
    let all = ACTIONS.iter().zip(ALIASES.iter().cycle()).zip(MAKERS.iter().cycle());
    cross(all.map(|((action, alias), maker)| Carrier { maker, alias, action, ..PLAIN }));
}

#[test]
fn glob_is_never_freed() {
    let aliases = ALIASES.iter().map(|alias| Carrier { alias, ..PLAIN });
    for carrier in aliases.chain(ACTIONS.iter().map(|action| Carrier { action, ..PLAIN })) {
        let steps = (ROOMY, "{freergn x}");
        let broken = Carrier { maker: "ref 1 at glob", ..carrier }.program(steps);
        assert_eq!(complaints("free-global", &broken, &carrier.program(steps)), [""; 0]);
    }
}

#[test]
fn promises_are_kept_inside_every_construct() {
    for action in ACTIONS {
        for (code, broken, twin) in [
            ("value-too-big", "{array(n, 0) [n] at x}", "{array(n, 0) [n + 1] at x}"),
            ("precondition", "{if n <= 3 then small(n)}", "{if n < 3 then small(n)}"),
        ] {
            let [broken, twin] = [broken, twin].map(|steps| Carrier { action, ..PLAIN }.program((ROOMY, steps)));
            assert_eq!(complaints(code, &broken, &twin), [""; 0]);
        }
    }
}
