//! Which integers are never negative, through fields and calls. A sum of two such has a cheaper test for overflow.

use super::flow::{instrs, instrs_mut, moves, spread};
use crate::backend::lir::{Instr, Kind, Module, Op, Operand, Var};
use crate::base::IndexVec;
use crate::base::operator::{BinaryOp, IntType, Primitive};

/// The operands whose being negative could make the result so. `None` if it can be in any case.
fn sign_sources(op: Op, args: &[Operand]) -> Option<&[Operand]> {
    use BinaryOp::{Add, BitAnd, BitOr, BitXor, Divide, Multiply, Remainder, ShiftRight};
    match op {
        Op::Binary(BitAnd, Kind::INT) if args.iter().any(|arg| matches!(arg, Operand::Int(0..))) => Some(&[]),
        Op::Binary(Add | Multiply | Divide | BitAnd | BitOr | BitXor, Kind::INT)
        | Op::Successor
        | Op::Query("spg_plus") => Some(args),
        Op::Binary(Remainder | ShiftRight, Kind::INT) => Some(&args[..1]),
        Op::Select => Some(&args[1..]),
        Op::Unary(Primitive::Abs, Kind::INT)
        | Op::Unary(Primitive::ToInt(_), Kind::Int(IntType { signed: false, .. })) => Some(&[]),
        Op::Query("spg_array_length" | "spg_string_length") => Some(&[]),
        Op::Binary(..)
        | Op::Unary(..)
        | Op::Recast(_)
        | Op::IsObject(_)
        | Op::Query(_)
        | Op::Command(_)
        | Op::Count(_)
        | Op::Trapping(_)
        | Op::Foreign(_)
        | Op::Pause => None,
    }
}

fn may_be_negative(module: &Module) -> IndexVec<Var, bool> {
    let mut flows = moves(module);
    // C can write what it likes.
    let mut seeds: Vec<Var> =
        module.shared_elements.iter().flat_map(|record| module.records[*record].fields.clone()).collect();
    for instr in instrs(module) {
        if let Instr::Compute { into: Some(into), op, args } = instr {
            match sign_sources(*op, args) {
                Some(sources) => flows.extend(sources.iter().map(|&source| (source, *into))),
                None => seeds.push(*into),
            }
        }
    }
    seeds.extend(flows.iter().filter(|(from, _)| matches!(from, Operand::Int(..0))).map(|(_, to)| *to));
    let edges = flows.iter().filter_map(|(from, to)| Some((from.var()?, *to)));
    spread(module, edges, seeds.into_iter().map(|var| (var, true)).collect(), |a, b| a || b)
}

pub fn simplify_sums(module: &mut Module) {
    let may_be_negative = may_be_negative(module);
    for instr in instrs_mut(module) {
        if let Instr::Compute { into: Some(sum), op: op @ Op::Binary(BinaryOp::Add, Kind::INT), .. } = instr
            && !may_be_negative[*sum]
        {
            *op = Op::Trapping("spg_add_naturals");
        }
    }
}
