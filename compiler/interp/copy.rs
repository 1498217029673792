//! `copy`: an object and all that its type puts in its region, with sharing and cycles kept.

use super::Step;
use super::allocate::CELLS_PER_STEP;
use super::machine::Machine;
use super::store::{make_room, out_of_memory};
use super::value::{Data, RegionName, Value};
use crate::base::HashMap;
use crate::base::data::Head;
use crate::base::memory::fallibly;
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{Amount, FunctionId, TypeId};

struct Copying {
    target: RegionName,
    size: u64,
    copies: HashMap<(RegionName, usize, Ownership), Value>,
    /// Copies whose cells still point at the originals.
    unfinished: Vec<(Value, TypeId, Ownership)>,
}

impl Machine<'_> {
    pub fn copy(&mut self, ty: TypeId, declared: Option<Amount>) -> Step<Value> {
        let (target, value) = (self.read()?.region, self.read()?);
        if !self.program.types.is_boxed(ty) {
            let size = self.width(ty);
            self.pay(target, size, declared)?;
            return Ok(Value { region: target, ..value });
        }
        let mut copying = Copying { target, size: 0, copies: HashMap::default(), unfinished: Vec::new() };
        let copy = self.relocate(&value, ty, &Ownership::ROOT, &mut copying)?;
        while let Some((object, ty, ownership)) = copying.unfinished.pop() {
            for (index, ty, ownership) in self.owned_cells(&object, ty, &ownership)? {
                let old = self.store.parts(&object)?[index].clone();
                self.store.cells_mut(&object)?[index] = self.relocate(&old, ty, &ownership, &mut copying)?;
            }
        }
        self.pay(target, copying.size, declared)?;
        Ok(copy)
    }

    /// The cells of an object that lead to more objects to copy.
    fn owned_cells(&self, object: &Value, ty: TypeId, ownership: &Ownership) -> Step<Vec<(usize, TypeId, Ownership)>> {
        let types = &self.program.types;
        let content = |index: usize| (index, types.args(ty)[0], ownership.arg(0));
        let mut cells: Vec<(usize, TypeId, Ownership)> = match types.head(ty) {
            Head::Ref => vec![content(0)],
            Head::Array if ownership.arg(0).reaches_home() => {
                (1..=self.store.elements(object)?.len()).map(content).collect()
            }
            Head::Data(_) => (types.constructors(ty)[object.tag()].iter().enumerate())
                .map(|(index, &field)| (index, field, ownership.field(types, ty, object.tag(), index)))
                .collect(),
            _ => Vec::new(),
        };
        cells.retain(|(_, _, ownership)| ownership.reaches_home());
        Ok(cells)
    }

    fn relocate(&mut self, value: &Value, ty: TypeId, ownership: &Ownership, copying: &mut Copying) -> Step<Value> {
        let types = &self.program.types;
        let region = if ownership.place == Owner::Home { copying.target } else { value.region };
        let data = match &value.data {
            _ if types.is_boxed(ty) && ownership.place == Owner::Home => {
                return self.copy_object(value, ty, ownership.for_copy(), copying);
            }
            Data::Flat(_, parts) if ownership.reaches_home() => {
                let tag = value.tag();
                let parts =
                    parts.iter().zip(&types.constructors(ty)[tag]).enumerate().map(|(index, (part, &field))| {
                        self.relocate(part, field, &ownership.field(types, ty, tag, index), copying)
                    });
                Value::flat(tag, parts.collect::<Step<_>>()?).data
            }
            data => data.clone(),
        };
        Ok(Value { region, data })
    }

    fn copy_object(&mut self, value: &Value, ty: TypeId, ownership: Ownership, copying: &mut Copying) -> Step<Value> {
        let key = if let Data::Cells { start, .. } = value.data {
            Some((value.region, start, ownership.clone()))
        } else {
            None
        };
        if let Some(copy) = key.as_ref().and_then(|key| copying.copies.get(key)) {
            return Ok(copy.clone());
        }
        let (program, tag) = (self.program, value.tag());
        let (count, size) = match program.types.head(ty) {
            Head::Ref => (1, self.width(program.types.args(ty)[0])),
            Head::Array => {
                let length = self.store.elements(value)?.len();
                (1 + length, self.array_size(ty, length as u64))
            }
            Head::Function => match program.functions[FunctionId::new(tag)].site {
                Some(site) => (program.sites[site].captures.len(), self.closure_size(site)),
                None => (0, 1),
            },
            _ => (program.types.constructors(ty)[tag].len(), self.constructor_size(ty, tag)),
        };
        self.spend(count as u64 / CELLS_PER_STEP)?;
        let mut cells = Vec::new();
        let reserved = make_room(&mut cells, count).and(make_room(&mut copying.unfinished, 1));
        reserved.and(fallibly(|| copying.copies.try_reserve(1))).map_err(out_of_memory)?;
        cells.extend_from_slice(&self.store.parts(value)?[..count]);
        let copy = self.store.put(copying.target, tag, count, cells.into_iter())?;
        copying.size += size;
        copying.copies.extend(key.map(|key| (key, copy.clone())));
        copying.unfinished.push((copy.clone(), ty, ownership));
        Ok(copy)
    }
}
