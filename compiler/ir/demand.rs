//! How much each region can be asked to hold, as the checker has worked it out for the back end.

use crate::base::Span;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Quantity {
    /// The units that a `newrgn` or `split` asks for.
    Size,
    /// The units that its region is charged, other than by splits.
    Content,
    /// The objects that a `copy` makes.
    Objects,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Gauge {
    pub site: Span,
    pub quantity: Quantity,
    /// Some of the calls that are under way when the site is reached.
    pub calls: Vec<Span>,
}

/// Why a quantity has no bound.
#[derive(Clone, Copy, Default)]
pub struct Excess {
    pub allocation: Option<Span>,
    /// The loop or the call that repeats it.
    pub repeated_by: Option<Span>,
}

pub type Reading = Result<u64, Excess>;

pub struct Demands {
    /// Whenever a site is reached, one of its gauges is for calls that are all under way, and holds.
    pub gauges: Vec<(Gauge, Reading)>,
    pub glob: Reading,
}
