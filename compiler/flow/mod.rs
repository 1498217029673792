//! What a run can reach (rule F1). The facts and the region rules both ask here, and decide none of it themselves.
//!
//! Any condition may go either way, so the answer does not depend on what a solver can prove. A run stops at `exit`,
//! and in a call of a function that is known not to return.

mod dump;
mod walk;

use crate::base::graph::{self, Component};
use crate::base::{HashMap, IndexVec};
use crate::ir::{Expr, ExprId, FunctionId, Program};
pub use dump::dump;
use std::collections::BTreeSet;
use walk::{Code, Walked, walk};

/// Why no run gets past an expression.
#[derive(Clone, Copy, PartialEq)]
enum Cut {
    NeverStarts,
    NeverEnds,
}

/// How far the runs of one function get.
#[derive(Clone, Default)]
pub struct Reach {
    cuts: HashMap<ExprId, Cut>,
}

impl Reach {
    /// Whether a run may get to the end of the expression.
    pub fn gets_past(&self, expr: &Expr) -> bool {
        !self.cuts.contains_key(&expr.id)
    }

    /// Whether a run may start the expression, and none ends it.
    pub fn stops_in(&self, expr: &Expr) -> bool {
        self.cuts.get(&expr.id) == Some(&Cut::NeverEnds)
    }
}

pub struct Flow {
    /// The functions that name each other in a circle. Each group comes after those that it names.
    pub groups: Vec<Component<FunctionId>>,
    functions: IndexVec<FunctionId, Walked>,
}

/// Each function starts as one that never returns, and is walked again whenever a result that it has read changes.
pub fn analyse(program: &Program) -> Flow {
    let mut functions: IndexVec<FunctionId, Walked> = program.functions.iter().map(|_| Walked::default()).collect();
    let groups = graph::components(program.functions.len(), program.mentions());
    for component in &groups {
        let mut pending: BTreeSet<FunctionId> = component.members.iter().copied().collect();
        let mut readers: HashMap<FunctionId, Vec<FunctionId>> = HashMap::default();
        while let Some(id) = pending.pop_last() {
            let mut walked = walk(program, id, &mut |callee| {
                if component.cyclic {
                    readers.entry(callee).or_default().push(id);
                }
                functions[callee].result.clone()
            });
            let earlier = &functions[id].result;
            if earlier.is_some() && walked.result != *earlier {
                walked.result = Some(Code::Unknown);
            }
            if walked.result != *earlier {
                pending.extend(readers.remove(&id).unwrap_or_default());
            }
            functions[id] = walked;
        }
    }
    Flow { groups, functions }
}

impl Flow {
    pub fn reach(&self, function: FunctionId) -> &Reach {
        &self.functions[function].reach
    }

    pub fn returns(&self, function: FunctionId) -> bool {
        self.functions[function].result.is_some()
    }

    /// For the early rounds of a recursion, in which some callees are not yet known to return.
    pub fn reach_if(&self, program: &Program, function: FunctionId, returns: impl Fn(FunctionId) -> bool) -> Reach {
        walk(program, function, &mut |callee| self.functions[callee].result.clone().filter(|_| returns(callee))).reach
    }
}
