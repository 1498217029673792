//! Nested lists as text, for the printed forms of trees.

const LINE_WIDTH: usize = 100;
/// Deeper lists are not indented further, which keeps the text linear in the tree.
const DEEPEST: usize = 60;

/// A word, or `(head part part ..)`.
pub struct Outline {
    head: String,
    /// Absent for a word.
    parts: Option<Vec<Outline>>,
    /// On one line.
    width: usize,
    /// It stays on the line of what is before it.
    trails: bool,
}

impl Outline {
    pub fn word(text: impl ToString) -> Outline {
        let head = text.to_string();
        Outline { width: head.chars().count(), head, parts: None, trails: false }
    }

    /// A word that starts no line.
    pub fn trailing(text: impl ToString) -> Outline {
        Outline { trails: true, ..Outline::word(text) }
    }

    pub fn list(head: impl ToString, parts: impl IntoIterator<Item = Outline>) -> Outline {
        let word = Outline::word(head);
        let parts: Vec<Outline> = parts.into_iter().collect();
        let width = word.width + "()".len() + parts.iter().map(|part| 1 + part.width).sum::<usize>();
        Outline { parts: Some(parts), width, ..word }
    }

    /// Each outline starts a line.
    pub fn lines(outlines: impl IntoIterator<Item = Outline>) -> String {
        let mut text = String::new();
        for outline in outlines {
            outline.write(0, &mut text);
            text.push('\n');
        }
        text
    }

    /// A list that is too wide keeps its first words beside its head, and gives each other part a line.
    fn write(&self, indent: usize, text: &mut String) {
        let Some(parts) = &self.parts else { return text.push_str(&self.head) };
        let fits = indent + self.width <= LINE_WIDTH;
        let beside_head = if fits { parts.len() } else { parts.iter().take_while(|part| part.parts.is_none()).count() };
        let inner = if fits { indent } else { (indent + 2).min(DEEPEST) };
        text.push('(');
        text.push_str(&self.head);
        for (position, part) in parts.iter().enumerate() {
            if position < beside_head || part.trails {
                text.push(' ');
            } else {
                text.push('\n');
                text.push_str(&" ".repeat(inner));
            }
            part.write(inner, text);
        }
        text.push(')');
    }
}
