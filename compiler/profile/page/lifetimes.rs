//! A bar for each region, from its making to its end, and a line to it from the region that it was split off.

use super::axis::{self, LEFT, RIGHT, rounded};
use super::text::{amount, bytes, fraction, number};
use crate::base::HashMap;
use crate::profile::findings::Findings;
use crate::profile::record::{GLOB, Life};

const MOST_ROWS: usize = 60;
const TOP: f64 = 4.0;
const LANE_HEIGHT: f64 = 18.0;
/// A row has room for its label. With many regions at once, its lanes get thinner.
const ROW_HEIGHTS: (f64, f64) = (30.0, 150.0);
const ROW_GAP: f64 = 6.0;
const THINNEST_BAR: f64 = 1.5;
const DEEPEST_INDENT: usize = 3;

/// The regions of one site, in the order of their making.
struct Row {
    site: usize,
    lives: Vec<Life>,
    /// How many rows of parents lead to it.
    depth: usize,
}

struct Bar {
    life: Life,
    y: f64,
    height: f64,
}

pub fn section(findings: &Findings) -> String {
    let mut svg = String::new();
    let mut bars = Vec::new();
    let mut top = TOP;
    for row in rows(findings) {
        let lanes = lanes(&row.lives);
        let lane_count = lanes.iter().max().map_or(1.0, |last| *last as f64 + 1.0);
        let height = (lane_count * LANE_HEIGHT).clamp(ROW_HEIGHTS.0, ROW_HEIGHTS.1);
        let pitch = (height / lane_count).min(LANE_HEIGHT + 4.0);
        let first = top + (height - pitch * lane_count) / 2.0 + pitch * 0.08;
        let bar = |(&life, lane): (&Life, usize)| Bar { life, y: first + pitch * lane as f64, height: pitch * 0.84 };
        bars.extend(row.lives.iter().zip(lanes).map(bar));
        svg += &label(findings, &row, top + height / 2.0);
        top += height + ROW_GAP;
        svg += &format!("<path class=\"grid\" d=\"M0 {}H{RIGHT}\"/>\n", top - ROW_GAP / 2.0);
    }
    svg.extend(bars.iter().map(|bar| draw(findings, bar)));
    svg += &splits(findings, &bars);

    let shown = bars.iter().filter(|bar| bar.life.site != GLOB).count() as u64;
    let made = findings.regions_made();
    let thinned = match shown < made {
        true => format!(" This is a sample of {} of the {}.", number(shown), amount(made, "region")),
        false => String::new(),
    };
    format!(
        "<h2>Lifetimes</h2>\n<p class=\"about\">A bar is a region, filled as far as it was used. A line comes from the \
         region that it was split off, and an arrow says that it was never freed.{thinned}</p>\n{}",
        axis::chart(&findings.record, "lifetimes", "The lifetimes of regions", (TOP, top - ROW_GAP / 2.0), &svg)
    )
}

/// In the order of their first regions, but each site of splits under that of their parents.
fn rows(findings: &Findings) -> Vec<Row> {
    let record = &findings.record;
    let row = |&site: &usize| {
        let totals = &record.sites[site];
        let kept = record.lives.iter().copied().filter(|life| life.site == site);
        let mut lives: Vec<Life> = kept.chain([totals.fullest]).chain(totals.longest).collect();
        lives.sort_by_key(|life| life.number);
        lives.dedup_by_key(|life| life.number);
        Row { site, lives, depth: 0 }
    };
    let mut unplaced: Vec<Row> = findings.ranking.iter().take(MOST_ROWS).map(row).collect();
    unplaced.sort_by_key(|row| row.lives[0].number);
    let mut rows: Vec<Row> = Vec::new();
    for mut row in unplaced {
        let parent = row.lives[0].parent.and_then(|(_, site)| rows.iter().position(|other| other.site == site));
        let position = parent.map_or(rows.len(), |parent| {
            row.depth = rows[parent].depth + 1;
            parent + 1 + rows[parent + 1..].iter().take_while(|other| other.depth >= row.depth).count()
        });
        rows.insert(position, row);
    }
    rows
}

