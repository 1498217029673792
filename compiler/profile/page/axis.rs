//! What the two charts share: their width and the axis of time.

use super::text::{abbreviated, fraction, number};
use crate::profile::record::Record;

pub const WIDTH: f64 = 1060.0;
/// The edges of the plot.
pub const LEFT: f64 = 170.0;
pub const RIGHT: f64 = 1040.0;
/// What the axis takes below the plot.
const AXIS_HEIGHT: f64 = 40.0;
const MOST_TICKS: u64 = 10;

/// To a tenth, which keeps the page small.
pub fn rounded(coordinate: f64) -> f64 {
    (coordinate * 10.0).round() / 10.0
}

/// What event `time` leaves is drawn from here to the next.
pub fn x(record: &Record, time: u64) -> f64 {
    rounded(LEFT + (RIGHT - LEFT) * fraction(time, record.events + 1).min(1.0))
}

/// `content` is drawn over a grid that goes from `top` to `bottom`.
pub fn chart(record: &Record, id: &str, label: &str, (top, bottom): (f64, f64), content: &str) -> String {
    let mut steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10u64.pow(power)));
    let step = steps.find(|step| record.events / step < MOST_TICKS).unwrap_or(u64::MAX);
    let tick = |time: u64| {
        let text =
            if step < 10_000 { number(time) } else { abbreviated(time, 1000, ["", "k", "M", "G", "T", "P", "E"]) };
        let x = x(record, time);
        let y = bottom + 17.0;
        format!(
            "<path class=\"grid\" d=\"M{x} {top}V{}\"/><text class=\"middle\" x=\"{x}\" y=\"{y}\">{text}</text>\n",
            bottom + 4.0
        )
    };
    let ticks: String = (0..=record.events / step).map(|count| tick(count * step)).collect();
    let height = bottom + AXIS_HEIGHT;
    let middle = (LEFT + RIGHT) / 2.0;
    format!(
        "<div class=\"wide\"><svg id=\"{id}\" viewBox=\"0 0 {WIDTH} {height}\" role=\"img\" aria-label=\"{label}\">\n{ticks}\
         <text class=\"middle\" x=\"{middle}\" y=\"{}\">time, in events: each newrgn, split, allocation and freergn is one</text>\n\
         {content}<path class=\"axis\" d=\"M{LEFT} {bottom}H{RIGHT}\"/></svg></div>\n",
        height - 5.0
    )
}
