//! The elements of arrays and strings.

use super::store::Store;
use super::value::{Data, Value};
use super::{Step, trap};

#[inline]
pub fn checked_index(index: i64, length: usize) -> Step<usize> {
    match usize::try_from(index) {
        Ok(index) if index < length => Ok(index),
        _ => out_of_bounds(index, length),
    }
}

#[cold]
fn out_of_bounds(index: i64, length: usize) -> Step<usize> {
    trap(format!("out-of-bounds: index {index}, length {length}"))
}

pub fn length(store: &Store, sequence: &Value) -> Step<usize> {
    if let Data::String(text) = &store.read(sequence)?.data {
        return Ok(text.len());
    }
    Ok(store.elements(sequence)?.len())
}

#[inline(always)]
pub fn element(store: &Store, sequence: &Value, index: &Value) -> Step<Value> {
    let index = store.read(index)?.bits();
    if let Data::String(text) = &sequence.data {
        store.touch(sequence.region)?;
        return Ok(Value::int(text[checked_index(index, text.len())?].into()));
    }
    let elements = store.elements(sequence)?;
    Ok(elements[checked_index(index, elements.len())?].clone())
}

#[inline(always)]
pub fn element_mut<'s>(store: &'s mut Store, array: &Value, index: &Value) -> Step<&'s mut Value> {
    let index = store.read(index)?.bits();
    let cells = store.cells_mut(array)?;
    let index = checked_index(index, cells[0].bits() as usize)?;
    Ok(&mut cells[1 + index])
}
