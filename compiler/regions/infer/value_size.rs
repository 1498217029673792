//! The sizes of arrays and copies, which depend on lengths (rule S1).

use crate::base::data::Head;
use crate::base::limits;
use crate::facts::Value;
use crate::ir::demand::Quantity;
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{Form, Program, TypeId, Types, units};
use crate::logic::{CutOff, Poly, Size};

/// `None` is a length that nothing is known of.
fn array_size(types: &Types, ty: TypeId, length: Option<Poly>) -> Size {
    let bytes = i128::from(units::element_bytes(types, types.args(ty)[0]));
    Size::of(length.map(|length| length.natural().scaled(bytes).plus(7).floor_div(8).plus(1)).as_ref())
}

pub fn form_size(program: &Program, form: &Form, operands: &[Value]) -> Size {
    let types = &program.types;
    let fixed = Size::units(units::fixed_part(program, form));
    let arrays =
        form.filled_arrays().into_iter().map(|(ty, length)| array_size(types, ty, operands[length].number(types)));
    arrays.fold(fixed, |sum, array| &sum + &array)
}

/// The most that a copy puts in its region for a boxed value: in units, or in objects.
pub fn copy_size(types: &Types, ty: TypeId, value: &Value, quantity: Quantity) -> Size {
    Copying { types, quantity, parts_left: limits::COPIED_PARTS }.part(ty, value, &Ownership::ROOT)
}

struct Copying<'a> {
    types: &'a Types,
    quantity: Quantity,
    parts_left: usize,
}

impl Copying<'_> {
    fn object(&self, units: Size) -> Size {
        if self.quantity == Quantity::Objects { Size::units(1) } else { units }
    }

    /// Beyond the part's own width.
    fn part(&mut self, ty: TypeId, value: &Value, ownership: &Ownership) -> Size {
        let types = self.types;
        self.parts_left = self.parts_left.saturating_sub(1);
        if !ownership.reaches_home() || (types.is_boxed(ty) && ownership.place != Owner::Home) {
            return Size::ZERO;
        }
        if types.declaration(ty).is_some_and(|data| data.is_recursive) {
            return Size::omega();
        }
        if self.parts_left == 0 {
            return Size::omega().rounded_by(Some(CutOff::CopiedParts));
        }
        if let (head @ (Head::Ref | Head::Array), &[content]) = (types.head(ty), types.args(ty)) {
            let each = self.part(content, &Value::Anything, &ownership.arg(0));
            if head == Head::Ref {
                return &self.object(Size::units(types.width(content))) + &each;
            }
            let length = value.number(types);
            return &(&Size::of(length.as_ref()) * &each) + &self.object(array_size(types, ty, length));
        }
        let mut most = Size::ZERO;
        for tag in 0..types.constructors(ty).len() {
            most = most.larger(&self.constructor(ty, tag, value, ownership));
        }
        most
    }

    fn constructor(&mut self, ty: TypeId, tag: usize, value: &Value, ownership: &Ownership) -> Size {
        let types = self.types;
        let mut sum =
            if types.is_boxed(ty) { self.object(Size::units(units::constructor(types, ty, tag))) } else { Size::ZERO };
        for (index, &field) in types.constructors(ty)[tag].iter().enumerate() {
            sum = &sum + &self.part(field, &value.part(types, tag, index), &ownership.field(types, ty, tag, index));
        }
        sum
    }
}
