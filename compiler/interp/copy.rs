//! `copy`: an object and all that its type puts in its region, with sharing and cycles kept.

use super::Step;
use super::allocate::CELLS_PER_STEP;
use super::homes::PartId;
use super::machine::Machine;
use super::store::{make_room, out_of_memory};
use super::value::{Data, RegionName, Value};
use crate::base::HashMap;
use crate::base::data::Head;
use crate::base::memory::fallibly;
use crate::ir::{Amount, FunctionId, TypeId};

/// An object, and the way in which the copy has come to it.
#[derive(PartialEq, Eq, Hash)]
struct Original {
    region: RegionName,
    start: usize,
    part: PartId,
}

struct Copying {
    target: RegionName,
    size: u64,
    copies: HashMap<Original, Value>,
    /// Copies whose cells still point at the originals.
    unfinished: Vec<(Value, PartId)>,
}

struct Extent {
    cells: usize,
    units: u64,
}

impl Machine<'_> {
    pub fn copy(&mut self, ty: TypeId, declared: Option<Amount>) -> Step<Value> {
        let target = self.read()?.region;
        let value = self.read()?;
        if !self.program.types.is_boxed(ty) {
            let size = self.width(ty);
            self.pay(target, size, declared)?;
            return Ok(Value { region: target, ..value });
        }
        let mut copying = Copying { target, size: 0, copies: HashMap::default(), unfinished: Vec::new() };
        let whole = self.homes.whole(&self.program.types, ty);
        let copy = self.copy_object(&value, whole, &mut copying)?;
        while let Some((object, part)) = copying.unfinished.pop() {
            self.relocate_cells(&object, part, &mut copying)?;
        }
        self.pay(target, copying.size, declared)?;
        Ok(copy)
    }

    fn relocate_cells(&mut self, object: &Value, part: PartId, copying: &mut Copying) -> Step {
        let types = &self.program.types;
        match types.head(self.homes[part].ty) {
            Head::Ref => self.relocate_cell(object, 0, self.homes.content(part), copying)?,
            Head::Array if self.homes[self.homes.content(part)].leads_home => {
                for index in 1..=self.store.elements(object)?.len() {
                    self.relocate_cell(object, index, self.homes.content(part), copying)?;
                }
            }
            Head::Data(_) => {
                for (index, &field) in self.homes.fields(types, part, object.tag()).iter().enumerate() {
                    self.relocate_cell(object, index, field, copying)?;
                }
            }
            Head::Array | Head::Function | Head::Environment => {}
            Head::Unit | Head::Scalar(_) | Head::String | Head::Tuple | Head::Opaque(_) => unreachable!("it is boxed"),
        }
        Ok(())
    }

    fn relocate_cell(&mut self, object: &Value, index: usize, part: PartId, copying: &mut Copying) -> Step {
        let old = self.store.parts(object)?[index].clone();
        self.store.cells_mut(object)?[index] = self.relocate(old, part, copying)?;
        Ok(())
    }

    fn relocate(&mut self, value: Value, part: PartId, copying: &mut Copying) -> Step<Value> {
        let types = &self.program.types;
        let is_at_home = self.homes[part].is_at_home;
        if types.is_boxed(self.homes[part].ty) {
            return if is_at_home { self.copy_object(&value, part, copying) } else { Ok(value) };
        }
        let region = if is_at_home { copying.target } else { value.region };
        if value.flat_parts().is_empty() || !self.homes[part].leads_home {
            return Ok(Value { region, ..value });
        }
        let mut fields = Vec::new();
        for (old, &field) in value.flat_parts().iter().zip(self.homes.fields(types, part, value.tag()).iter()) {
            fields.push(self.relocate(old.clone(), field, copying)?);
        }
        Ok(Value { region, ..Value::flat(value.tag(), fields) })
    }

    fn extent(&mut self, object: &Value, ty: TypeId) -> Step<Extent> {
        let program = self.program;
        let tag = object.tag();
        Ok(match program.types.head(ty) {
            Head::Ref => Extent { cells: 1, units: self.width(program.types.args(ty)[0]) },
            Head::Array => {
                let length = self.store.elements(object)?.len();
                Extent { cells: 1 + length, units: self.array_size(ty, length as u64) }
            }
            Head::Function => match program.functions[FunctionId::new(tag)].site {
                Some(site) => Extent { cells: program.sites[site].captures.len(), units: self.closure_size(site) },
                None => Extent { cells: 0, units: 1 },
            },
            Head::Data(_) => {
                Extent { cells: program.types.constructors(ty)[tag].len(), units: self.constructor_size(ty, tag) }
            }
            Head::Unit | Head::Scalar(_) | Head::String | Head::Tuple | Head::Environment | Head::Opaque(_) => {
                unreachable!("it is boxed, and a program can name its type")
            }
        })
    }

    fn copy_object(&mut self, value: &Value, part: PartId, copying: &mut Copying) -> Step<Value> {
        let mut original = None;
        if let Data::Cells { start, .. } = value.data {
            original = Some(Original { region: value.region, start, part });
        }
        if let Some(copy) = original.as_ref().and_then(|original| copying.copies.get(original)) {
            return Ok(copy.clone());
        }
        let extent = self.extent(value, self.homes[part].ty)?;
        self.spend(extent.cells as u64 / CELLS_PER_STEP)?;
        let mut cells = Vec::new();
        let reserved = make_room(&mut cells, extent.cells).and(make_room(&mut copying.unfinished, 1));
        reserved.and(fallibly(|| copying.copies.try_reserve(1))).map_err(out_of_memory)?;
        cells.extend_from_slice(&self.store.parts(value)?[..extent.cells]);
        let copy = self.store.put(copying.target, value.tag(), extent.cells, cells.into_iter())?;
        copying.size += extent.units;
        if let Some(original) = original {
            copying.copies.insert(original, copy.clone());
        }
        copying.unfinished.push((copy.clone(), part));
        Ok(copy)
    }
}
