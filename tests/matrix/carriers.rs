//! The constructs that a region or an effect can travel through.

pub const DECLARATIONS: &str = r"
import std.list
type Box a = { item: a }
type Slot a = { mut held: a }
type View = { cell: Ref Int @ elsewhere, offset: Int }
fun small(n) where n < 3 = ()
fun countdown(n, r) = if n > 0 then ((n, n) at r; countdown(n - 1, r))
fun same(v) = v
fun second(a, b) = b
fun hand_down(v, depth) = if depth > 0 then hand_down(v, depth - 1) else v
fun swap_down(a, b, depth) = if depth > 0 then swap_down(b, a, depth - 1) else a
fun call(f) = f()
fun call_with(f, v) = f(v)
fun wrap(f) = (\(). f()) at glob
fun then_call(f, g) = (\(). f(); g()) at glob
fun at_the_bottom(depth, f) = if depth > 0 then at_the_bottom(depth - 1, f) else f()
fun on_the_way_up(depth, f) = if depth == 0 then () else (on_the_way_up(0, \(). ()); f())
fun ping(depth, f) = if depth > 0 then pong(depth - 1, f) else f()
fun pong(depth, f) = ping(depth, f)
fun make(size) where size >= 2 = ref 1 at newrgn [size]
fun make_deep(size, depth) where size >= 2 = if depth > 0 then make_deep(size, depth - 1) else make(size)
fun try_make(size) = if size < 2 then None else Some(make(size))
fun make_hidden(size) where size >= 2 = let cell = make(size) in (\(). cell) at glob
fun renew(cell, size, times) where size >= 2 = if times > 0 then (freergn cell; renew(make(size), size, times - 1)) else cell
";

/// Each gives a cell in a new region of `SIZE` units.
pub const MAKERS: [&str; 13] = [
    "ref 1 at newrgn [SIZE]",
    "ref 1 at split [SIZE] glob",
    "let parent = newrgn in let child = split [SIZE] parent in freergn parent; ref 1 at child",
    "if n > 0 then ref 1 at newrgn [SIZE] else ref 2 at newrgn",
    "match n with case 0 -> ref 0 at newrgn case 1 -> exit(1) case _ -> ref 1 at newrgn [SIZE] end",
    "let old = ref 1 at newrgn [SIZE] in if n > 0 then old else (freergn old; ref 1 at newrgn)",
    "let old = ref 1 at newrgn in if n > 0 then (freergn old; ref 1 at newrgn [SIZE]) else old",
    r"call(\(). ref 1 at newrgn [SIZE])",
    "make(SIZE)",
    "make_deep(SIZE, 2)",
    "match try_make(SIZE) with case Some(cell) -> cell case None -> exit(1) end",
    "make_hidden(SIZE)()",
    "renew(make(SIZE), SIZE, n)",
];

/// Each gives `r` back.
pub const ALIASES: [&str; 20] = [
    "same(r)",
    "second(0, r)",
    "hand_down(r, n)",
    "swap_down(r, r, n)",
    "let (_, (inner, _)) = (0, (r, 1)) in inner",
    "(Box { item = r }).item",
    "(View { cell = r, offset = 0 }).cell",
    "let slot = Slot { held = r } at glob in slot.held <- r; slot.held",
    "!(ref r at glob)",
    "(#[r, r] at glob).[1]",
    "(copy (array(2, r) at glob) into glob).[0]",
    "match Some(r) with case Some(inner) -> inner case None -> exit(1) end",
    "match Cons(r, Nil) at glob with case Cons(first, _) -> first case Nil -> exit(1) end",
    "match list.last(list.map(same, Cons(r, Nil) at glob, glob)) with case Some(v) -> v case None -> exit(1) end",
    "let mut found = None in for i in 0 .. n do found <- Some(r) done; match found with case Some(v) -> v case None -> r end",
    "if n > 0 then r else same(r)",
    r"call(\(). r)",
    r"call_with(\v. v, r)",
    r"(!(ref ((\(). r) at glob) at glob))()",
    r"(copy ((\(). r) at glob) into glob)()",
];

/// Each runs `STEP` once.
pub const ACTIONS: [&str; 27] = [
    "if n > 0 then STEP",
    "if n <= 0 then () else STEP",
    "if (STEP; n > 0) then ()",
    "n > 0 && (STEP; true)",
    "match n with case 0 -> () case _ -> STEP end",
    "match n with case _ if (STEP; false) -> () case _ -> () end",
    "assert((STEP; true))",
    "for i in 0 .. (STEP; 2) do () done",
    "second(STEP, 0)",
    r"let f = \(). STEP in f()",
    r"call(\(). STEP)",
    r"call_with(\x. STEP, x)",
    r"call(\(). call(\(). STEP))",
    r"wrap((\(). STEP) at glob)()",
    r"then_call(\(). (), (\(). STEP) at glob)()",
    r"at_the_bottom(n, \(). STEP)",
    r"on_the_way_up(n, \(). STEP)",
    r"ping(n, \(). STEP)",
    r"let f = fix(again, \depth. if depth > 0 then again(depth - 1) else STEP) in f(2)",
    r"(if n > 0 then (\(). STEP) at glob else \(). ())()",
    r"let cell = ref (\(). ()) at glob in cell := (\(). STEP) at glob; (!cell)()",
    r"let mut f = \(). () in f <- (\(). STEP) at glob; f()",
    r"let slot = Slot { held = \(). () } at glob in slot.held <- (\(). STEP) at glob; (slot.held)()",
    r"let box = Box { item = (\(). STEP) at glob } in (box.item)()",
    r"let all = array(2, \(). ()) at glob in all.[1] <- (\(). STEP) at glob; (all.[1])()",
    r"match Cons(\(). STEP, Nil) at glob with case Cons(f, _) -> f() case Nil -> () end",
    r"let original = (\(). STEP) at newrgn in let f = copy original into glob in freergn original; f()",
];

/// Each runs all the `STEPS`, in a function that cannot see that `r` and `x` are in one region.
pub const FRAMES: [&str; 6] = [
    "steps(n, r, x)\nfun steps(n, r, x) = STEPS",
    "steps(n, r, x, 2)\nfun steps(n, r, x, depth) = if depth > 0 then steps(n, x, r, depth - 1) else (STEPS)",
    "steps(n, r)(x)\nfun steps(n, r) = (\\x. STEPS) at glob",
    "steps(n, r, \\(). x)\nfun steps(n, r, get) = let x = get() in STEPS",
    "steps(n, r, View { cell = x, offset = 0 })\nfun steps(n, r, view) = let x = view.cell in STEPS",
    r"let steps = \(r, x). STEPS in steps(r, x)",
];
