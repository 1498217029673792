//! The paper's two-level store: regions, each with a size and its cells.

use super::trace::{Event, RegionNumber, Tracer};
use super::value::{Data, RegionName, Value};
use super::{Step, Stop, fault};
use crate::base::memory::fallibly;
use crate::base::{Code, Span};
use crate::ir::Amount;
use std::collections::TryReserveError;

struct Region {
    /// Moves on when the region is freed, which leaves all its values dangling.
    generation: u32,
    /// Counts the regions of the run, for messages.
    number: u64,
    capacity: Amount,
    used: u64,
    /// The global region, or that of a closure on the stack.
    pinned: bool,
    cells: Vec<Value>,
}

pub struct Store<'a> {
    regions: Vec<Region>,
    vacant: Vec<u32>,
    made: u64,
    tracer: Option<Tracer<'a>>,
}

pub fn out_of_memory<T>(_: T) -> Box<Stop> {
    Box::new(Stop::Exhausted("out-of-memory"))
}

/// Near the end of memory it grows by less than double.
#[inline]
pub fn make_room<T>(items: &mut Vec<T>, count: usize) -> Result<(), TryReserveError> {
    if items.capacity() - items.len() >= count {
        return Ok(());
    }
    fallibly(|| items.try_reserve(count).or_else(|_| items.try_reserve_exact(count.max(items.len() / 16))))
}

impl<'a> Store<'a> {
    pub fn new(tracer: Option<Tracer<'a>>) -> Store<'a> {
        let glob =
            Region { generation: 0, number: 0, capacity: Amount::Omega, used: 0, pinned: true, cells: Vec::new() };
        Store { regions: vec![glob], vacant: Vec::new(), made: 0, tracer }
    }

    fn region(&mut self, name: RegionName) -> &mut Region {
        &mut self.regions[name.slot as usize]
    }

    fn number(&self, name: RegionName) -> RegionNumber {
        RegionNumber(self.regions[name.slot as usize].number)
    }

    fn trace(&mut self, span: Span, event: impl FnOnce(&Self) -> Event) {
        if let Some(tracer) = self.tracer.take() {
            tracer(span, event(self));
            self.tracer = Some(tracer);
        }
    }

    fn is_live(&self, name: RegionName) -> bool {
        self.regions[name.slot as usize].generation == name.generation
    }

    #[inline]
    pub fn touch(&self, name: RegionName) -> Step {
        if name.slot == 0 || self.is_live(name) { Ok(()) } else { Err(dangling()) }
    }

    #[inline]
    pub fn read<'v>(&self, value: &'v Value) -> Step<&'v Value> {
        self.touch(value.region).map(|()| value)
    }

    fn open(&mut self, capacity: Amount, pinned: bool) -> Step<RegionName> {
        if let Amount::Units(units @ 1_000_000..) = capacity {
            // A bounded region has its memory from the start, so the machine must be able to supply it.
            let mut probe = Vec::<u64>::new();
            let units = usize::try_from(units).map_err(out_of_memory)?;
            fallibly(|| probe.try_reserve_exact(units)).map_err(out_of_memory)?;
            std::hint::black_box(probe);
        }
        self.made += u64::from(!pinned);
        let mut region = Region { generation: 0, number: self.made, capacity, used: 0, pinned, cells: Vec::new() };
        let Some(slot) = self.vacant.pop() else {
            make_room(&mut self.regions, 1).map_err(out_of_memory)?;
            self.regions.push(region);
            return Ok(RegionName {
                slot: u32::try_from(self.regions.len() - 1).map_err(out_of_memory)?,
                generation: 0,
            });
        };
        region.generation = self.regions[slot as usize].generation;
        let name = RegionName { slot, generation: region.generation };
        *self.region(name) = region;
        Ok(name)
    }

    pub fn open_stack_region(&mut self) -> Step<RegionName> {
        self.open(Amount::Units(0), true)
    }

    /// `newrgn`, or `split` if there is a parent.
    pub fn fresh(&mut self, size: Amount, parent: Option<RegionName>, span: Span) -> Step<RegionName> {
        if let Some(parent) = parent {
            self.take(parent, size)?;
        }
        let name = self.open(size, false)?;
        self.trace(span, |store| match parent {
            Some(parent) => Event::Split { parent: store.number(parent), size, region: store.number(name) },
            None => Event::Fresh { region: store.number(name), size },
        });
        self.charge(name, Amount::Units(1), span)?;
        Ok(name)
    }

    fn take(&mut self, name: RegionName, size: Amount) -> Step {
        self.touch(name)?;
        let region = self.region(name);
        let Amount::Units(capacity) = region.capacity else { return Ok(()) };
        let room = capacity - region.used;
        match size {
            Amount::Units(units) if units <= room => region.used += units,
            Amount::Units(_) | Amount::Omega => {
                return fault(
                    Code::RegionOverflow,
                    format!("a charge of {size} meets a region with {room} of {capacity} units left"),
                );
            }
        }
        Ok(())
    }

    pub fn fits(&self, name: RegionName, size: Amount) -> bool {
        let region = &self.regions[name.slot as usize];
        size <= region.capacity.monus(Amount::Units(region.used))
    }

    pub fn charge(&mut self, name: RegionName, size: Amount, span: Span) -> Step {
        self.take(name, size)?;
        self.trace(span, |store| Event::Alloc { size, region: store.number(name) });
        Ok(())
    }

    pub fn free(&mut self, name: RegionName, span: Span) -> Step {
        if !self.is_live(name) {
            return fault(Code::DoubleFree, "the region has already been freed".to_owned());
        }
        if self.region(name).pinned {
            return fault(Code::FreeGlobal, "the region cannot be freed".to_owned());
        }
        self.trace(span, |store| Event::Free { region: store.number(name) });
        self.close(name);
        Ok(())
    }

    pub fn close(&mut self, name: RegionName) {
        let region = self.region(name);
        region.cells = Vec::new();
        region.generation += 1;
        // A slot whose generations have run out is never used again.
        if region.generation < u32::MAX {
            self.vacant.push(name.slot);
        }
    }

    /// Adds `count` cells to a live region.
    pub fn put(
        &mut self,
        name: RegionName,
        tag: usize,
        count: usize,
        cells: impl Iterator<Item = Value>,
    ) -> Step<Value> {
        if count == 0 {
            return Ok(Value { region: name, data: Data::Tag(tag as u32) });
        }
        let all = &mut self.region(name).cells;
        make_room(all, count).map_err(out_of_memory)?;
        let start = all.len();
        all.extend(cells);
        Ok(Value { region: name, data: Data::Cells { tag: tag as u32, start } })
    }

    /// A compound value's parts. Those of a boxed value run on into its neighbours'.
    #[inline]
    pub fn parts<'v>(&'v self, value: &'v Value) -> Step<&'v [Value]> {
        self.touch(value.region)?;
        if let Data::Cells { start, .. } = value.data {
            return Ok(&self.regions[value.region.slot as usize].cells[start..]);
        }
        Ok(value.flat_parts())
    }

    #[inline]
    pub fn cells_mut(&mut self, value: &Value) -> Step<&mut [Value]> {
        self.touch(value.region)?;
        Ok(&mut self.region(value.region).cells[value.start()..])
    }

    #[inline]
    pub fn elements<'v>(&'v self, array: &'v Value) -> Step<&'v [Value]> {
        let cells = self.parts(array)?;
        Ok(&cells[1..=cells[0].bits() as usize])
    }
}

#[cold]
fn dangling() -> Box<Stop> {
    Box::new(Stop::Fault(Code::UseAfterFree, "the region has been freed".to_owned()))
}
