//! The folders of `compiler/` import in the order of the code map, and only the driver does input and output.

use std::fs;
use std::path::Path;

fn sources(folder: &Path) -> String {
    let read = |path: &Path| if path.is_dir() { sources(path) } else { fs::read_to_string(path).unwrap() };
    fs::read_dir(folder).unwrap().map(|entry| read(&entry.unwrap().path())).collect()
}

/// The first names after each `crate::`, also in `crate::{a, b::c}`.
fn imports(text: &str) -> impl Iterator<Item = &str> {
    let paths = text.split("crate::").skip(1).flat_map(|rest| match rest.strip_prefix('{') {
        Some(list) => list.split(';').next().unwrap().split(',').collect(),
        None => vec![rest],
    });
    paths.filter_map(|path| path.trim().split(|c: char| !c.is_alphanumeric()).next())
}

#[test]
fn imports_run_one_way() {
    let rows = include_str!("../docs/architecture.md").split("\n## ").next().unwrap().lines();
    let order: Vec<&str> = rows.filter_map(|row| Some(row.strip_prefix("| `")?.split_once("/`")?.0)).skip(1).collect();
    let compiler = Path::new(env!("CARGO_MANIFEST_DIR")).join("compiler");
    for entry in fs::read_dir(compiler).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir()) {
        let (name, text) = (entry.file_name().into_string().unwrap(), sources(&entry.path()));
        let rank = order.iter().position(|each| *each == name).unwrap_or_else(|| panic!("the map lacks `{name}`"));
        assert_eq!(imports(&text).find(|import| order[rank + 1..].contains(import)), None, "in `{name}`");
        assert!(name == "driver" || !(text.contains("std::fs") || text.contains("std::process")), "in `{name}`");
    }
}
