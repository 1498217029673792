//! Makes a profile, and picks the text out of its page.

use crate::folder::Folder;
use std::process::Command;

pub struct Page(pub String);

/// Without optimisation, the C compiler is done sooner.
pub const STRICT: &str = "-O0 -Wall -Wextra -pedantic -Werror";

fn without_tags(markup: &str) -> String {
    let text: String = markup.split('<').map(|piece| piece.split_once('>').map_or(piece, |(_, text)| text)).collect();
    text.replace("&lt;", "<").replace("&gt;", ">").replace("&amp;", "&")
}

fn between<'a>(text: &'a str, start: &str, end: &'a str) -> impl Iterator<Item = &'a str> {
    text.split(start).skip(1).map(move |rest| rest.split(end).next().unwrap())
}

impl Folder {
    pub fn profile(&self, args: &str) -> Command {
        let mut command = self.command(&format!("profile {args}"));
        command.env("CFLAGS", STRICT);
        command
    }

    pub fn page(&self) -> Page {
        Page(std::fs::read_to_string(self.path("prog.profile.html")).unwrap())
    }
}

impl Page {
    /// Of a program that prints nothing and ends well.
    #[track_caller]
    pub fn of(program: &str) -> Page {
        let folder = Folder::with(program);
        folder.run(&mut folder.profile("prog.spg")).expect(0, "");
        folder.page()
    }

    /// The content of the element that has this tag and id.
    #[track_caller]
    fn element(&self, tag: &str, id: &str) -> &str {
        let (_, rest) = self.0.split_once(&format!("<{tag} id=\"{id}\"")).expect(id);
        rest.split_once('>').unwrap().1.split(&format!("</{tag}>")).next().unwrap()
    }

    pub fn ending(&self) -> String {
        without_tags(self.element("p", "ending"))
    }

    pub fn causes(&self) -> String {
        without_tags(self.element("section", "causes"))
    }

    /// One of those at the top. `None` if it is no number.
    pub fn figure(&self, id: &str) -> Option<u64> {
        self.element("dd", id).split(' ').next()?.replace(',', "").parse().ok()
    }

    /// With `|` between the cells.
    pub fn rows(&self, table: &str) -> Vec<String> {
        let cells = |row| between(row, "<td>", "</td>").map(without_tags).collect::<Vec<_>>().join(" | ");
        between(self.element("table", table), "<tr class", "</tr>").map(cells).collect()
    }

    /// With `;` between the lines.
    pub fn tooltips(&self, chart: &str) -> Vec<String> {
        between(self.element("svg", chart), "<title>", "</title>")
            .map(|it| without_tags(it).replace('\n', "; "))
            .collect()
    }
}
