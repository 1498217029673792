//! The sizes of arrays and copies, which depend on lengths (rule S1).

use crate::base::data::Head;
use crate::facts::Value;
use crate::ir::demand::Quantity;
use crate::ir::ownership::{Owner, Ownership};
use crate::ir::{Form, Program, TypeId, Types, units};
use crate::logic::{Poly, Size};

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

/// The most that a copy puts in its region for a value, beyond the value's width: in units, or in objects.
pub fn copy_size(
    types: &Types,
    ty: TypeId,
    value: &Value,
    ownership: &Ownership,
    quantity: Quantity,
    steps: &mut u32,
) -> Size {
    let object = |units: Size| if quantity == Quantity::Objects { Size::units(1) } else { units };
    *steps = steps.saturating_sub(1);
    let is_boxed = types.is_boxed(ty);
    if !ownership.reaches_home() || (is_boxed && ownership.place != Owner::Home) {
        return Size::ZERO;
    }
    if *steps == 0 || types.declaration(ty).is_some_and(|data| data.is_recursive) {
        return Size::omega();
    }
    if let (head @ (Head::Ref | Head::Array), &[content]) = (types.head(ty), types.args(ty)) {
        let each = copy_size(types, content, &Value::Anything, &ownership.arg(0), quantity, steps);
        if head == Head::Ref {
            return &object(Size::units(types.width(content))) + &each;
        }
        let length = value.number(types);
        return &(&Size::of(length.as_ref()) * &each) + &object(array_size(types, ty, length));
    }
    let constructor = |(tag, fields): (usize, &Vec<TypeId>)| {
        let own = if is_boxed { object(Size::units(units::constructor(types, ty, tag))) } else { Size::ZERO };
        fields.iter().enumerate().fold(own, |sum, (index, &field)| {
            &sum + &copy_size(
                types,
                field,
                &value.part(types, tag, index),
                &ownership.field(types, ty, tag, index),
                quantity,
                steps,
            )
        })
    };
    types.constructors(ty).iter().enumerate().map(constructor).fold(Size::ZERO, |most, each| most.larger(&each))
}