/// For each region, the first lane that is free when it is made.
fn lanes(lives: &[Life]) -> Vec<usize> {
    let mut ends: Vec<u64> = Vec::new();
    let lane = |life: &Life| {
        let lane = ends.iter().position(|&end| end <= life.made).unwrap_or(ends.len());
        ends.resize(ends.len().max(lane + 1), 0);
        ends[lane] = life.freed.unwrap_or(u64::MAX);
        lane
    };
    lives.iter().map(lane).collect()
}

fn label(findings: &Findings, row: &Row, middle: f64) -> String {
    let x = 10 * row.depth.min(DEEPEST_INDENT);
    let made = findings.record.sites[row.site].made;
    let count = if made > 1 { format!(" ×{}", number(made)) } else { String::new() };
    let place = if row.site == GLOB { "the whole run".to_owned() } else { findings.short_place(row.site) };
    format!(
        "<text class=\"name\" x=\"{x}\" y=\"{}\">{}{}</text><text class=\"place\" x=\"{x}\" y=\"{}\">{place}{count}</text>\n",
        middle - 2.0,
        if row.depth > 0 { "↳ " } else { "" },
        findings.name(row.site, 16),
        middle + 11.0
    )
}

fn draw(findings: &Findings, &Bar { ref life, y, height }: &Bar) -> String {
    let x = axis::x(&findings.record, life.made).max(LEFT);
    let end = life.freed.map_or(RIGHT, |time| axis::x(&findings.record, time));
    let width = rounded((end - x).max(THINNEST_BAR));
    let bottom = rounded(y + height);
    let part = |class: &str, share: f64| {
        format!("<path{class} d=\"M{x} {bottom}h{width}v-{:.2}H{x}z\"/>", height * share.min(1.0))
    };
    let arrow = match life.freed {
        None => format!("<path d=\"M{} {bottom}v-{height:.1}l8 {:.1}z\"/>", RIGHT + 2.0, height / 2.0),
        Some(_) => String::new(),
    };
    format!(
        "<g class=\"life {}\"><title>{}</title>{}{}{arrow}</g>\n",
        findings.colour(life.site),
        describe(findings, life),
        part(" class=\"room\"", 1.0),
        part("", fraction(life.used, life.reserved))
    )
}

fn describe(findings: &Findings, life: &Life) -> String {
    let region = |number: u64, site: usize| match site {
        GLOB => "glob".to_owned(),
        _ => format!("#{number} {}", findings.short_label(site)),
    };
    let mut lines = vec![region(life.number, life.site)];
    if let Some((number, site)) = life.parent {
        lines.push(format!("split off {}", region(number, site)));
    }
    lines.push(match life.freed {
        Some(freed) => format!("events {} to {}", number(life.made), number(freed)),
        None => format!("from event {}, never freed", number(life.made)),
    });
    let growth = if life.asked.is_none() { " in chunks" } else { "" };
    lines.push(format!("used {} of {}{growth}", number(life.used), bytes(life.reserved)));
    if let Some(asked) = life.asked
        && asked > life.reserved
    {
        lines.push(format!("gave {} to splits", bytes(asked - life.reserved)));
    }
    lines.join("\n")
}

fn splits(findings: &Findings, bars: &[Bar]) -> String {
    let middles: HashMap<u64, f64> =
        bars.iter().map(|bar| (bar.life.number, rounded(bar.y + bar.height / 2.0))).collect();
    let line = |bar: &Bar| {
        let from = middles.get(&bar.life.parent?.0)?;
        let to = middles[&bar.life.number];
        Some(format!("<path d=\"M{} {from}V{to}\"/>", axis::x(&findings.record, bar.life.made)))
    };
    format!(
        "<marker id=\"dot\" viewBox=\"-1 -1 2 2\" markerWidth=\"4\" markerHeight=\"4\"><circle r=\"1\"/></marker>\
         <g class=\"splits\">{}</g>\n",
        bars.iter().filter_map(line).collect::<String>()
    )
}
