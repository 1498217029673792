//! Live bytes over time, stacked by site, under the bound.

use super::axis::{self, LEFT, RIGHT, rounded};
use super::text::{abbreviated, amount, bytes, fraction, number};
use crate::profile::findings::{Findings, sum};
use crate::profile::record::{Column, fullest};
use std::cmp::Reverse;

const TOP: f64 = 24.0;
const BOTTOM: f64 = 290.0;
/// A bound of more than this many times the curves would flatten them, and is drawn above a break in the axis.
const FARTHEST_BOUND: u64 = 4;
const BREAK_HEIGHT: f64 = 44.0;
const LABEL_HEIGHT: f64 = 22.0;
const MOST_TOOLTIPS: usize = 128;
const SITES_IN_TOOLTIP: usize = 4;

struct Timeline<'a> {
    findings: &'a Findings<'a>,
    /// The most bytes on the axis, and where they are.
    most: u64,
    top: f64,
}

pub fn section(findings: &Findings) -> String {
    let record = &findings.record;
    let curves = record.columns.iter().map(|column| column.used.max(column.most_reserved)).max().unwrap_or(0);
    let near_bound = findings.bound.as_ref().ok().filter(|&&bound| bound / FARTHEST_BOUND <= curves);
    let is_broken = findings.bound.is_ok() && near_bound.is_none();
    let most = curves.max(near_bound.copied().unwrap_or(0)).max(8);
    let timeline = Timeline { findings, most, top: if is_broken { TOP + BREAK_HEIGHT } else { TOP } };
    let content =
        [timeline.byte_axis(), timeline.areas(), timeline.bound(is_broken), timeline.peak(), timeline.tooltips()];
    let thinned = match record.events_per_column {
        1 => String::new(),
        events => format!(" Each step is the fullest moment of {}.", amount(events, "event")),
    };
    format!(
        "<h2>Live bytes</h2>\n<p class=\"about\">Stacked by the <code>newrgn</code> or <code>split</code> that made the \
         region.{thinned}</p>\n{}{}",
        axis::chart(record, "timeline", "Live bytes over time", (TOP, BOTTOM), &content.concat()),
        timeline.legend()
    )
}

