//! Random text from the whole grammar, with the corners that well-typed programs seldom have. Nearly all of it parses.

use fastrand::Rng;

/// A word that starts with `$` is a rule. The first choice of each rule leads to an end. `§` glues two words.
#[rustfmt::skip]
const RULES: &[(&str, &[&str])] = &[
    ("$file", &["$seq", "$decl", "$decl $decl $decl"]),
    ("$decl", &[
        "import a . b", "pub type T a b = | A ( $type , $type , ) | B", "type T = $Name | $Name ( $type ) | $Name",
        "type T = { mut $name : $type , $name : $type , }", "const K : $type = $expr", "pub const k = $expr",
        "fun $name ( $params ) = $seq", "pub fun f ( ) = $seq", "extern fun f ( $name : $type ) : $type",
        "export fun f ( $params ) : $type where $or spends [ $or ] at r ensures $or = $seq",
    ]),
    ("$params", &["$pat", "$pat : $type", "$pat , $params", "$pat : $type ,"]),
    ("$seq", &["$expr", "$expr", "$expr", "$expr ; $seq", "$expr ;"]),
    ("$expr", &[
        "$or", "$or", "$or", "let $pat = $seq in $seq", "let mut x : $type = $seq in $seq", r"\ $name . $seq",
        "λ ( $params ) . $seq", r"/\ { a , p , } . \ _ . $seq", "Λ ∅ λ x . $seq", "if $seq then $expr",
        "if $seq then $expr else $expr", "$or := $expr", "$or <- $expr", "$or at $unary", "$or [ $or ] at $unary",
        "copy $or into $unary",
    ]),
    ("$or", &["$unary", "$unary", "$unary", "$unary $op $or", "$unary $op $or", "$unary < $unary"]),
    ("$op", &["+", "-", "*", "/", "%", "+%", "-%", "*%", "&&", "||", "|", "^", "&", "<<", ">>"]),
    ("$unary", &["$app", "$app", "$app", "$app", "$prefix $unary"]),
    ("$prefix", &["-", "-", "~", "not", "ref", "freergn", "split", "split [ $or ]", "fits [ ω ] at"]),
    ("$app", &["$literal", "$postfix", "$postfix", "$postfix", "! $postfix $postfix", "$postfix $app"]),
    ("$postfix", &[
        "$atom", "$atom", "$atom", "$atom", "! $postfix", "$postfix § ( $items )", "$postfix ( $items )", "$postfix . x",
        "$postfix . [ $seq ]", "$postfix @ $instance",
    ]),
    ("$instance", &["∅", "( )", "( $type )", "( $type , regionOf ( $seq ) )"]),
    ("$items", &["$seq", "$seq", "", "$seq , $items"]),
    ("$atom", &[
        "$name", "$name", "$name", "$name", "$Name", "$literal", "glob", "newrgn", "newrgn [ $or ]", "regionOf ( $seq )",
        "( $seq )", "( $items )", "#[ $expr , $expr , ]", "$Name { x = $expr , y = $expr }", "m . R { x = $expr , }",
        "fix ( f , $expr )", "match $seq with $cases end", "while $seq do $seq done", "for _ in $or .. $or do $seq done",
        "Cons § ( $expr , Cons § ( $expr , $atom ) )",
    ]),
    ("$cases", &["case $pat -> $seq", "case $pat if $or -> $seq", "case $pat -> $seq $cases"]),
    ("$pat", &["$name", "_", "- 1", "$literal", "( $params )", "m . C ( $pat , $pat )", "$Name", "R { x , y = $pat }"]),
    ("$type", &["a", "Int", "m . T ( $type ) b", "( $type , $type ) -> $type", "( )", "T a @ $place", "a -> $type"]),
    ("$place", &["p", "glob", "regionOf ( x )"]),
    ("$name", &["x", "e5", "größe", "a_name_that_takes_up_a_good_part_of_a_line"]),
    ("$Name", &["C", "AConstructorWithAVeryLongName"]),
    ("$literal", &["1", "0xFE", "1_000", "2.0e-3", "'\\''", "true", "\"//\\\"/*\"", "\"two\n\tlines\""]),
];

pub fn program(random: &mut Rng) -> String {
    let mut text = String::new();
    expand("$file", random.usize(8..20), random, &mut text);
    text.replace(" § ", "")
}

fn expand(word: &str, depth: usize, random: &mut Rng, text: &mut String) {
    let Some((_, choices)) = RULES.iter().find(|(name, _)| *name == word) else {
        return text.extend([word, " "]);
    };
    let choice = choices[if depth == 0 || text.len() > 2000 { 0 } else { random.usize(..choices.len()) }];
    choice.split(' ').for_each(|word| expand(word, depth.saturating_sub(1), random, text));
}
