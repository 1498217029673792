//! From the record that a profiled run leaves to one web page. The driver builds and runs the program.

mod findings;
mod page;
mod record;

pub use findings::{Exit, Findings, Run, sites};
pub use page::render;
pub use record::Record;
