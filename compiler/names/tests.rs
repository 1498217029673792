//! Resolution, below the command line.

use super::{Module, Modules, PRELUDE, dump, resolve};
use crate::base::source::SourceFile;
use crate::base::{FileId, HashMap};
use crate::syntax;

/// The dump on one line, if the declarations can be resolved. Errors are no obstacle.
fn resolved(text: &str) -> Option<String> {
    let mut modules = Modules::new();
    for text in [PRELUDE, text] {
        let file = SourceFile::decode(String::new(), text.as_bytes(), false);
        let tree = syntax::parse(modules.next_idx(), &file, &mut Vec::new());
        modules.push(Module { name: None, is_library: false, tree, imports: HashMap::default() });
    }
    let root: FileId = modules.last_idx();
    let program = resolve(&modules, root, &mut Vec::new())?;
    Some(dump(&program, root).split_whitespace().collect::<Vec<_>>().join(" "))
}

#[test]
fn each_name_leads_to_its_own_variable() {
    assert_eq!(
        resolved(r"fun f(x) = let x = x in \y. (x, y, z)").unwrap(),
        "(fun f broken x#0 (block (let x#1 x#0) (lambda (captures x#1) y#2 (tuple x#1 y#2 error))))"
    );
}

#[test]
fn a_field_has_a_place_if_its_type_resolves_to_the_predefined_region() {
    assert_eq!(resolved("type A = A(Region, Unit)").unwrap(), "(type A (A (@ Unit home) Unit))");
    assert_eq!(resolved("type Region = R type A = A(Region)").unwrap(), "(type Region (R)) (type A (A Region))");
}

/// The views rely on the parser to make every child, wherever an error cuts it off.
#[test]
fn every_start_of_a_program_can_be_resolved() {
    let text = include_str!("../syntax/all_forms.spg");
    let ends = text.char_indices().map(|(end, _)| end);
    let damaged = ends.filter(|&end| resolved(&text[..end]).is_some_and(|dump| dump.contains(" broken "))).count();
    assert!(damaged > text.len() / 2, "{damaged}");
}
