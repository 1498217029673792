//! The printed form. Expressions go by their ids, as in the printed form of the IR, and a nameless unknown is `?`.

use super::{Knowledge, Point, Value};
use crate::base::SortedMap;
use crate::ir::{ExprId, FunctionId, Program};

pub fn dump(program: &Program, knowledge: &Knowledge, shown: &[FunctionId]) -> String {
    let mut points: Vec<(&ExprId, &Point)> = knowledge.points.iter().collect();
    points.sort_by_key(|(expr, point)| (point.function, **expr));
    let mut lines: SortedMap<FunctionId, String> = SortedMap::new();
    for (expr, point) in points {
        *lines.get_or_default(point.function) += &format!("  #{}{}\n", expr.index(), line(point));
    }
    let mut text = String::new();
    for id in shown {
        let Some(entry) = knowledge.entry(*id) else { continue };
        let ending = if entry.ensures_false { " ensures false" } else { "" };
        text += &format!("{} where {}{ending}\n", program.functions[*id].name, entry.facts);
        text += lines.get(id).map_or("", String::as_str);
    }
    text
}

fn line(point: &Point) -> String {
    let mut text = String::new();
    if let Some(size) = &point.size {
        text += &format!(" [{size}]");
    }
    for operand in &point.operands {
        text += &format!(" {}", value(operand));
    }
    format!("{text} where {}", point.facts)
}

fn value(shown: &Value) -> String {
    match shown {
        Value::Anything | Value::Function(_) => "_".to_owned(),
        Value::Number(number) => number.to_string(),
        Value::Truth(truth) => format!("{{{}}}", truth.yes),
        Value::Built(tag, parts) => {
            let parts: Vec<String> = parts.iter().map(value).collect();
            format!("make{tag}({})", parts.join(", "))
        }
        Value::Hidden(hidden) => hidden.name().map_or_else(|| "?".to_owned(), |name| name.to_string()),
    }
}
