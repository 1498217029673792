//! Every limit of the solver and of sizes. Past one the checker knows less, and may refuse a safe program. So whatever
//! is weakened carries a `CutOff` that names the limit, and the error that it leads to says so.
//!
//! A `Size` that is rounded up carries it, and so does an `Unknown` of which something is forgotten. A `Verdict` takes
//! it from those that its question involves.

use crate::base::limits::{BUDGETS_PER_SITE, COPIED_PARTS, GUARDS_KEPT, GUARDS_TRIED, JOINED_BRANCHES, JOINED_WEIGHT};
use crate::base::limits::{PATHS, REFILLS};

/// Inequalities that the solver may derive for one question.
pub const SOLVER_STEPS: usize = 200_000;
/// For a first try that has a second behind it, for one bound, and for what facts tell of some of their unknowns.
pub const FIRST_TRY_STEPS: usize = SOLVER_STEPS / 10;
pub const BOUND_STEPS: usize = SOLVER_STEPS / 4;
pub const CONSEQUENCE_STEPS: usize = SOLVER_STEPS / 100;
/// How often a search for an integer point may cut the space in two, on one path.
pub const INTEGER_CUTS: u32 = 10;
/// How many inequalities are multiplied with each other, and up to which degree.
pub const MULTIPLIED_FACTS: usize = 40;
pub const MULTIPLIED_DEGREE: usize = 4;

/// A polynomial with more atoms, or with a coefficient this large, becomes an unknown of its own.
pub const POLY_WEIGHT: usize = 1_000;
pub const COEFFICIENT: i128 = 1 << 120;

/// A longer list of facts keeps its oldest and its newest quarter.
pub const FACTS: usize = 256;
/// One list is only seen to include another if no more than this many of the other's facts are outside their common part.
pub const COMPARED_FACTS: usize = 8;
/// The facts that one bound draws on.
pub const BOUND_FACTS: usize = 32;
/// The facts of a product that a function's summary keeps.
pub const SUMMARY_FACTS: usize = 12;

/// How many times one path of the search for a bound splits cases.
pub const BOUND_SPLITS: u32 = 6;
/// Of several bounds that all hold, this many are kept.
pub const BOUNDS_KEPT: usize = 3;
/// The most products that are bounded together, as `k` and `n - k` must be.
pub const PRODUCTS_TOGETHER: usize = 6;
/// The most ways to add up a size that are tried one by one: to see if it fits, what it leaves, and for its bound.
pub const SUMS_TO_FIT: usize = 200;
pub const SUMS_TO_LEAVE: usize = 20;
pub const SUMS_TO_BOUND: usize = 16;

/// A heavier size is loosened. A sum over many unknowns is long but not intricate, so it may have the second for each.
pub const EXACT_WEIGHT: usize = 64;
pub const WEIGHT_PER_UNKNOWN: usize = 8;
/// A size that is still heavier after that is `omega`.
pub const SIZE_WEIGHT: usize = 400;
/// So is a multiplication that would give more products.
pub const SIZE_PRODUCTS: usize = 2_000;

/// The limit that has made an answer weaker than it could be.
#[derive(Clone, Copy, PartialEq, Debug)]
pub enum CutOff {
    SolverSteps,
    IntegerCuts,
    MultipliedFacts,
    LongExpression,
    LargeNumber,
    Facts,
    BoundFacts,
    Bounds,
    SummaryFacts,
    Cases,
    IntricateSize,
    Branches,
    Paths,
    Refills,
    Budgets,
    CopiedParts,
    Guards,
    Rounds,
}

impl CutOff {
    /// For the error that it has led to.
    pub fn note(self) -> String {
        format!("the checker met a limit, so the program may be right: {}", self.sentence())
    }

    fn sentence(self) -> String {
        match self {
            CutOff::SolverSteps => "the solver ran out of steps".to_owned(),
            CutOff::IntegerCuts => format!("the solver gave up its search for whole numbers after {INTEGER_CUTS} cuts"),
            CutOff::MultipliedFacts => {
                format!("it multiplies at most {MULTIPLIED_FACTS} facts, for products of {MULTIPLIED_DEGREE} factors")
            }
            CutOff::LongExpression => format!("it does not follow an expression of more than {POLY_WEIGHT} terms"),
            CutOff::LargeNumber => format!("it does not compute with numbers past 2^{}", COEFFICIENT.ilog2()),
            CutOff::Facts => format!("it keeps {FACTS} facts at a point, and has forgotten some about these numbers"),
            CutOff::BoundFacts => format!("it bounds a number by at most {BOUND_FACTS} facts"),
            CutOff::Bounds => format!("it keeps at most {BOUNDS_KEPT} upper bounds of one number"),
            CutOff::SummaryFacts => format!("a caller sees at most {SUMMARY_FACTS} of the conditions on a charge"),
            CutOff::Cases => "there are too many cases to try one by one".to_owned(),
            CutOff::IntricateSize => "a size had too many terms, and was rounded up".to_owned(),
            CutOff::Branches => format!(
                "it forgets what more than {JOINED_BRANCHES} branches tell, or conditions of more than {JOINED_WEIGHT} terms"
            ),
            CutOff::Paths => {
                format!("it keeps {PATHS} paths apart, and has taken the dearest parts of several for one")
            }
            CutOff::Refills => format!("it remembers the last {REFILLS} `fits` tests on a path"),
            CutOff::Budgets => {
                format!("it keeps {BUDGETS_PER_SITE} ways apart in which one region may be made and merged")
            }
            CutOff::CopiedParts => format!("it adds up at most {COPIED_PARTS} parts of a copy"),
            CutOff::Guards => {
                format!("it tries {GUARDS_TRIED} numbers as the guard of a recursion, and keeps {GUARDS_KEPT}")
            }
            CutOff::Rounds => "the sizes of a recursion did not settle, and were rounded up to constants".to_owned(),
        }
    }
}
