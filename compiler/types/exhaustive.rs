//! Whether patterns cover every value, by Maranget's search for a value that no row matches.

use crate::base::data::{DataId, DataTypes};
use crate::base::operator::Literal;
use crate::base::{Code, Diagnostic, HashSet, Span, limits};
use crate::names::hir::{Pattern, PatternKind};

pub struct Coverage<'a> {
    pub patterns: Vec<&'a Pattern>,
    pub span: Span,
    pub is_match: bool,
}

impl Coverage<'_> {
    pub fn check(&self, data: &DataTypes) -> Option<Diagnostic> {
        let rows = self.patterns.iter().map(|&pattern| vec![Some(pattern)]).collect();
        let missing = match (Search { data, steps: 0 }).uncovered(rows, 1) {
            Ok(missing) => missing?.pop()?,
            Err(TooHard) => {
                let error = Diagnostic::new(Code::Limit, self.span, "these patterns are too intricate to check");
                return Some(error.help("split the `match` into several, or end it with `case _`"));
            }
        };
        let (message, help) = match self.is_match {
            true => ("this `match` does not cover every value", format!("add `case {missing} -> ...`")),
            false => ("this pattern does not match every value", "use `match` to handle the other cases".to_owned()),
        };
        Some(
            Diagnostic::new(Code::NonExhaustive, self.span, message)
                .here(format!("`{missing}` is not covered"))
                .help(help),
        )
    }
}

/// The patterns left to test, the next one last. `None` matches anything.
type Row<'a> = Vec<Option<&'a Pattern>>;

/// A type with finitely many forms.
#[derive(Clone, Copy)]
enum Family {
    Unit,
    Bool,
    Tuple(usize),
    Data(DataId),
    /// Numbers and strings, which literals never cover.
    Endless,
}

/// A pattern's family, which form of it, and its parts; `None` if it matches anything.
fn form(pattern: Option<&Pattern>) -> Option<(Family, usize, &[Pattern])> {
    match &pattern?.kind {
        PatternKind::Literal(Literal::Unit) => Some((Family::Unit, 0, &[])),
        PatternKind::Literal(Literal::Bool(value)) => Some((Family::Bool, usize::from(*value), &[])),
        PatternKind::Literal(Literal::Int(_) | Literal::Float(_) | Literal::String(_)) => {
            Some((Family::Endless, 0, &[]))
        }
        PatternKind::Tuple(parts) => Some((Family::Tuple(parts.len()), 0, parts)),
        PatternKind::Constructor(id, tag, parts) => Some((Family::Data(*id), *tag, parts)),
        PatternKind::Annotated(inner, _) => form(Some(inner)),
        PatternKind::Wildcard | PatternKind::Bind(_) | PatternKind::Error(_) => None,
    }
}

fn next_form<'a>(row: &Row<'a>) -> Option<(Family, usize, &'a [Pattern])> {
    form(*row.last()?)
}

struct TooHard;

struct Search<'a> {
    data: &'a DataTypes,
    steps: usize,
}

impl Search<'_> {
    /// The number of parts of each form.
    fn arities(&self, family: Family) -> Vec<usize> {
        match family {
            Family::Unit => vec![0],
            Family::Bool => vec![0, 0],
            Family::Tuple(count) => vec![count],
            Family::Data(id) => self.data[id].constructors.iter().map(|constructor| constructor.fields.len()).collect(),
            Family::Endless => Vec::new(),
        }
    }

    fn write(&self, family: Family, tag: usize, parts: &[String]) -> String {
        match family {
            Family::Bool => (tag == 1).to_string(),
            Family::Data(id) => {
                let constructor = &self.data[id].constructors[tag];
                let named =
                    constructor.fields.iter().zip(parts).filter_map(|(f, part)| Some(format!("{} = {part}", f.name?)));
                match parts {
                    [] => constructor.name.to_string(),
                    _ if self.data[id].is_record => {
                        format!("{} {{ {} }}", constructor.name, named.collect::<Vec<_>>().join(", "))
                    }
                    _ => format!("{}({})", constructor.name, parts.join(", ")),
                }
            }
            Family::Unit | Family::Tuple(_) => format!("({})", parts.join(", ")),
            Family::Endless => "_".to_owned(),
        }
    }

    /// Values for the `width` columns, the first one last, that no row matches.
    fn uncovered(&mut self, rows: Vec<Row>, width: usize) -> Result<Option<Vec<String>>, TooHard> {
        self.steps += (rows.len() + 1) * (width + 1);
        if self.steps > limits::MATCH_STEPS {
            return Err(TooHard);
        }
        if rows.is_empty() {
            return Ok(Some(vec!["_".to_owned(); width]));
        }
        if rows.iter().any(|row| row.iter().all(|&pattern| form(pattern).is_none())) {
            return Ok(None);
        }
        let family = rows.iter().find_map(next_form).map_or(Family::Endless, |(family, ..)| family);
        let present: HashSet<usize> = rows.iter().filter_map(next_form).map(|(_, tag, _)| tag).collect();
        let arities = self.arities(family);
        let absent = (0..arities.len()).find(|tag| !present.contains(tag));
        let (open, tested): (Vec<Row>, Vec<Row>) = rows.into_iter().partition(|row| next_form(row).is_none());
        let open: Vec<Row> = open.into_iter().map(|row| row[..width - 1].to_vec()).collect();

        if arities.is_empty() || absent.is_some() {
            let first =
                absent.map_or("_".to_owned(), |tag| self.write(family, tag, &vec!["_".to_owned(); arities[tag]]));
            return Ok(self.uncovered(open, width - 1)?.map(|rest| [rest, vec![first]].concat()));
        }
        let mut groups: Vec<Vec<Row>> = vec![Vec::new(); arities.len()];
        for mut row in tested {
            if let Some((_, tag, parts)) = row.pop().and_then(form) {
                row.extend(parts.iter().rev().map(Some));
                groups[tag].push(row);
            }
        }
        for (tag, (mut group, arity)) in groups.into_iter().zip(arities).enumerate() {
            group.extend(open.iter().map(|row| [&row[..], &vec![None; arity]].concat()));
            if let Some(mut values) = self.uncovered(group, width - 1 + arity)? {
                let parts: Vec<String> = values.drain(width - 1..).rev().collect();
                values.push(self.write(family, tag, &parts));
                return Ok(Some(values));
            }
        }
        Ok(None)
    }
}
