//! What generated code charges. A size is written as a hole, and filled in once all that it must hold is known.

use super::Generator;
use super::model::Region;
use super::poly::{INPUTS, Poly, Precision};
use crate::fuzz::construct::Construct;

/// The most that `n` and `m` are in a program that says so.
pub const LARGEST_INPUT: u64 = 5;
/// A region that would need more is made unbounded.
const LARGEST_SIZE: u64 = 20_000;
/// Stands before and after the number of a hole in the text.
const HOLE: char = '\u{1}';

/// `None` is an amount without a bound.
#[derive(Clone)]
pub enum Cost {
    Charge(Region, Option<Poly>),
    Split {
        parent: Region,
        child: Region,
    },
    Call(usize),
    Row(Vec<Cost>),
    Either(Vec<Cost>),
    Times(Option<Poly>, Box<Cost>),
    /// A `fits` pays for what this charges the region, and may leave it full.
    Fitted(Region, Box<Cost>),
    /// A `spends` makes the first count for the region. For all others the second does.
    Declared(Region, Box<[Cost; 2]>),
}

#[derive(Default)]
pub struct Budget {
    /// That of the trip or call which makes it, if it is made in one.
    pub cost: Option<Cost>,
    /// The regions that it goes on as, after a merge or a return.
    pub heirs: Vec<Region>,
    pub hole: Option<usize>,
    pub is_on_stack: bool,
}

pub enum Need {
    /// With more room for a `fits` to find, if there is one, and the text of a part that is paid for apart.
    Region {
        region: Region,
        spare: u64,
        reserved: String,
    },
    Demand(Region, Cost),
    Exactly(Poly),
    Unbounded,
}

pub struct Hole {
    need: Need,
    is_symbolic: bool,
    /// Which of its factors is one too small.
    short: Option<usize>,
    /// It takes what has no bound to happen this often, and a full region to have room.
    hope: Option<u64>,
}

#[derive(Clone)]
struct Demand {
    units: Option<Poly>,
    fills: bool,
}

impl Demand {
    fn of(units: Option<Poly>) -> Demand {
        Demand { units, fills: false }
    }

    fn is_zero(&self) -> bool {
        self.units.as_ref().is_some_and(Poly::is_zero)
    }

    fn then(self, next: Demand, hope: Option<u64>) -> Demand {
        let has_room = !self.fills || next.is_zero() || hope.is_some();
        let units = self.units.zip(next.units).filter(|_| has_room).map(|(a, b)| a.plus(&b));
        Demand { units, fills: self.fills || next.fills }
    }

    fn worst(all: impl Iterator<Item = Demand>) -> Demand {
        all.fold(Demand::of(Some(0.into())), |a, b| Demand {
            units: a.units.zip(b.units).map(|(a, b)| a.covering(&b)),
            fills: a.fills || b.fills,
        })
    }
}

impl Generator {
    pub(super) fn hole(&mut self, need: Need, is_symbolic: bool) -> String {
        if is_symbolic {
            self.mention_inputs();
        }
        if let Need::Region { region, .. } = need {
            self.budgets[region].hole = Some(self.holes.len());
        }
        self.holes.push(Hole { need, is_symbolic, short: None, hope: None });
        format!("{HOLE}{}{HOLE}", self.holes.len() - 1)
    }

    fn demand(&self, cost: &Cost, region: Region, hope: Option<u64>) -> Demand {
        let each = |cost: &Cost| self.demand(cost, region, hope);
        let nothing = || Demand::of(Some(0.into()));
        let hoped = |amount: &Option<Poly>| amount.clone().or(hope.map(Poly::from));
        match cost {
            Cost::Charge(charged, units) if *charged == region => Demand::of(hoped(units)),
            Cost::Split { parent, child } if *parent == region => {
                Demand::of(hoped(&self.budgets[*child].hole.and_then(|hole| self.size(&self.holes[hole]))))
            }
            Cost::Charge(..) | Cost::Split { .. } => nothing(),
            Cost::Call(function) => Demand::worst(self.types.functions[*function].costs.iter().map(each)),
            Cost::Row(costs) => costs.iter().map(each).fold(nothing(), |a, b| a.then(b, hope)),
            Cost::Either(costs) => Demand::worst(costs.iter().map(each)),
            Cost::Times(count, cost) => match each(cost) {
                once if once.is_zero() => once,
                Demand { units, fills } => {
                    let units = units.filter(|_| !fills || hope.is_some()).zip(hoped(count));
                    Demand { units: units.map(|(units, count)| units.times(&count)), fills }
                }
            },
            Cost::Fitted(fitted, _) if *fitted == region => Demand { fills: true, ..nothing() },
            Cost::Fitted(_, cost) => each(cost),
            Cost::Declared(declared, costs) => each(&costs[usize::from(*declared != region)]),
        }
    }

