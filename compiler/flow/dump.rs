//! The printed form. Expressions go by their ids, as in the printed form of the IR.

use super::{Cut, Flow};
use crate::ir::{ExprId, FunctionId, Program};

pub fn dump(program: &Program, flow: &Flow, shown: &[FunctionId]) -> String {
    let mut text = String::new();
    for &id in shown {
        let ending = if flow.returns(id) { "may return" } else { "never returns" };
        text += &format!("{} {ending}\n", program.functions[id].name);
        for (kind, title) in [(Cut::NeverEnds, "never ends"), (Cut::NeverStarts, "never starts")] {
            let cuts = flow.reach(id).cuts.iter().filter(|(_, cut)| **cut == kind);
            let mut exprs: Vec<ExprId> = cuts.map(|(expr, _)| *expr).collect();
            exprs.sort();
            if !exprs.is_empty() {
                let names: Vec<String> = exprs.iter().map(|expr| format!("#{}", expr.index())).collect();
                text += &format!("  {title}: {}\n", names.join(" "));
            }
        }
    }
    text
}
