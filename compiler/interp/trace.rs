//! What a run does to its regions, as `--trace` lists it.

use crate::base::Span;
use crate::ir::Amount;
use std::fmt;

/// Is told each region event.
pub type Tracer<'a> = &'a mut dyn FnMut(Span, Event);

/// Counts the regions of a run, from `glob`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct RegionNumber(pub u64);

#[derive(Clone, Copy)]
pub enum Event {
    Fresh { region: RegionNumber, size: Amount },
    Split { parent: RegionNumber, size: Amount, region: RegionNumber },
    Alloc { size: Amount, region: RegionNumber },
    Free { region: RegionNumber },
}

impl fmt::Display for RegionNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0 == 0 { f.write_str("glob") } else { write!(f, "ρ{}", self.0) }
    }
}

impl fmt::Display for Event {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Event::Fresh { region, size } => write!(f, "fresh {region} {size}"),
            Event::Split { parent, size, region } => write!(f, "split {parent} {size} {region}"),
            Event::Alloc { size, region } => write!(f, "alloc {size} {region}"),
            Event::Free { region } => write!(f, "free {region}"),
        }
    }
}