    fn lifelong_demand(&self, region: Region, hope: Option<u64>) -> Demand {
        let budget = &self.budgets[region];
        let later = Demand::worst(budget.heirs.iter().map(|&heir| self.lifelong_demand(heir, hope)));
        let own = budget.cost.as_ref().map(|cost| self.demand(cost, region, hope));
        own.expect("the end of `main` settles all regions").then(later, hope)
    }

    fn size(&self, hole: &Hole) -> Option<Poly> {
        let units = match &hole.need {
            Need::Region { region, spare, .. } => {
                let demand = self.lifelong_demand(*region, hole.hope);
                demand.units?.plus(&(1 + if demand.fills { *spare } else { 0 }).into())
            }
            Need::Demand(region, cost) => self.demand(cost, *region, hole.hope).units?,
            Need::Exactly(units) => units.clone(),
            Need::Unbounded => return None,
        };
        let largest =
            Some(units.value_at(LARGEST_INPUT)).filter(|&most| most <= LARGEST_SIZE && units.degree() <= 2)?;
        let units = match units.degree() {
            _ if hole.is_symbolic => units,
            0 => units,
            1 if self.has_bounded_inputs && units.precision < Precision::Unprovable => largest.into(),
            _ => units.value_at(hole.hope?).into(),
        };
        Some(hole.short.map_or(units.clone(), |which| units.short(which)))
    }

    /// Makes one size too small, if the program is still to get a near miss.
    pub(super) fn miss_a_size(&mut self) {
        let is_hopeful = self.misses.kind == Some(Construct::HopefulSize);
        let holes: Vec<(usize, Option<Poly>)> = self.holes.iter().map(|hole| self.size(hole)).enumerate().collect();
        let is_candidate = |(index, size): &(usize, Option<Poly>)| match size {
            Some(size) => !is_hopeful && size.value_at(1) > 1,
            None => is_hopeful && !matches!(self.holes[*index].need, Need::Unbounded),
        };
        let candidates: Vec<usize> = holes.into_iter().filter(is_candidate).map(|(index, _)| index).collect();
        if self.misses.left == 0 || candidates.is_empty() {
            return;
        }
        let hole = &mut self.holes[self.choices.one_of(&candidates)];
        let number = self.choices.below(4);
        (hole.hope, hole.short) = if is_hopeful { (Some(1 + number as u64), None) } else { (None, Some(number)) };
        self.commit_miss(if is_hopeful { Construct::HopefulSize } else { Construct::ShortSize });
    }

    pub(super) fn fill_holes(&mut self, text: &str) -> String {
        let mut piece = |(index, piece): (usize, &str)| {
            let Some(hole) = piece.parse::<usize>().ok().filter(|_| index % 2 == 1) else { return piece.to_owned() };
            let size = self.size(&self.holes[hole]);
            if let Some(size) = &size {
                self.subtle_unless(size.precision < Precision::Unprovable);
                self.note(if size.degree() > 0 { Construct::SymbolicSize } else { Construct::ConstantSize });
            }
            match (&self.holes[hole].need, size.map(|size| size.written(INPUTS))) {
                (Need::Region { reserved, .. }, Some(size)) => format!(" [{reserved}{size}]"),
                (Need::Region { .. } | Need::Unbounded, None) => String::new(),
                (_, size) => size.unwrap_or_else(|| "omega".to_owned()),
            }
        };
        text.split(HOLE).enumerate().map(&mut piece).collect()
    }
}
