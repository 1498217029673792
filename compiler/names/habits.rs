//! Names that other languages have, and what to write instead.

pub fn instead_of_value(name: &str) -> Option<&'static str> {
    Some(match name {
        "and" => "write `&&`",
        "or" => "write `||`",
        "mod" => "write `%`",
        "as" => "convert with a function, as in `int(x)`, `u8(x)` or `float(x)`",
        "True" | "False" => "write `true` or `false`",
        "null" | "NULL" | "nullptr" | "nil" => "write `None` for a missing value, or `Nil` for an empty list",
        "printf" | "puts" | "print_int" | "print_string" | "print_endline" => {
            "`print` and `println` take any values, as in `println(\"sum: \", sum)`"
        }
        "malloc" | "calloc" | "new" | "alloc" => {
            "make a region with `let r = newrgn in`, and put a value there with `at r`"
        }
        "free" | "drop" | "delete" => "`freergn x` frees the whole region that `x` is in",
        "length" | "size" | "sizeof" | "strlen" => "`len(x)` is the length of an array or a string",
        "incr" | "decr" => "write it out, as in `cell := !cell + 1`",
        "begin" => "steps are grouped with `(` and `)`",
        "loop" => "write `while true do ... done`",
        "fst" | "snd" => "take a tuple apart with `let (a, b) = pair in ...`",
        _ => return None,
    })
}

/// Also for the lower-case names that C, Rust and OCaml give their types.
pub fn instead_of_type(name: &str) -> Option<&'static str> {
    Some(match name.to_lowercase().as_str() {
        "int" | "i64" | "long" | "integer" | "isize" | "usize" => "Int",
        "float" | "f32" | "f64" | "double" => "Float",
        "bool" | "boolean" => "Bool",
        "string" | "str" => "String",
        "unit" | "void" => "Unit",
        "u8" | "char" | "byte" => "U8",
        "u16" => "U16",
        "u32" => "U32",
        "u64" => "U64",
        "i8" => "I8",
        "i16" => "I16",
        "i32" => "I32",
        _ => return None,
    })
}

/// For a name in a module of the standard library.
pub fn instead_of_member(name: &str) -> Option<&'static str> {
    Some(match name {
        "iter" | "for_each" | "foreach" => "each",
        "fold_left" | "foldl" | "reduce" => "fold",
        "len" | "size" => "length",
        "rev" => "reverse",
        _ => return None,
    })
}