impl Timeline<'_> {
    fn y(&self, bytes: u64) -> f64 {
        rounded(BOTTOM - (BOTTOM - self.top) * fraction(bytes, self.most).min(1.0))
    }

    /// Where the column with this number starts.
    fn x(&self, column: usize) -> f64 {
        axis::x(&self.findings.record, column as u64 * self.findings.record.events_per_column)
    }

    fn byte_axis(&self) -> String {
        let step = (self.most / 6 + 1).next_power_of_two().max(8);
        let tick = |bytes: u64| {
            let text = abbreviated(bytes, 1024, [" B", " KiB", " MiB", " GiB", " TiB", " PiB", " EiB"]);
            let x = LEFT - 8.0;
            let y = self.y(bytes);
            format!(
                "<path class=\"grid\" d=\"M{LEFT} {y}H{RIGHT}\"/><text class=\"end\" x=\"{x}\" y=\"{y}\">{text}</text>\n"
            )
        };
        let ticks: String = (0..=self.most / step).map(|count| tick(count * step)).collect();
        let x = LEFT - 84.0;
        let y = (TOP + BOTTOM) / 2.0;
        format!("{ticks}<text class=\"middle\" transform=\"translate({x} {y}) rotate(-90)\">live bytes</text>\n")
    }

    /// A path of steps, from the bottom left to the right edge.
    fn steps(&self, height: impl Fn(&Column) -> u64) -> String {
        let mut path = format!("M{LEFT} {BOTTOM}");
        let mut level = BOTTOM;
        for (number, column) in self.findings.record.columns.iter().enumerate() {
            let y = self.y(height(column));
            if std::mem::replace(&mut level, y) != y {
                path += &format!("H{}V{y}", self.x(number));
            }
        }
        path + &format!("H{RIGHT}")
    }

    /// The coloured sites from the bottom up. Those that change least often are lowest, so that they stay level.
    fn bands(&self) -> Vec<usize> {
        let mut bands = self.findings.coloured().to_vec();
        let totals = &self.findings.record.sites;
        bands.sort_by_key(|&site| (totals[site].made, totals[site].fullest.made));
        bands
    }

    /// Each area reaches down to the axis and is covered by the next, which halves the points.
    fn areas(&self) -> String {
        let area = |class: &str, path: String| format!("<path class=\"{class}\" d=\"{path}V{BOTTOM}Z\"/>\n");
        let bands = self.bands();
        let reserved = self.steps(|column| column.most_reserved);
        let mut svg = area("reserved", reserved);
        if self.findings.ranking.len() > bands.len() {
            svg += &area("band rest", self.steps(|column| column.used));
        }
        for (index, &site) in bands.iter().enumerate().rev() {
            let height = |column: &Column| sum(bands[..=index].iter().map(|&site| column.share(site)));
            svg += &area(&format!("band {}", self.findings.colour(site)), self.steps(height));
        }
        svg
    }

    fn bound(&self, is_broken: bool) -> String {
        let Ok(bound) = self.findings.bound else { return String::new() };
        let y = if is_broken { TOP } else { self.y(bound) };
        let (anchor, x) = if self.peak_x() < (LEFT + RIGHT) / 2.0 { ("end", RIGHT) } else { ("start", LEFT) };
        let zigzag = "l5 -3l5 3".repeat(((RIGHT - LEFT) / 10.0) as usize);
        let gap = format!("<path class=\"break\" d=\"M{LEFT} {}{zigzag}\"/>", TOP + BREAK_HEIGHT / 3.0);
        format!(
            "{}<path id=\"bound-line\" d=\"M{LEFT} {y}H{RIGHT}\"/>\
             <text class=\"mark bound\" text-anchor=\"{anchor}\" x=\"{x}\" y=\"{}\">static bound: {}{}</text>\n",
            if is_broken { &gap } else { "" },
            y - 8.0,
            bytes(bound),
            if is_broken { ", not to scale" } else { "" }
        )
    }

    fn peak_x(&self) -> f64 {
        let record = &self.findings.record;
        let time = record.peak().time;
        rounded((axis::x(record, time) + axis::x(record, time.saturating_add(1))) / 2.0)
    }

    /// Its label keeps clear of the bound's line, whose own label is in the other half of the chart.
    fn peak(&self) -> String {
        let used = self.findings.record.peak().used;
        let x = self.peak_x();
        let y = self.y(used);
        let anchor = match x {
            _ if x < LEFT + 90.0 => "start",
            _ if x > RIGHT - 90.0 => "end",
            _ => "middle",
        };
        let bound = self.findings.bound.as_ref().ok().map(|&bound| self.y(bound));
        let under_label = bound.filter(|line| (0.0..LABEL_HEIGHT).contains(&(y - line))).unwrap_or(y);
        format!(
            "<circle id=\"peak-mark\" cx=\"{x}\" cy=\"{y}\" r=\"4\"/>\
             <text class=\"mark\" text-anchor=\"{anchor}\" x=\"{x}\" y=\"{}\">peak: {}</text>\n",
            rounded(under_label - 8.0),
            bytes(used)
        )
    }

    fn tooltips(&self) -> String {
        let columns = &self.findings.record.columns;
        let size = columns.len().div_ceil(MOST_TOOLTIPS);
        let tooltip = |(index, group): (usize, &[Column])| {
            let x = self.x(index * size);
            let end = self.x((index + 1) * size);
            let width = rounded(end - x);
            let height = BOTTOM - TOP;
            let text = self.describe(group);
            format!("<rect x=\"{x}\" y=\"{TOP}\" width=\"{width}\" height=\"{height}\"><title>{text}</title></rect>\n")
        };
        format!("<g class=\"hover\">\n{}</g>\n", columns.chunks(size).enumerate().map(tooltip).collect::<String>())
    }

    fn describe(&self, columns: &[Column]) -> String {
        let column = fullest(columns);
        let mut text = format!("event {}: {} live", number(column.time), bytes(column.used));
        let mut shares = column.shares.clone();
        shares.sort_by_key(|share| Reverse(share.1));
        shares.truncate(SITES_IN_TOOLTIP);
        for &(site, share) in &shares {
            text += &format!("\n{} in {}", number(share), self.findings.short_label(site));
        }
        if let rest @ 1.. = column.used.saturating_sub(sum(shares.iter().map(|share| share.1))) {
            text += &format!("\n{} in others", number(rest));
        }
        let reserved = number(columns.iter().map(|column| column.most_reserved).max().unwrap_or(0));
        match columns.iter().map(|column| column.least_used).min().filter(|&least| least < column.used) {
            Some(least) => format!("{text}\nnearby: down to {} live, up to {reserved} reserved", number(least)),
            None => format!("{text}\n{reserved} reserved"),
        }
    }

    fn legend(&self) -> String {
        let findings = self.findings;
        let mut entries: Vec<String> = self.bands().into_iter().map(|site| findings.label(site)).collect();
        if let rest @ 1.. = findings.ranking.len() - entries.len() {
            entries.push(format!("<i class=\"key rest\"></i>{}", amount(rest as u64, "other site")));
        }
        if findings.record.columns.iter().any(|column| column.most_reserved > column.used) {
            entries.push("<i class=\"key reserved\"></i>reserved, not used".to_owned());
        }
        let entries: String = entries.iter().map(|entry| format!("<li>{entry}</li>\n")).collect();
        format!("<ul class=\"legend\">\n{entries}</ul>\n")
    }
}
