//! Ways to make compiled code differ from the interpreter.

use crate::Mutant;

#[rustfmt::skip]
pub const BACK_END: &[Mutant] = &[
    ("a tail call sets its parameters one by one", "backend/optimise/tail_calls.rs", "«params.contains(var)»", "false"),
    ("a variable is read after later operands", "backend/lower/control.rs",
        "«self.snapshot(expr.ty, &self.scope[var].clone())»", "self.scope[var].clone()"),
    ("an unbounded region is not always tested", "backend/optimise/descriptors.rs", "«arrivals[*region] == BOUNDED»",
        "arrivals[*region] & BOUNDED != 0"),
    ("no room is kept for descriptors", "backend/optimise/descriptors.rs", "«scales[*region].max(1)»", "1"),
    ("units are never counted", "backend/optimise/counting.rs", "|region| «is_counted[region]»", "false"),
    ("an unused result cannot trap", "backend/lir.rs", "=> «kind == Kind::Float»", "true"),
    ("narrow integers do not overflow", "backend/emit/operation.rs", "at()), widest(int), «int», at)", "widest(int)"),
    ("`>>` loses the sign", "backend/emit/operation.rs", "BinaryOp::ShiftRight if «int.signed»", "false"),
    ("`==` ignores the constructor", "backend/lower/primitives.rs", "if «constructors.len() > 1» {", "false"),
    ("constructors share a slot without widening it", "backend/lower/layout.rs", "else { «Kind::WORD» }", "kind"),
    ("a copy is shallow", "backend/lower/copy.rs",
        "«owned_parts(&self.program.types, ty, &Ownership::ROOT).iter().all(Vec::is_empty)»", "true"),
    ("an index may equal the length", "../runtime-c/program.h", "«(uint64_t)index >= (uint64_t)length»",
        "(uint64_t)index > (uint64_t)length"),
    ("an exact fit is none", "../runtime-c/spegion.h", "«units <= region->room»", "units < region->room"),
    ("a split leaves its parent the memory", "../runtime-c/region.c", "parent->end -= «bytes»", "0"),
];
