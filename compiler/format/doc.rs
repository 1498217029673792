//! A program's possible layouts. Each part is measured as it is built, so the printer never has to look far ahead.

use unicode_width::UnicodeWidthStr;

pub const LINE_WIDTH: Width = 120;

/// In columns. Sums stop at `TOO_WIDE`.
pub type Width = u32;

/// The width of what cannot be on one line.
pub const TOO_WIDE: Width = 1 << 30;

pub fn sum(widths: impl IntoIterator<Item = Width>) -> Width {
    widths.into_iter().fold(0, |total, width| (total + width).min(TOO_WIDE))
}

pub fn width(line: &str) -> Width {
    line.width().min(TOO_WIDE as usize) as Width
}

pub struct Doc {
    pub kind: Kind,
    /// All on one line.
    pub flat: Width,
    /// Up to the first place where a line may end, if there is one.
    pub head: Option<Width>,
}

pub enum Kind {
    /// The word at this position, with its comments.
    Word(usize),
    /// Between two words. It is as wide as `flat` unless it ends the line.
    Joint(Joint),
    /// The `|` before the first constructor, which only a broken group has.
    Bar,
    Row(Box<[Doc]>),
    Indent(Box<[Doc]>),
    /// On one line if it fits. If not, a line ends at each joint of its own that allows it.
    Group(Box<[Doc]>, Option<Hug>),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Joint {
    /// Only a comment ends the line here.
    Fixed,
    Line,
    /// Between statements, cases or declarations, where an empty line is kept.
    Separator,
    /// A separator that always has an empty line.
    Apart,
}

/// A way for a group to keep its own joints and indentation flat, and let its last part break instead.
#[derive(Clone, Copy)]
pub struct Hug {
    /// What must then fit on the first line.
    pub opening: Width,
    /// The group breaks after all if this much fits on the next line.
    pub alternative: Width,
}

impl Doc {
    pub fn word(position: usize, flat: Width) -> Doc {
        Doc { kind: Kind::Word(position), flat, head: None }
    }

    pub fn joint(joint: Joint, flat: Width) -> Doc {
        Doc { kind: Kind::Joint(joint), flat, head: (joint != Joint::Fixed || flat == TOO_WIDE).then_some(0) }
    }

    pub fn bar() -> Doc {
        Doc { kind: Kind::Bar, flat: 0, head: None }
    }

    pub fn row(parts: impl Into<Box<[Doc]>>) -> Doc {
        Doc::of(parts.into(), Kind::Row)
    }

    pub fn indent(parts: impl Into<Box<[Doc]>>) -> Doc {
        Doc::of(parts.into(), Kind::Indent)
    }

    pub fn group(parts: impl Into<Box<[Doc]>>) -> Doc {
        Doc::hugging(parts, None)
    }

    pub fn hugging(parts: impl Into<Box<[Doc]>>, hug: Option<Hug>) -> Doc {
        Doc::of(parts.into(), |parts| Kind::Group(parts, hug))
    }

    /// What goes on the next line, indented, if it does not fit on this one. It starts with a joint.
    pub fn continuation(parts: impl Into<Box<[Doc]>>) -> Doc {
        Doc::group([Doc::indent(parts)])
    }

    fn of(parts: Box<[Doc]>, kind: impl FnOnce(Box<[Doc]>) -> Kind) -> Doc {
        let first_break = parts.iter().position(|part| part.head.is_some());
        let head = first_break.map(|at| sum(parts[..=at].iter().map(|part| part.head.unwrap_or(part.flat))));
        Doc { flat: flat_width(&parts), head, kind: kind(parts) }
    }

    /// If so, no group around it is on one line. A joint then always ends its line.
    pub fn broken_if(self, is_broken: bool) -> Doc {
        if is_broken { Doc { flat: TOO_WIDE, ..self } } else { self }
    }

    pub fn is_broken(&self) -> bool {
        self.flat == TOO_WIDE
    }

    /// What is before it breaks sooner than it does.
    pub fn whole(self) -> Doc {
        Doc { head: None, ..self }
    }

    /// A joint as one where only a comment ends the line.
    pub fn fixed(self) -> Doc {
        Doc::joint(Joint::Fixed, self.flat)
    }
}

pub fn flat_width(parts: &[Doc]) -> Width {
    sum(parts.iter().map(|part| part.flat))
}
