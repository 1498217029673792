//! Used against reserved for each site, and the lines that allocate most. Their figures are exact, however long the run.

use super::text::{amount, bytes, fraction, number, percent, place, source_line};
use crate::base::Span;
use crate::profile::findings::{Findings, Line, sum};
use crate::profile::record::{Allocations, GLOB};

const MOST_SITES: usize = 60;
const MOST_LINES: usize = 25;
const MOST_LIBRARY_LINES: usize = 3;

fn meter(colour: &str, part: u64, whole: u64) -> String {
    let width = 100.0 * fraction(part, whole).min(1.0);
    let share = percent(part, whole);
    format!(
        "<span class=\"meter {colour}\"><i style=\"width:{width:.1}%\"></i></span><span class=\"share\">{share}</span>"
    )
}

fn row(class: &str, cells: &[String]) -> String {
    format!("<tr class=\"{class}\">{}</tr>\n", cells.iter().map(|cell| format!("<td>{cell}</td>")).collect::<String>())
}

/// Each heading comes with its tooltip.
fn table(id: &str, headings: &[(&str, &str)], rows: &str) -> String {
    let headings: String = headings.iter().map(|(text, about)| format!("<th title=\"{about}\">{text}</th>")).collect();
    format!(
        "<div class=\"wide\"><table id=\"{id}\">\n<thead><tr>{headings}</tr></thead>\n<tbody>\n{rows}</tbody></table></div>\n"
    )
}

fn site_row(findings: &Findings, site: usize) -> String {
    let totals = &findings.record.sites[site];
    let colour = findings.colour(site);
    let count = |count: u64| number(if site == GLOB { 1 } else { count });
    let growth = if totals.fullest.asked.is_none() { "<small>in chunks</small> " } else { "" };
    let cells = [
        findings.label(site),
        count(totals.made),
        count(totals.most_live),
        number(totals.most_used),
        number(totals.fullest.used),
        format!("{growth}{}", number(totals.fullest.reserved)),
        findings.sites[site].bound.map_or("none".to_owned(), number),
        meter(&colour, totals.ever_used, totals.ever_reserved),
    ];
    row("site", &cells)
}

pub fn sites(findings: &Findings) -> String {
    let (shown, rest) = findings.ranking.split_at(findings.ranking.len().min(MOST_SITES));
    let mut rows: String = shown.iter().map(|&site| site_row(findings, site)).collect();
    if !rest.is_empty() {
        let totals = || rest.iter().map(|&site| &findings.record.sites[site]);
        let mut cells = vec![amount(rest.len() as u64, "more site"), number(sum(totals().map(|it| it.made)))];
        cells.resize(7, String::new());
        cells.push(meter("rest", sum(totals().map(|it| it.ever_used)), sum(totals().map(|it| it.ever_reserved))));
        rows += &row("more", &cells);
    }
    let headings = [
        ("site", "The newrgn or split that made the regions"),
        ("regions", "How many it made"),
        ("most live", "The most of them that were live at once"),
        ("peak", "The most bytes that they used at once"),
        ("fullest: used", "The most bytes that one of them used"),
        ("reserved", "The size of that one, less its splits. Without a size, the chunks that it grew by"),
        ("bound", "The most bytes that one of them can need, for any input"),
        ("all: used of reserved", "What all of them used, of what they reserved"),
    ];
    format!(
        "<h2>Used against reserved</h2>\n<p class=\"about\">In bytes. What a region has split off is reserved by the \
         split, and no longer by itself.</p>\n{}",
        table("sites", &headings, &rows)
    )
}

pub fn lines(findings: &Findings) -> String {
    let add = |lines: &[Line]| lines.iter().fold(Allocations::default(), |all, line| all.plus(line.total));
    let all = add(&findings.lines);
    let sources = findings.sources;
    let figures = |class: &str, [place, source]: [String; 2], part: Allocations| {
        row(class, &[place, source, number(part.count), number(part.bytes), meter("c0", part.bytes, all.bytes)])
    };
    let quote = |span: Span| [place(sources, span), format!("<code>{}</code>", source_line(sources, span))];
    let (shown, rest) = findings.lines.split_at(findings.lines.len().min(MOST_LINES));
    let mut rows = String::new();
    for line in shown {
        rows += &figures("line", quote(line.span), line.total);
        let parts = line.in_library.iter().take(MOST_LIBRARY_LINES);
        rows.extend(parts.map(|&(span, part)| figures("library", quote(span), part)));
    }
    if !rest.is_empty() {
        rows += &figures("more", [amount(rest.len() as u64, "more line"), String::new()], add(rest));
    }
    let headings = [
        ("line", "A line of the program, and under it the lines of the library that allocated for it"),
        ("source", "Its text"),
        ("allocations", "How often it placed a value or made a region"),
        ("bytes", "Over the whole run, freed or not"),
        ("share", "Of all bytes that were allocated"),
    ];
    format!(
        "<h2>Lines that allocate most</h2>\n<p class=\"about\">{} in {} in all, with the handle of each region. What \
         the library allocates counts for the line that called it.</p>\n{}",
        bytes(all.bytes),
        amount(all.count, "allocation"),
        table("lines", &headings, &rows)
    )
}
