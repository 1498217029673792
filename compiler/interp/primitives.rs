//! The predefined operations.

use super::arithmetic::{self, Number};
use super::machine::Machine;
use super::sequences::{checked_index, length};
use super::value::{Data, GLOB, Value};
use super::{Step, Stop, trap};
use crate::base::data::Head;
use crate::base::operator::Primitive;
use crate::base::scalar::{FloatType, Scalar};
use crate::ir::TypeId;
use std::cmp::Ordering;

impl Machine<'_> {
    /// `ty` is the type of the first operand.
    pub fn primitive(&mut self, op: Primitive, ty: TypeId) -> Step<Value> {
        let head = self.program.types.head(ty);
        Ok(match op {
            Primitive::Negate => self.number(head)?.negate()?,
            Primitive::BitNot => self.number(head)?.bit_not(),
            Primitive::Abs => self.number(head)?.abs()?,
            Primitive::Sqrt => arithmetic::float(self.number(head)?.to_float().sqrt()),
            Primitive::ToInt(to) => self.number(head)?.to_int(to)?,
            Primitive::ToFloat => arithmetic::float(self.number(head)?.to_float()),
            Primitive::Wrap(to) => self.number(head)?.wrap(to),
            Primitive::Not => Value::int(1 - self.read()?.bits()),
            Primitive::Min => self.first_unless(Ordering::Less, head)?,
            Primitive::Max => self.first_unless(Ordering::Greater, head)?,
            Primitive::Len => {
                let sequence = self.pop();
                Value::int(length(&self.store, &sequence)? as i64)
            }
            Primitive::Deref | Primitive::Assign | Primitive::Index | Primitive::SetIndex => {
                unreachable!("it has an instruction of its own")
            }
            Primitive::RegionOf => Value::handle(self.pop().region),
            Primitive::ReadInt => Value::int(self.console()?.read_int()?),
            Primitive::ReadByte => Value::int(self.console()?.take_if(|_| true)?.map_or(-1, i64::from)),
            Primitive::ArgCount => Value::int(self.console()?.args.len() as i64),
            Primitive::Arg => {
                let index = self.read()?.bits();
                let args = &self.console()?.args;
                Value::unplaced(Data::String(args[checked_index(index, args.len())?].clone().into()))
            }
            Primitive::Foreign(name) => return Err(Box::new(Stop::NeedsC(name))),
            Primitive::Gate(_) | Primitive::SetTail => unreachable!("no program that is interpreted has these"),
            Primitive::Exit => return Err(Box::new(Stop::Exit(self.read()?.bits() as u8))),
            Primitive::Free => {
                let region = self.pop().region;
                self.store.free(region, self.span())?;
                Value::UNIT
            }
            Primitive::Print { newline } => {
                let value = self.pop();
                self.print(&value, ty)?;
                self.console()?.write(if newline { b"\n" } else { b"" })?;
                Value::UNIT
            }
            Primitive::PrintFixed => {
                let digits = self.read()?.bits();
                let number = self.read()?.float();
                self.console()?.write_fixed(number, digits)?;
                Value::UNIT
            }
            Primitive::WriteByte => {
                let byte = self.read()?.bits() as u8;
                self.console()?.write(&[byte])?;
                Value::UNIT
            }
            Primitive::Assert => match self.read()?.bits() {
                0 => return trap("assertion"),
                _ => Value::UNIT,
            },
        })
    }

    fn number(&mut self, head: Head) -> Step<Number> {
        Ok(Number::of(&self.read()?, head))
    }

    /// The first of two operands, unless the second compares to it in this way.
    fn first_unless(&mut self, order: Ordering, head: Head) -> Step<Value> {
        let second = self.read()?;
        let first = self.read()?;
        let chosen = if arithmetic::order(head, &second, &first) == Some(order) { second } else { first };
        Ok(Value { region: GLOB, ..chosen })
    }

    fn print(&mut self, value: &Value, ty: TypeId) -> Step {
        self.store.touch(value.region)?;
        let types = &self.program.types;
        match types.head(ty) {
            Head::Scalar(Scalar::Int(int)) => {
                self.console()?.write(arithmetic::widen(value.bits(), int).to_string().as_bytes())
            }
            Head::Scalar(Scalar::Bool) => self.console()?.write(if value.bits() == 0 { b"false" } else { b"true" }),
            Head::Scalar(Scalar::Float(FloatType::F64)) => self.console()?.write_fixed(value.float(), 6),
            Head::String => self.console()?.write(value.text()),
            Head::Array => {
                let byte = |element: &Value| self.store.touch(element.region).map(|()| element.bits() as u8);
                let bytes: Vec<u8> = self.store.elements(value)?.iter().map(byte).collect::<Step<_>>()?;
                self.console()?.write(&bytes)
            }
            Head::Unit | Head::Tuple => {
                for (part, &ty) in value.flat_parts().iter().zip(types.args(ty)) {
                    self.print(part, ty)?;
                }
                Ok(())
            }
            Head::Ref | Head::Function | Head::Data(_) | Head::Environment | Head::Opaque(_) => {
                unreachable!("it cannot be printed")
            }
        }
    }
}
