//! One function, from its body and its callees' summaries to its own summary.

use super::effect::{Callee, Effect, Subject};
use super::evaluate::Evaluation;
use super::exposed::{Exposed, Interface, Numbering, expose};
use super::infer::{Extent, Findings, Inferred, infer};
use super::spends::Declared;
use super::summary::{Signature, Summary, Tie};
use super::verdict::Judge;
use super::{Purpose, Summaries};
use crate::base::Diagnostic;
use crate::ir::FunctionId;
use crate::logic::{Keep, Size, Unknown, Unknowns};

pub struct Summarised {
    pub summary: Summary,
    pub findings: Findings,
}

/// The summary is in those of the function's inputs that `keep` picks.
pub fn summarise(
    summaries: &Summaries,
    id: FunctionId,
    extent: Extent,
    keep: Keep,
) -> Result<Summarised, Box<Diagnostic>> {
    let function = &summaries.program.functions[id];
    let Inferred { signature, spent_at, body, variables, mut findings } = infer(summaries, id, extent);
    let Exposed { interface, open, latents } = expose(&signature, &variables, function.span)?;
    let evaluation = Evaluation::new(body, variables, latents, open, summaries.purpose);
    let mut effect = evaluation.effect();
    let Evaluation { variables, open, .. } = &evaluation;
    effect.counts_glob = summaries.purpose == Purpose::Measure;

    let diagnostics = &mut findings.diagnostics;
    Judge { variables, is_main: function.is_main, diagnostics }.judge(&mut effect);
    effect.hide_locals();
    let spent_at = spent_at.into_iter().map(|place| variables.root_subject(Subject::Open(place)));
    let declared = check_spends(summaries, id, spent_at, &effect, diagnostics);
    // An error often leaves a region without its `freergn`.
    if diagnostics.iter().any(Diagnostic::is_error) {
        diagnostics.retain(Diagnostic::is_error);
    }
    Ok(Summarised { summary: for_callers(summaries, id, effect, interface, open, &declared, keep), findings })
}

fn check_spends<'s>(
    summaries: &'s Summaries,
    id: FunctionId,
    places: impl Iterator<Item = Subject>,
    effect: &Effect,
    diagnostics: &mut Vec<Diagnostic>,
) -> Vec<Declared<'s>> {
    let program = &summaries.program;
    let entry = summaries.entry(id);
    let mut all = Vec::new();
    for ((clause, units), place) in program.functions[id].contract.spends.iter().zip(&entry.spends).zip(places) {
        let mut declared = Declared { clause, place, units: units.as_ref() };
        if let Some(error) = declared.check(effect, &entry.facts, program.vars[clause.param].name.as_str()) {
            diagnostics.push(error);
            // What a `fits` pays for on a path that never returns is within no `spends`, but takes memory.
            if summaries.purpose == Purpose::Measure {
                declared.units = None;
            }
        }
        all.push(declared);
    }
    all
}

/// Takes out the function's own unknowns (rule S6), and numbers its places.
fn for_callers(
    summaries: &Summaries,
    id: FunctionId,
    effect: Effect,
    Interface { signature, escaping }: Interface,
    open: &Numbering,
    declared: &[Declared],
    keep: Keep,
) -> Summary {
    let function = &summaries.program.functions[id];
    let entry = summaries.entry(id);
    let number = |subject: Subject| open.number(subject);
    let is_input = |unknown: &Unknown| unknown.depth() <= entry.depth && keep(unknown);
    let in_inputs =
        |effect: Effect| effect.projected(&is_input, &|size: &Size| size.tidied(&entry.facts, function.site.is_some()));
    let export = |callee: Callee| Callee {
        effect: in_inputs(callee.effect).renamed(&number),
        holds: callee.holds.into_iter().map(number).collect(),
    };
    let latents = escaping.into_iter().map(|callee| callee.map(export)).collect();
    let mut effect = in_inputs(effect);
    for each in declared {
        each.publish(&mut effect);
    }
    let result = signature.result.map_environments(&|environment| environment.projected(&is_input));
    let mut summary = Summary {
        signature: Signature { result, ..signature },
        effect: effect.renamed(&number),
        place_count: open.place_count,
        tie: Tie::None,
        span: function.span,
        latents,
        inputs: Unknowns::new(),
    };
    if function.site.is_some_and(|site| summaries.program.sites[site].is_fix) {
        summary.find_tie();
    }
    summary.list_inputs();
    summary
}
