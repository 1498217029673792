//! The rules of the low-level program. Debug builds check them after lowering and after each pass.

use super::lir::{Instr, Module, Operand, Position, Proc};
use crate::base::HashSet;
use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    /// A label stands once in its procedure, and each jump has its label there.
    Labels,
    /// A callee has a body. A call has an operand for each parameter, and a call and a return one for each result.
    Signatures,
    /// Until they become jumps, a tail call is followed by the return of its results, as its position says.
    TailCalls,
}

pub struct Breach {
    pub rule: Rule,
    proc: String,
    index: usize,
}

impl fmt::Display for Breach {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "instruction {} of `{}` breaks the LIR's rule {:?}", self.index, self.proc, self.rule)
    }
}

fn require(proc: &Proc, rule: Rule, mut holds: impl FnMut(usize, &Instr) -> bool) -> Result<(), Breach> {
    match proc.body.iter().enumerate().position(|(index, (instr, _))| !holds(index, instr)) {
        Some(index) => Err(Breach { rule, proc: proc.name.clone(), index }),
        None => Ok(()),
    }
}

pub fn module(module: &Module) -> Result<(), Breach> {
    for proc in &module.procs {
        let mut labels = HashSet::default();
        require(
            proc,
            Rule::Labels,
            |_, instr| if let Instr::Label(label) = instr { labels.insert(*label) } else { true },
        )?;
        require(proc, Rule::Labels, |_, instr| instr.targets().iter().all(|label| labels.contains(label)))?;
        require(proc, Rule::Signatures, |_, instr| {
            let Instr::Call { into, proc, args, .. } = instr else { return true };
            let callee = &module.procs[*proc];
            !callee.body.is_empty() && args.len() == callee.params.len() && into.len() == callee.results.len()
        })?;
        require(
            proc,
            Rule::Signatures,
            |_, instr| !matches!(instr, Instr::Return(values) if values.len() != proc.results.len()),
        )?;
    }
    Ok(())
}

pub fn lowered(lowered: &Module) -> Result<(), Breach> {
    module(lowered)?;
    for proc in &lowered.procs {
        require(proc, Rule::TailCalls, |index, instr| {
            let Instr::Call { into, position, .. } = instr else { return true };
            let mut results: Vec<Operand> = into.iter().flatten().copied().map(Operand::Var).collect();
            match position {
                Position::Inner => return true,
                Position::Tail => {}
                Position::TailOfLogic => results[0] = Operand::Glob,
            }
            matches!(proc.body.get(index + 1), Some((Instr::Return(values), _)) if *values == results)
        })?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::{Instr, Position, Rule, lowered};
    use crate::backend::lower::lower;
    use crate::ir::Proofs;
    use crate::specialise::tests::specialised;

    /// `change` gets each instruction of `f`.
    fn breach(mut change: impl FnMut(&mut Instr)) -> Option<Rule> {
        let program = specialised("fun g(n) = n > 0\nfun f(n) = g(n) && g(n - 1)\nfun main() = f(1)");
        let mut module = lower(&program, program.entry.unwrap(), &Proofs::default());
        for (instr, _) in &mut module.procs.iter_mut().find(|proc| proc.name == "f").unwrap().body {
            change(instr);
        }
        lowered(&module).err().map(|breach| breach.rule)
    }

    #[test]
    fn each_rule_can_be_broken() {
        assert_eq!(breach(|_| {}), None);
        let lose_labels = |instr: &mut Instr| {
            if let Instr::Label(label) = *instr {
                *instr = Instr::Jump(label);
            }
        };
        assert_eq!(breach(lose_labels), Some(Rule::Labels));
        let lose_operands = |instr: &mut Instr| {
            if let Instr::Call { args, .. } = instr {
                args.clear();
            }
        };
        assert_eq!(breach(lose_operands), Some(Rule::Signatures));
        for claimed in [Position::Tail, Position::TailOfLogic] {
            let claim = |instr: &mut Instr| {
                if let Instr::Call { position, .. } = instr {
                    *position = claimed;
                }
            };
            assert_eq!(breach(claim), Some(Rule::TailCalls));
        }
    }
}
