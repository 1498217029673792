//! Patterns, `match`, and printing all of a value, so that a wrong part shows.

use super::Generator;
use super::model::{Placed, Ty};
use crate::base::operator::IntType;
use crate::fuzz::construct::Construct;

impl Generator {
    /// Binds its variables.
    pub(super) fn pattern(&mut self, value: &Placed, may_fail: bool, depth: usize) -> String {
        let count = self.types.constructor_count(&value.ty);
        let looks_inside = self.live.contains(&value.region) && (may_fail || count == 1) && depth < 3;
        match &value.ty {
            Ty::Tuple(_) | Ty::Data(_) if looks_inside && self.choices.chance([95, 50, 30][depth]) => {
                let tag = self.choices.below(count);
                self.taken_apart(value, tag, |this, field| this.pattern(field, may_fail, depth + 1))
            }
            Ty::Int(_) | Ty::Bool | Ty::String if looks_inside && may_fail && self.choices.chance(80 / (depth + 1)) => {
                self.touch(value.region);
                if let Ty::Int(int) = value.ty { self.integer(int).to_string() } else { self.literal(&value.ty) }
            }
            _ if self.choices.chance(15) => "_".to_owned(),
            Ty::Unit
            | Ty::Bool
            | Ty::Int(_)
            | Ty::Float
            | Ty::String
            | Ty::Tuple(_)
            | Ty::Ref(_)
            | Ty::Array(_)
            | Ty::Data(_)
            | Ty::Function(_) => self.plain_binder(value),
        }
    }

    fn plain_binder(&mut self, value: &Placed) -> String {
        let name = self.name("p");
        self.bind(name.clone(), value.clone());
        name
    }

    fn taken_apart(
        &mut self,
        value: &Placed,
        tag: usize,
        mut part: impl FnMut(&mut Self, &Placed) -> String,
    ) -> String {
        self.touch(value.region);
        let parts: Vec<String> = self.types.fields(value, tag).iter().map(|field| part(self, field)).collect();
        match self.types.declaration(&value.ty) {
            Some(declaration) => declaration.applied(tag, parts),
            None => format!("({})", parts.join(", ")),
        }
    }

    pub(super) fn match_with(&mut self, mut body: impl FnMut(&mut Generator) -> String) -> Option<String> {
        let wants_data = self.choices.chance(80);
        let path = self.path(|this, path| match path.value.ty {
            _ if !this.live.contains(&path.value.region) => false,
            Ty::Tuple(_) | Ty::Data(_) => wants_data,
            Ty::Int(_) | Ty::Bool | Ty::String => !wants_data,
            Ty::Unit | Ty::Float | Ty::Ref(_) | Ty::Array(_) | Ty::Function(_) => false,
        })?;
        let subject = self.read(&path);
        let value = &path.value;
        let partial = self.choices.below(3);
        let count = self.types.constructor_count(&value.ty);
        let arms = self.branches(partial + count, |this, arm| {
            let pattern = match arm.checked_sub(partial) {
                Some(tag) if count > 1 => this.taken_apart(value, tag, |this, field| this.pattern(field, false, 1)),
                tag => this.pattern(value, tag.is_none(), 0),
            };
            let has_guard = arm < partial && this.choices.chance(40);
            let guard = has_guard.then(|| format!(" if {}", this.before_branches(Generator::condition)));
            this.counts[Construct::Guard as usize] += u64::from(has_guard);
            format!("case {pattern}{} -> {}\n", guard.unwrap_or_default(), body(this))
        });
        Some(format!("(match {subject} with\n{}end)", arms.concat()))
    }

    /// Prints the parts that are in live regions.
    pub(super) fn show(&mut self, text: &str, value: &Placed) -> String {
        self.show_within(text, value, None)
    }

    /// `walk` is the recursive type that is being printed, and the function that does it.
    fn show_within(&mut self, text: &str, value: &Placed, walk: Option<(&Placed, &str)>) -> String {
        if !self.live.contains(&value.region) {
            return "()".to_owned();
        }
        self.touch(value.region);
        match (&value.ty, walk) {
            (_, Some((walked, function))) if walked == value => format!("{function}(depth - 1, {text})"),
            (Ty::Unit | Ty::Function(_), _) => "()".to_owned(),
            (Ty::Ref(content), _) => self.show_within(&format!("(!{text})"), content, walk),
            (Ty::Array(element), _) => {
                let counter = self.name("j");
                let each = self.show_within(&format!("{text}.[{counter}]"), element, walk);
                format!("for {counter} in 0 .. len({text}) do {each} done")
            }
            (Ty::Data(_), _) if self.types.declaration(&value.ty).is_some_and(|data| data.is_recursive()) => {
                // A mutable record can lead back to itself.
                let function = self.name("show");
                let body = self.show_parts("x", value, Some((value, &function)));
                let ty = self.types.written(&value.ty);
                self.items.push(format!("fun {function}(depth, x: {ty}) = if depth > 0 then {body}"));
                format!("{function}(4, {text})")
            }
            (Ty::Tuple(_) | Ty::Data(_), _) => self.show_parts(text, value, walk),
            (Ty::Bool | Ty::Int(_) | Ty::Float | Ty::String, _) => format!("println({text})"),
        }
    }

    fn show_parts(&mut self, text: &str, value: &Placed, walk: Option<(&Placed, &str)>) -> String {
        let count = self.types.constructor_count(&value.ty);
        let mut arm = |tag: usize| {
            let mut steps = vec![format!("println(\"#{tag}\")")];
            let pattern = self.taken_apart(value, tag, |this, field| {
                let name = this.name("p");
                steps.push(this.show_within(&name, field, walk));
                name
            });
            format!("case {pattern} -> {}\n", steps.join("; "))
        };
        format!("match {text} with\n{}end", (0..count).map(&mut arm).collect::<String>())
    }

    /// Whether `print` takes it, and writes text.
    pub(super) fn is_printable(value: &Placed) -> bool {
        matches!(&value.ty, Ty::Tuple(parts) if parts.iter().all(Generator::is_printable)) || value.ty.is_scalar()
    }

    pub(super) fn is_bytes(value: &Placed) -> bool {
        matches!(&value.ty, Ty::Array(element) if element.ty == Ty::Int(IntType::U8))
    }
}
