//! A finding as a small program, with the comments that make it a test of what should happen.

use super::ending::{Cause, Run};
use super::trial::{self, Finding, Kind, Way};
use crate::fuzz::{Class, Generated, Input, shrink};
use std::time::{Duration, Instant};

/// For each of the two ways to shrink.
const SHRINKING_TIME: Duration = Duration::from_secs(20);
/// Of a finding's message.
const MOST_LINES: usize = 12;

/// The comments of a test can only expect whole lines of text.
fn prints_lines(run: &Run) -> bool {
    str::from_utf8(&run.ending.stdout)
        .is_ok_and(|text| !text.contains('\r') && (text.is_empty() || text.ends_with('\n')))
}

fn again(kind: &Kind, text: &str, inputs: &[Input], class: Class, ways: &[impl Way]) -> Option<Finding> {
    let finding = match trial::check_and_interpret(text.as_bytes(), inputs, class) {
        Err(finding) => *finding,
        Ok(tried) if tried.refusal.is_some() || ways.is_empty() => return None,
        Ok(tried) => {
            let way = match *kind {
                Kind::DoesNotBuild(way) | Kind::Differs(way) => way,
                Kind::Crash => 0,
                Kind::IllTyped(_) | Kind::SafeButRefused(_) | Kind::UnsafeByConstruction | Kind::Unsound(_) => {
                    return None;
                }
            };
            trial::compile(&[&tried], ways, way).ok()?.remove(0)?
        }
    };
    (finding.kind == *kind && finding.run.as_ref().is_none_or(prints_lines)).then_some(finding)
}

pub fn shrunk(generated: Generated, mut finding: Finding, ways: &[impl Way]) -> (String, Finding) {
    let kind = finding.kind.clone();
    let mut fails = |start: Instant, text: &str, inputs: &[Input], class: Class| {
        if start.elapsed() >= SHRINKING_TIME {
            return false;
        }
        let Some(found) = again(&kind, text, inputs, class, ways) else { return false };
        finding = found;
        true
    };
    let mut start = Instant::now();
    let smaller = match kind {
        // A cut text is neither known to be safe nor to be well typed, so these are never cut.
        Kind::IllTyped(_) | Kind::SafeButRefused(_) | Kind::UnsafeByConstruction => {
            let smallest =
                shrink::by_choices(generated, &mut |each| fails(start, &each.text, &each.inputs, each.class));
            return (smallest.text, finding);
        }
        Kind::Unsound(_) | Kind::Crash => {
            shrink::by_choices(generated, &mut |each| fails(start, &each.text, &each.inputs, Class::NearMiss))
        }
        // Each try takes a C compiler, and cutting needs fewer.
        Kind::DoesNotBuild(_) | Kind::Differs(_) => generated,
    };
    start = Instant::now();
    let text = shrink::by_text(smaller.text, &mut |text| fails(start, text, &smaller.inputs, Class::NearMiss));
    (text, finding)
}

fn each_line(key: &str, bytes: &[u8]) -> Vec<String> {
    String::from_utf8_lossy(bytes).lines().map(|line| format!("{key}: {line}")).collect()
}

fn expectations(run: &Run) -> Vec<String> {
    let mut lines = each_line("stdin", &run.input.stdin);
    lines.extend(each_line("args", &run.input.args.join(&b' ')));
    match &run.cause {
        Cause::Fault(code) => {
            lines.push(format!("error: {}|region-mismatch", code.name()));
            lines.push(format!("fault: {}", code.name()));
        }
        Cause::Trap(kind) => {
            lines.extend(each_line("stdout", &run.ending.stdout));
            lines.push(format!("trap: {kind}"));
        }
        Cause::Exit | Cause::NeedsC | Cause::OutOfSteps => {
            lines.extend(each_line("stdout", &run.ending.stdout));
            if let Some(code @ 1..) = run.ending.code {
                lines.push(format!("exit: {code}"));
            }
        }
    }
    lines
}

pub fn as_test(text: &str, finding: &Finding, repeat: &str) -> String {
    let mut lines = vec![format!("Found by `{repeat}`: {}.", finding.kind.title())];
    lines.extend(finding.message.lines().take(MOST_LINES).map(|line| format!("  {line}")));
    if let Some(run) = &finding.run {
        lines.extend(expectations(run));
    }
    if trial::warns_of_leak(text) {
        lines.push("warning: leak".to_owned());
    }
    lines.iter().map(|line| format!("// {line}\n")).collect::<String>() + text
}
