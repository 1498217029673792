//! The top of the page: what ran, how it ended, the main figures, and what there is to say of the bound.

use super::text::{amount, bytes, end_of, number, percent, place, start_of};
use crate::analysis::ROOT;
use crate::base::Diagnostic;
use crate::profile::findings::{Ending, Findings, sum};
use crate::render::plain_text;
use std::ffi::OsString;

const MOST_CAUSES: usize = 5;
const LONGEST_CAUSE: usize = 3000;

pub fn title(findings: &Findings) -> String {
    end_of(&findings.sources.files[ROOT].name, 120)
}

fn ending(findings: &Findings) -> String {
    let (class, text) = match &findings.ending {
        Ending::Returned => ("", "The program ran to its end.".to_owned()),
        Ending::Exited(span, code) => {
            ("", format!("The program called <code>exit</code> with {code} at {}.", place(findings.sources, *span)))
        }
        Ending::Trapped(message) => ("alarm", format!("The program stopped: <code>{}</code>", end_of(message, 300))),
        Ending::Signalled(2) => ("alarm", "The program was interrupted.".to_owned()),
        Ending::Signalled(signal) => ("alarm", format!("The program was ended by signal {signal}.")),
        Ending::Stopped(code) => {
            ("", format!("The program ended early with exit code {code}, in C or because its output was closed."))
        }
    };
    format!("<p id=\"ending\" class=\"{class}\">{text}</p>\n")
}

fn most_reserved(findings: &Findings) -> u64 {
    findings.record.columns.iter().map(|column| column.most_reserved).max().unwrap_or(0)
}

pub fn header(findings: &Findings, args: &[OsString]) -> String {
    let record = &findings.record;
    let peak = findings.record.peak();
    let (bound, about_bound) = match findings.bound {
        Ok(0) => (bytes(0), "for any input".to_owned()),
        Ok(bound) => (bytes(bound), format!("the peak is {} of it", percent(peak.used, bound))),
        Err(_) => ("none".to_owned(), "<a href=\"#causes\">why not</a>".to_owned()),
    };
    let unfreed = sum(record.sites.iter().map(|it| it.live));
    let left = sum(record.sites.iter().map(|it| it.used));
    let has_chunks = findings.ranking.iter().any(|&site| record.sites[site].fullest.asked.is_none());
    let about_reserved = if has_chunks { "without the room in chunks" } else { "at once, used or not" };
    let cards = [
        (
            "peak",
            "Measured peak",
            bytes(peak.used),
            format!("at event {} of {}", number(peak.time), number(record.events)),
        ),
        ("bound", "Static bound", bound, about_bound),
        ("reserved", "Most reserved", bytes(most_reserved(findings)), about_reserved.to_owned()),
        ("regions", "Regions made", number(findings.regions_made()), format!("{} never freed", number(unfreed))),
        ("left", "Live at the end", bytes(left), "in all regions, with glob".to_owned()),
    ];
    let card = |(id, name, figure, about): &(&str, &str, String, String)| {
        format!("<div><dt>{name}</dt><dd id=\"{id}\">{figure}</dd><dd class=\"about\">{about}</dd></div>\n")
    };
    let args: String = args.iter().map(|arg| format!(" {}", arg.to_string_lossy())).collect();
    format!(
        "<h1>Memory profile of <code>{}{}</code></h1>\n{}<dl class=\"cards\">\n{}</dl>\n",
        title(findings),
        start_of(&args, 200),
        ending(findings),
        cards.iter().map(card).collect::<String>()
    )
}

/// What would otherwise look wrong in the chart.
pub fn notes_on_bound(findings: &Findings) -> String {
    let Ok(bound) = findings.bound else { return String::new() };
    let mut notes = Vec::new();
    if findings.copy_table_bytes > 0 {
        let table = bytes(findings.copy_table_bytes);
        notes.push(format!(
            "The bound includes {table} for the table of a deep <code>copy</code>, which is in no region."
        ));
    }
    if findings.record.peak().used > bound {
        let why =
            "They take no memory, and the bound can leave them out of a split region in a run that cannot end well.";
        notes.push(format!("The peak is above the bound, as it counts the units of flat values. {why}"));
    } else if most_reserved(findings) > bound {
        notes
            .push("More is reserved than the bound, which leaves out room that can only ever be split off.".to_owned());
    }
    notes.iter().map(|note| format!("<p class=\"about\">{note}</p>\n")).collect()
}

pub fn causes(findings: &Findings) -> String {
    let Err(causes) = &findings.bound else { return String::new() };
    let quote = |cause: &Diagnostic| {
        format!("<pre>{}</pre>\n", start_of(&plain_text(cause.clone(), findings.sources), LONGEST_CAUSE))
    };
    let more = match causes.len().saturating_sub(MOST_CAUSES) {
        0 => String::new(),
        more => {
            format!("<p class=\"about\"><code>spegion mem</code> lists {}.</p>\n", amount(more as u64, "more cause"))
        }
    };
    let quotes: String = causes.iter().take(MOST_CAUSES).map(quote).collect();
    format!("<section id=\"causes\"><h2>Why there is no bound</h2>\n{quotes}{more}</section>\n")
}
