//! Prints measurements as Markdown tables.

use crate::measure::{Sample, Series};

pub struct Row {
    pub workload: &'static str,
    /// The first is the baseline.
    pub series: Vec<Series>,
}

struct Quantity {
    name: &'static str,
    unit: &'static str,
    decimals: usize,
    of: fn(&Sample) -> f64,
}

const QUANTITIES: [Quantity; 2] = [
    Quantity { name: "time", unit: "s", decimals: 2, of: |sample| sample.seconds },
    Quantity { name: "peak memory", unit: "MiB", decimals: 1, of: |sample| sample.peak_mebibytes },
];

pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}

fn geometric_mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    (values.map(f64::ln).sum::<f64>() / count).exp()
}

/// Runs of one round are close in time, so their ratio suffers least from whatever else the machine does.
pub fn median_ratio(own: &Series, baseline: &Series, of: fn(&Sample) -> f64) -> f64 {
    median(own.samples.iter().zip(&baseline.samples).map(|(own, baseline)| of(own) / of(baseline)))
}

fn print_line(label: &str, baseline: &str, others: impl Iterator<Item = String>) {
    let others: String = others.map(|cell| format!(" {cell:>14} |")).collect();
    println!("| {label:<18} | {baseline:>16} |{others}");
}

fn print_table(rows: &[Row], quantity: &Quantity) {
    let series = &rows[0].series;
    let ratio = |row: &Row, column: usize| median_ratio(&row.series[column], &row.series[0], quantity.of);
    let peers = || 1..series.len();
    print_line("Workload", series[0].contender, peers().map(|column| series[column].contender.into()));
    print_line("---", "---:", peers().map(|_| "---:".into()));
    for row in rows {
        let absolute = median(row.series[0].samples.iter().map(quantity.of));
        let baseline = format!("1.00 ({absolute:.*} {})", quantity.decimals, quantity.unit);
        print_line(row.workload, &baseline, peers().map(|column| format!("{:.2}", ratio(row, column))));
    }
    let mean = |column| geometric_mean(rows.iter().map(|row| ratio(row, column)));
    print_line("**geometric mean**", "1.00", peers().map(|column| format!("{:.2}", mean(column))));
}

/// There must be a row, and all rows must have the same contenders.
pub fn print(title: &str, rows: &[Row]) {
    let baseline = &rows[0].series[0];
    for quantity in &QUANTITIES {
        let runs = baseline.samples.len();
        println!("### {title}: {} relative to {}, median of {runs}\n", quantity.name, baseline.contender);
        print_table(rows, quantity);
        println!();
    }
}
