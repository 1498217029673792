//! A finding as a small program, with the comments that make it a test of what should happen.

use super::trial::{self, Finding, Kind};
use crate::driver::arguments::BuildOptions;
use crate::driver::execute::Ending;
use crate::fuzz::{Class, Generated, Input, shrink};
use std::time::{Duration, Instant};

/// For each of the two ways to shrink.
const SHRINKING_TIME: Duration = Duration::from_secs(20);

fn again(kind: &Kind, text: &str, inputs: &[Input], class: Class, ways: &[BuildOptions]) -> Option<Finding> {
    let finding = match (trial::check_and_interpret(text.as_bytes(), inputs, class), kind) {
        (Err(finding), _) => *finding,
        (Ok(tried), Kind::DoesNotBuild(way) | Kind::Differs(way)) if tried.refusal.is_none() => {
            trial::compile(&[&tried], (*way, &ways[*way])).ok()?.remove(0)?
        }
        (Ok(tried), Kind::Crash) if tried.refusal.is_none() => {
            trial::compile(&[&tried], (0, ways.first()?)).ok()?.remove(0)?
        }
        _ => return None,
    };
    // The comments of a test can only expect whole lines of text.
    let is_text = |(_, ending): &(Input, Ending)| {
        str::from_utf8(&ending.stdout)
            .is_ok_and(|text| !text.contains('\r') && (text.is_empty() || text.ends_with('\n')))
    };
    (finding.kind == *kind && finding.run.iter().all(is_text)).then_some(finding)
}

pub fn shrunk(generated: Generated, mut finding: Finding, ways: &[BuildOptions]) -> (String, Finding) {
    let (kind, mut start) = (finding.kind.clone(), Instant::now());
    let mut fails = |start: Instant, text: &str, inputs: &[Input], class: Class| {
        let found = (start.elapsed() < SHRINKING_TIME).then(|| again(&kind, text, inputs, class, ways)).flatten();
        found.map(|found| finding = found).is_some()
    };
    // A cut text is neither known to be safe nor to be well typed. For the others, cutting is the faster way.
    let text = if matches!(kind, Kind::IllTyped(_) | Kind::SafeButRefused(_) | Kind::UnsafeByConstruction) {
        shrink::by_choices(generated, &mut |each| fails(start, &each.text, &each.inputs, each.class)).text
    } else {
        let mut smaller = generated;
        if matches!(kind, Kind::Unsound(_) | Kind::Crash) {
            smaller = shrink::by_choices(smaller, &mut |each| fails(start, &each.text, &each.inputs, Class::NearMiss));
            start = Instant::now();
        }
        shrink::by_text(smaller.text, &mut |text| fails(start, text, &smaller.inputs, Class::NearMiss))
    };
    (text, finding)
}

pub fn as_test(text: &str, finding: &Finding, repeat: &str) -> String {
    let mut lines = vec![format!("Found by `{repeat}`: {}.", finding.kind.title())];
    lines.extend(finding.message.lines().take(12).map(|line| format!("  {line}")));
    if let Some((input, ending)) = &finding.run {
        let each_line = |key: &str, bytes: &[u8]| -> Vec<String> {
            String::from_utf8_lossy(bytes).lines().map(|line| format!("{key}: {line}")).collect()
        };
        lines.extend(each_line("stdin", &input.stdin).into_iter().chain(each_line("args", &input.args.join(&b' '))));
        match (ending.stopped_by("fault"), ending.stopped_by("trap")) {
            (Some(code), _) => lines.extend([format!("error: {code}|region-mismatch"), format!("fault: {code}")]),
            (None, trap) => {
                lines.extend(each_line("stdout", &ending.stdout));
                let exit = ending.code.filter(|&code| code != 0).map(|code| format!("exit: {code}"));
                lines.extend(trap.map(|trap| format!("trap: {trap}")).or(exit));
            }
        }
    }
    lines.extend(trial::warns_of_leak(text).then(|| "warning: leak".to_owned()));
    lines.iter().map(|line| format!("// {line}\n")).collect::<String>() + text
}
