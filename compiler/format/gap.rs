//! What stands between two tokens: comments, and the line ends around them.
//!
//! A comment trails the token before it, has a line of its own, or leads the token after it. The printer keeps each
//! in its role, which is why a second run changes nothing.

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Break {
    #[default]
    None,
    Line,
    Blank,
}

pub struct Comment<'a> {
    pub text: &'a str,
    pub before: Break,
}

impl Comment<'_> {
    pub fn runs_to_line_end(&self) -> bool {
        !self.text.starts_with("/*")
    }
}

#[derive(Default)]
pub struct Gap<'a> {
    pub comments: Vec<Comment<'a>>,
    /// What follows the last comment.
    last_break: Break,
    own_lines_start: usize,
    leading_start: usize,
    /// Its comments put the next token on a new line.
    pub ends_line: bool,
}

impl<'a> Gap<'a> {
    /// Where a needless token has stood between two runs of blanks, the larger break counts.
    pub fn add_blanks(&mut self, text: &str) {
        self.last_break = match (self.last_break, text.matches('\n').count()) {
            (unchanged, 0) => unchanged,
            (Break::None | Break::Line, 1) => Break::Line,
            (Break::Blank, 1) | (_, 2..) => Break::Blank,
        };
    }

    pub fn add_comment(&mut self, text: &'a str) {
        self.comments.push(Comment { text: trimmed(text), before: std::mem::take(&mut self.last_break) });
    }

    /// Gives the comments their roles. A token that `continues` what is before it, such as `)`, has none that lead it.
    pub fn settle(&mut self, is_first: bool, continues: bool) {
        let comments = &self.comments;
        let starts_line = |comment: &Comment| comment.before != Break::None;
        let none_lead = continues || self.last_break != Break::None;
        self.leading_start =
            if none_lead { comments.len() } else { comments.iter().rposition(starts_line).unwrap_or(0) };
        let on_first_line = if is_first { 0 } else { comments.iter().position(starts_line).unwrap_or(comments.len()) };
        self.own_lines_start = on_first_line.min(self.leading_start);
        self.ends_line = !self.own_lines().is_empty()
            || self.trailing().last().is_some_and(|last| !continues || last.runs_to_line_end());
    }

    pub fn trailing(&self) -> &[Comment<'a>] {
        &self.comments[..self.own_lines_start]
    }

    pub fn own_lines(&self) -> &[Comment<'a>] {
        &self.comments[self.own_lines_start..self.leading_start]
    }

    pub fn leading(&self) -> &[Comment<'a>] {
        &self.comments[self.leading_start..]
    }

    /// Whether an empty line is right above the next token's line.
    pub fn ends_in_blank(&self) -> bool {
        self.leading().first().map_or(self.last_break, |first| first.before) == Break::Blank
    }

    pub fn has_blank(&self) -> bool {
        self.ends_in_blank() || self.own_lines().iter().any(|comment| comment.before == Break::Blank)
    }
}

/// In the comments that `spegion diff` and the tests read, blanks at the end are data.
fn trimmed(comment: &str) -> &str {
    let is_data = comment.starts_with("// stdin:") || comment.starts_with("// stdout:");
    if is_data { comment } else { comment.trim_end_matches([' ', '\t']) }
}
