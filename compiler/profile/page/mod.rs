//! The page: HTML with inline SVG and CSS, and no script. Each part shows a limited number of things, which keeps it small.

mod axis;
mod lifetimes;
mod names;
mod summary;
mod tables;
mod text;
mod timeline;

use super::findings::Findings;
use std::ffi::OsString;

const STYLE: &str = include_str!("style.css");

pub fn render(findings: &Findings, args: &[OsString]) -> String {
    let measured = match findings.ranking[..] {
        [] => "<p id=\"nothing\">This run made no region and allocated nothing.</p>\n".to_owned(),
        _ => [timeline::section, summary::notes_on_bound, lifetimes::section, tables::sites, tables::lines]
            .map(|section| section(findings))
            .concat(),
    };
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Memory profile of {}</title>\n<style>\n{STYLE}</style>\n</head>\n<body>\n{}{measured}{}</body>\n</html>\n",
        summary::title(findings),
        summary::header(findings, args),
        summary::causes(findings)
    )
}
