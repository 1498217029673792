//! A copy of a record whose field lies under layers of generic types. A layer can keep its content in the record's
//! region, or away from it. The scene's regions are its own, and have no size.

use super::Generator;
use crate::fuzz::construct::Construct;

/// What a layer's one field keeps the next layer in.
#[derive(Clone, Copy)]
enum Container {
    Nothing,
    Option,
    Pair,
    Ref,
    Array,
}

struct Layer {
    name: String,
    is_mutable: bool,
    container: Container,
    /// The place that is written on a boxed container, if it is not at home.
    away: Option<&'static str>,
}

impl Container {
    fn written(self, content: &str) -> String {
        match self {
            Container::Nothing => content.to_owned(),
            Container::Option => format!("Option ({content})"),
            Container::Pair => format!("(Int, {content})"),
            Container::Ref => format!("Ref ({content})"),
            Container::Array => format!("Array ({content})"),
        }
    }

    fn built(self, content: &str, region: &str) -> String {
        match self {
            Container::Nothing => content.to_owned(),
            Container::Option => format!("Some({content})"),
            Container::Pair => format!("(1, {content})"),
            Container::Ref => format!("(ref {content} at {region})"),
            Container::Array => format!("(#[{content}, {content}] at {region})"),
        }
    }

    fn opened(self, container: &str) -> String {
        match self {
            Container::Nothing => container.to_owned(),
            Container::Option => format!("(match {container} with case Some(it) -> it case None -> exit(9) end)"),
            Container::Pair => format!("(let (_, it) = {container} in it)"),
            Container::Ref => format!("(!{container})"),
            Container::Array => format!("{container}.[1]"),
        }
    }
}

impl Layer {
    fn field(&self) -> String {
        self.name.to_lowercase()
    }

    fn declaration(&self, content: &str) -> String {
        let mutability = if self.is_mutable { "mut " } else { "" };
        let place = self.away.map(|place| format!(" @ {place}")).unwrap_or_default();
        format!("type {} a = {{ {mutability}{}: {}{place} }}", self.name, self.field(), self.container.written(content))
    }
}

impl Generator {
    /// Either all layers are at home, or the innermost value is no cell of the record's region.
    pub(super) fn safe_nested_copy(&mut self) -> String {
        let has_cell = self.choices.chance(50);
        let layers = self.layers(!has_cell);
        self.nested_copy(&layers, has_cell)
    }

    /// A layer that is away holds a cell of the record's region, where no copy can replace it.
    pub(super) fn stranding_copy(&mut self) -> String {
        self.commit_miss(Construct::StrandedPart);
        let layers = self.layers(true);
        self.nested_copy(&layers, true)
    }

    /// From the outside in.
    fn layers(&mut self, one_is_away: bool) -> Vec<Layer> {
        use Container::{Array, Nothing, Option, Pair, Ref};
        let count = 1 + self.choices.below(3);
        let away_at = self.choices.below(count);
        let mut layers = Vec::new();
        for index in 0..count {
            let is_away = one_is_away && index == away_at;
            let containers: &[Container] =
                if is_away { &[Ref, Array] } else { &[Nothing, Nothing, Option, Pair, Ref, Array] };
            layers.push(Layer {
                name: self.name("W"),
                is_mutable: self.choices.chance(20),
                container: self.choices.one_of(containers),
                away: if is_away { Some(self.choices.one_of(&["glob", "glob", "apart"])) } else { None },
            });
        }
        layers
    }

    /// Builds the record, copies it, frees the original, and prints what the copy has innermost.
    fn nested_copy(&mut self, layers: &[Layer], has_cell: bool) -> String {
        let mut text =
            format!("(\nlet source = newrgn in\nlet it = {} in\n", if has_cell { "ref 7 at source" } else { "7" });
        let mut content = "a".to_owned();
        for (index, layer) in layers.iter().enumerate().rev() {
            self.items.push(layer.declaration(&content));
            content = format!("{} a", layer.name);
            let region_under =
                |outer: &[Layer]| if outer.iter().any(|it| it.away.is_some()) { "glob" } else { "source" };
            let container = layer.container.built("it", region_under(&layers[..=index]));
            let place =
                if layer.is_mutable { format!(" at {}", region_under(&layers[..index])) } else { String::new() };
            text +=
                &format!("let it = {container} in\nlet it = {} {{ {} = it }}{place} in\n", layer.name, layer.field());
        }
        let record = self.name("T");
        let field = record.to_lowercase();
        let innermost = if has_cell { "(Ref Int)" } else { "Int" };
        self.items.push(format!("type {record} = {{ mut {field}: {} {innermost} }}", layers[0].name));
        let mut path = format!("moved.{field}");
        for layer in layers {
            path = layer.container.opened(&format!("{path}.{}", layer.field()));
        }
        let read = if has_cell { "!" } else { "" };
        text + &format!(
            "let moved = copy ({record} {{ {field} = it }} at source) into newrgn in\n\
             freergn source;\nprintln({read}{path});\nfreergn moved\n);"
        )
    }
}
