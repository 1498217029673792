//! The low-level program as text.

use super::lir::{Inlining, Instr, Kind, Label, Location, Module, Op, Operand, Position, ProcId, RecordId, Var};
use super::{Options, lower, optimise};
use crate::base::HashSet;
use crate::ir::{FunctionId, Program, Proofs};

pub fn dump_lowered(program: &Program, entry: FunctionId, proofs: &Proofs) -> String {
    items(&lower::lower(program, entry, proofs)).into_iter().map(|item| item.text).collect::<Vec<_>>().join("\n")
}

/// Under the name of each pass, the records and procedures that it has changed, made or removed.
pub fn dump_passes(program: &Program, entry: FunctionId, proofs: &Proofs) -> String {
    let mut module = lower::lower(program, entry, proofs);
    let mut before = items(&module);
    let mut text = String::new();
    for pass in optimise::passes(Options { checked: false, favours_speed: true, line_directives: false }) {
        pass.apply(&mut module, proofs.demands.as_ref());
        let after = items(&module);
        text += &format!("== {}\n{}", pass.name, changes(&before, &after));
        before = after;
    }
    text
}

/// A record or a procedure.
struct Item {
    name: String,
    text: String,
}

fn items(module: &Module) -> Vec<Item> {
    let writer = Writer(module);
    let procs = module.procs.indices().filter(|&id| !module.procs[id].body.is_empty());
    module.records.indices().map(|id| writer.record(id)).chain(procs.map(|id| writer.proc(id))).collect()
}

fn changes(before: &[Item], after: &[Item]) -> String {
    let old_texts: HashSet<&str> = before.iter().map(|item| item.text.as_str()).collect();
    let new_names: HashSet<&str> = after.iter().map(|item| item.name.as_str()).collect();
    let removed = before.iter().filter(|item| !new_names.contains(item.name.as_str()));
    let changed = after.iter().filter(|item| !old_texts.contains(item.text.as_str()));
    removed.map(|item| format!("removed {}\n", item.name)).chain(changed.map(|item| item.text.clone())).collect()
}

fn listed(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

fn kind(kind: Kind) -> String {
    match kind {
        Kind::Bool => "Bool".to_owned(),
        Kind::Int(int) => int.name(),
        Kind::Float => "Float".to_owned(),
        Kind::Pointer => "Pointer".to_owned(),
        Kind::Region => "Region".to_owned(),
    }
}

struct Writer<'a>(&'a Module);

