//! The predefined operations.

use super::machine::Machine;
use super::sequences::{checked_index, length};
use super::value::{Data, GLOB, Value};
use super::{Step, Stop, arithmetic, trap};
use crate::base::data::Head;
use crate::base::operator::{BinaryOp, Primitive};
use crate::base::scalar::Scalar;
use crate::ir::TypeId;

impl Machine<'_> {
    /// `ty` is the type of the first operand.
    pub fn primitive(&mut self, op: Primitive, ty: TypeId) -> Step<Value> {
        let head = self.program.types.head(ty);
        Ok(match op {
            Primitive::Negate
            | Primitive::BitNot
            | Primitive::Abs
            | Primitive::Sqrt
            | Primitive::ToInt(_)
            | Primitive::ToFloat
            | Primitive::Wrap(_) => arithmetic::unary(op, &self.read()?, head)?,
            Primitive::Not => Value::int(1 - self.read()?.bits()),
            Primitive::Min | Primitive::Max => {
                let (second, first) = (self.read()?, self.read()?);
                let beats = if op == Primitive::Min { BinaryOp::Less } else { BinaryOp::Greater };
                Value { region: GLOB, ..if arithmetic::compare(beats, head, &second, &first) { second } else { first } }
            }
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
                let (index, args) = (self.read()?.bits(), &self.console()?.args);
                Value::unplaced(Data::String(args[checked_index(index, args.len())?].clone().into()))
            }
            Primitive::Foreign(name) => return Err(Box::new(Stop::NeedsC(name))),
            Primitive::Gate(_) | Primitive::SetTail => unreachable!("no program that is interpreted has these"),
            Primitive::Exit => return Err(Box::new(Stop::Exit(self.read()?.bits() as u8))),
            Primitive::Free
            | Primitive::Print { .. }
            | Primitive::PrintFixed
            | Primitive::WriteByte
            | Primitive::Assert => {
                self.command(op, ty)?;
                Value::UNIT
            }
        })
    }

    fn command(&mut self, op: Primitive, ty: TypeId) -> Step {
        let last = if op == Primitive::Free { self.pop() } else { self.read()? };
        match op {
            Primitive::Free => self.store.free(last.region, self.span()),
            Primitive::Print { newline } => {
                self.print(&last, ty)?;
                self.console()?.write(if newline { b"\n" } else { b"" })
            }
            Primitive::PrintFixed => match self.read()?.data {
                Data::Float(number) => self.console()?.write_fixed(number, last.bits()),
                _ => unreachable!("typed as a float"),
            },
            Primitive::WriteByte => self.console()?.write(&[last.bits() as u8]),
            _ if last.bits() == 0 => trap("assertion"),
            _ => Ok(()),
        }
    }

    fn print(&mut self, value: &Value, ty: TypeId) -> Step {
        self.store.touch(value.region)?;
        let types = &self.program.types;
        match (&value.data, types.head(ty)) {
            (Data::Int(bits), Head::Scalar(Scalar::Int(int))) => {
                self.console()?.write(arithmetic::widen(*bits, int).to_string().as_bytes())
            }
            (Data::Int(bits), Head::BOOL) => self.console()?.write(if *bits == 0 { b"false" } else { b"true" }),
            (Data::Float(number), _) => self.console()?.write_fixed(*number, 6),
            (Data::String(text), _) => self.console()?.write(text),
            (_, Head::Array) => {
                let byte = |element: &Value| self.store.touch(element.region).map(|()| element.bits() as u8);
                let bytes: Vec<u8> = self.store.elements(value)?.iter().map(byte).collect::<Step<_>>()?;
                self.console()?.write(&bytes)
            }
            _ => value.flat_parts().iter().zip(types.args(ty)).try_for_each(|(part, &ty)| self.print(part, ty)),
        }
    }
}
