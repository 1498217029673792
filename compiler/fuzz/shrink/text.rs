//! Cutting the text of a generated program, by its lines and brackets. Most cuts give no program, and fail to fail.

use std::collections::BTreeSet;
use std::ops::Range;

type Cuts = fn(&str) -> Vec<String>;

pub fn by_text(mut best: String, fails: &mut dyn FnMut(&str) -> bool) -> String {
    loop {
        let length = best.len();
        for cuts in [without_lines as Cuts, without_list_items, with_simpler_brackets] {
            let mut candidates = cuts(&best);
            let mut next = 0;
            while let Some(candidate) = candidates.get(next) {
                if candidate.len() < best.len() && fails(candidate) {
                    best = candidate.clone();
                    candidates = cuts(&best);
                } else {
                    next += 1;
                }
            }
        }
        if best.len() == length {
            return best;
        }
    }
}

/// Each line goes with those that are indented under it, or leaves those in its place.
fn without_lines(text: &str) -> Vec<String> {
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let indent = |index: usize| lines[index].len() - lines[index].trim_start_matches(' ').len();
    let mut candidates = Vec::new();
    for first in (0..lines.len()).rev() {
        let opens = |&index: &usize| index + 1 < lines.len() && indent(index + 1) > indent(first);
        let last =
            (first..lines.len()).find(|index| !opens(index) && (*index == first || indent(*index) <= indent(first)));
        let last = last.unwrap_or(first);
        let before = lines[..first].concat();
        let after = lines[last + 1..].concat();
        candidates.push(format!("{before}{after}"));
        if last > first + 1 {
            let inner = lines[first + 1..last].iter().map(|line| line.strip_prefix("  ").unwrap_or(line));
            candidates.push(format!("{before}{};\n{after}", inner.collect::<String>().trim_end()));
        }
    }
    candidates
}

/// Each pair of parentheses, with the ranges between its commas. The outer ones come first.
fn brackets(text: &str) -> Vec<(Range<usize>, Vec<Range<usize>>)> {
    let mut open = Vec::<Vec<usize>>::new();
    let mut found = Vec::new();
    for (at, byte) in text.bytes().enumerate() {
        match byte {
            b'(' | b'[' | b'{' => open.push(vec![at]),
            b',' => {
                if let Some(marks) = open.last_mut() {
                    marks.push(at);
                }
            }
            b')' | b']' | b'}' => {
                let Some(mut marks) = open.pop().filter(|_| byte == b')') else { continue };
                marks.push(at);
                found.push((marks[0]..at + 1, marks.windows(2).map(|pair| pair[0] + 1..pair[1]).collect()));
            }
            _ => {}
        }
    }
    found.reverse();
    found
}

/// A variable goes from every list at once, since a parameter has the name of its argument.
fn without_list_items(text: &str) -> Vec<String> {
    let name = |item: &Range<usize>| text[item.clone()].split(':').next().unwrap_or_default().trim();
    let items: Vec<Range<usize>> = brackets(text).into_iter().flat_map(|(_, items)| items).collect();
    let names: BTreeSet<&str> = items.iter().map(name).filter(|name| name.chars().all(char::is_alphanumeric)).collect();
    let without = |gone: &str| {
        let is_cut = |at: usize| items.iter().any(|item| item.contains(&at) && name(item) == gone);
        let kept: String = text.char_indices().filter(|(at, _)| !is_cut(*at)).map(|(_, c)| c).collect();
        kept.replace("(, ", "(").replace(",,", ",").replace(",)", ")")
    };
    names.into_iter().map(without).collect()
}

fn with_simpler_brackets(text: &str) -> Vec<String> {
    let all = brackets(text);
    let mut candidates = Vec::new();
    for (index, (whole, items)) in all.iter().enumerate() {
        let callee = text[..whole.start].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let inner = all[index + 1..].iter().map(|(inner, _)| inner).take_while(|inner| inner.start > whole.start);
        let parts = items.iter().chain(inner.take(6)).map(|part| text[part.clone()].trim());
        let simpler = ["0", "1", "true", "false", "()"].into_iter().chain(parts);
        candidates.extend(simpler.map(|simpler| format!("{}{simpler}{}", &text[..callee], &text[whole.end..])));
    }
    candidates
}
