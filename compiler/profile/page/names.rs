//! How a site is told from the others, wherever it shows: by a name and a colour.

use super::text::{end_of, place, start_of};
use crate::analysis::ROOT;
use crate::profile::findings::Findings;
use std::path::Path;

/// As many as `style.css` has, besides the grey of all other sites.
const COLOURS: usize = 9;

impl Findings<'_> {
    /// The sites that have a colour of their own.
    pub(super) fn coloured(&self) -> &[usize] {
        &self.ranking[..self.ranking.len().min(COLOURS)]
    }

    /// A class of `style.css`.
    pub(super) fn colour(&self, site: usize) -> String {
        self.coloured().iter().position(|&other| other == site).map_or("rest".to_owned(), |rank| format!("c{rank}"))
    }

    pub(super) fn name(&self, site: usize, most: usize) -> String {
        match &self.sites[site] {
            site if site.name.is_empty() => if site.is_split { "split" } else { "newrgn" }.to_owned(),
            site => start_of(site.name, most),
        }
    }

    /// "line 12" in the program's first file, and "list:12" in a module. It is empty for `glob`.
    pub(super) fn short_place(&self, site: usize) -> String {
        let Some(span) = self.sites[site].span else { return String::new() };
        let file = &self.sources.files[span.file];
        let module = Path::new(&file.name).file_stem().unwrap_or_default();
        let line = file.line(span.start);
        match span.file {
            ROOT => format!("line {line}"),
            _ => {
                format!("{}{}:{line}", if file.is_library { "std/" } else { "" }, end_of(&module.to_string_lossy(), 10))
            }
        }
    }

    /// For a tooltip.
    pub(super) fn short_label(&self, site: usize) -> String {
        match self.short_place(site) {
            place if place.is_empty() => self.name(site, 20),
            place => format!("{} ({place})", self.name(site, 20)),
        }
    }

    /// With its colour and its file.
    pub(super) fn label(&self, site: usize) -> String {
        let place = self.sites[site].span.map(|span| format!(" <small>{}</small>", place(self.sources, span)));
        let colour = self.colour(site);
        let name = self.name(site, 40);
        format!("<i class=\"key {colour}\"></i><code>{name}</code>{}", place.unwrap_or_default())
    }
}