impl Writer<'_> {
    fn var(&self, var: Var) -> String {
        format!("{}_{}", self.0.vars[var].name, var.index())
    }

    fn typed(&self, var: Var) -> String {
        format!("{}: {}", self.var(var), kind(self.0.vars[var].kind))
    }

    fn all_typed(&self, vars: &[Var]) -> String {
        listed(vars.iter().map(|&var| self.typed(var)))
    }

    fn label(&self, label: Label) -> String {
        format!("{}{}", self.0.labels[label], label.index())
    }

    fn record_name(&self, id: RecordId) -> String {
        format!("{}#{}", self.0.records[id].name, id.index())
    }

    fn proc_name(&self, id: ProcId) -> String {
        format!("{}.{}", self.0.procs[id].name, id.index())
    }

    fn record(&self, id: RecordId) -> Item {
        let name = self.record_name(id);
        Item { text: format!("record {name} {{ {} }}\n", self.all_typed(&self.0.records[id].fields)), name }
    }

    fn proc(&self, id: ProcId) -> Item {
        let proc = &self.0.procs[id];
        let name = self.proc_name(id);
        let inlining = match proc.inlining {
            Inlining::Free => "",
            Inlining::Always => ", always inlined",
            Inlining::Never => ", never inlined",
        };
        let results = listed(proc.results.iter().map(|&result| kind(self.0.vars[result].kind)));
        let mut text = format!("proc {name}({}) -> ({results}){inlining}\n", self.all_typed(&proc.params));
        for (instr, _) in &proc.body {
            let indent = if let Instr::Label(_) = instr { "  " } else { "    " };
            text += &format!("{indent}{}\n", self.instr(instr));
        }
        Item { name, text }
    }

    fn operand(&self, operand: Operand) -> String {
        match operand {
            Operand::Var(var) => self.var(var),
            Operand::Int(number) => number.to_string(),
            Operand::Float(number) => format!("{number:?}"),
            Operand::Absent => "absent".to_owned(),
            Operand::Glob => "glob".to_owned(),
            Operand::NoRoom => "no_room".to_owned(),
            Operand::Immediate(number) => format!("immediate({number})"),
            Operand::Text(id) => format!("\"{}\"", self.0.texts[id].escape_ascii()),
            Operand::StaticClosure(tag) => format!("closure({tag})"),
            Operand::SizeOf(record) => format!("size_of({})", self.record_name(record)),
            Operand::Stride(record) => format!("stride({})", self.record_name(record)),
        }
    }

    fn operands(&self, operands: &[Operand]) -> String {
        listed(operands.iter().map(|&operand| self.operand(operand)))
    }

    fn in_brackets(&self, operand: Option<Operand>) -> String {
        operand.map(|operand| format!("[{}]", self.operand(operand))).unwrap_or_default()
    }

    fn location(&self, location: &Location) -> String {
        format!("{}{}.{}", self.operand(location.object), self.in_brackets(location.index), self.var(location.field))
    }

    fn operation(&self, op: Op, args: &[Operand]) -> String {
        let name = match op {
            Op::Binary(op, _) => {
                return format!("{} {} {}", self.operand(args[0]), op.spelling(), self.operand(args[1]));
            }
            Op::Unary(op, _) => op.name(),
            Op::Recast(_) => "recast".to_owned(),
            Op::Select => "select".to_owned(),
            Op::Successor => "successor".to_owned(),
            Op::IsObject(_) => "is_object".to_owned(),
            Op::Query(function) | Op::Command(function) | Op::Count(function) | Op::Trapping(function) => {
                function.to_owned()
            }
            Op::Foreign(id) => format!("extern {}", self.0.externs[id].name),
            Op::Pause => "pause".to_owned(),
        };
        format!("{name}({})", self.operands(args))
    }

    fn instr(&self, instr: &Instr) -> String {
        let action = self.action(instr);
        let written = if let Instr::Call { into, .. } = instr {
            listed(into.iter().map(|var| var.map_or("_".to_owned(), |var| self.typed(var))))
        } else {
            self.all_typed(&instr.written())
        };
        if written.is_empty() { action } else { format!("{written} = {action}") }
    }

    /// All of an instruction but the variables that it sets.
    fn action(&self, instr: &Instr) -> String {
        match instr {
            Instr::Set(_, value) => self.operand(*value),
            Instr::Compute { op, args, .. } => self.operation(*op, args),
            Instr::Load(_, location) => self.location(location),
            Instr::Store(location, value) => format!("{} <- {}", self.location(location), self.operand(*value)),
            Instr::Address(_, location) => format!("address of {}", self.location(location)),
            Instr::Allocate { region, record, length, has_room, cursor, .. } => {
                let object = self.record_name(*record) + &self.in_brackets(*length);
                let test = if *has_room { ", untested" } else { "" };
                let cursor = cursor.map(|cursor| format!(", by {}", self.var(cursor))).unwrap_or_default();
                format!("allocate {object} in {}{test}{cursor}", self.operand(*region))
            }
            Instr::AllocateOnStack(_, record) => format!("allocate {} in the frame", self.record_name(*record)),
            Instr::LocalRegion { bytes, units, .. } => {
                let size = self.in_brackets(units.map(|units| Operand::Int(units.into())));
                format!("region{size} with {bytes} bytes in the frame")
            }
            Instr::NewRegion { size, parent, scale, .. } => {
                let parent = parent.map(|parent| format!(" from {}", self.operand(parent))).unwrap_or_default();
                let scale = if *scale == 1 { String::new() } else { format!(", scaled by {scale}") };
                format!("region{}{parent}{scale}", self.in_brackets(*size))
            }
            Instr::Call { proc, args, position, .. } => {
                let verb = match position {
                    Position::Inner => "call",
                    Position::Tail => "tail call",
                    Position::TailOfLogic => "tail call and read",
                };
                format!("{verb} {}({})", self.proc_name(*proc), self.operands(args))
            }
            Instr::Return(values) => format!("return ({})", self.operands(values)),
            Instr::Label(label) => format!("{}:", self.label(*label)),
            Instr::Jump(label) => format!("goto {}", self.label(*label)),
            Instr::JumpUnless(test, label) => format!("unless {} goto {}", self.operand(*test), self.label(*label)),
            Instr::Switch(selector, cases) => {
                let cases = listed(cases.iter().map(|(case, label)| format!("{case}: {}", self.label(*label))));
                format!("switch {} {{ {cases} }}", self.operand(*selector))
            }
        }
    }
}
