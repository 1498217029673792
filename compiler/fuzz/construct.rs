//! What the generator counts, so that a summary shows where it is blind.

macro_rules! constructs {
    ($($group:literal { $($name:ident $text:literal),+ $(,)? })+) => {
        #[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Construct {
            $($($name),+),+
        }

        /// Each group's title, and its constructs with their names.
        pub const GROUPS: &[(&str, &[(Construct, &str)])] = &[$(($group, &[$((Construct::$name, $text)),+])),+];
    };
}

constructs! {
    "regions" {
        NewRegion "newrgn", Split "split", Free "free", Alias "alias", Merge "merge", MergeOld "merge with a kept region",
        Allocation "allocation", NestedAllocation "nested allocation", RefBeside "ref beside its content", Copy "copy",
        NestedCopy "copy through generic types", MergedClosure "merged closure",
        ReturnedRegion "returned region", LentRegion "lent region", ReplacedRegion "region replaced in a recursion",
    }
    "sizes" {
        ConstantSize "constant size", SymbolicSize "symbolic size", LengthSize "size from len",
        DeclaredSize "declared size", Fits "if fits", FitsLoop "while fits", BoundedNumber "bounded number",
        Where "where", Ensures "ensures", Spends "spends", SizeByFlag "size chosen by a Bool",
    }
    "control" {
        If "if", Match "match", Guard "guard", For "for", While "while", Block "block", Exit "exit", Assert "assert",
        ShortCircuit "&& and ||", PlacedTruth "&& or || that ends in a call",
    }
    "functions" {
        Function "function", Polymorphic "polymorphic call", Lambda "let-bound lambda", Callback "callback",
        ClosureInData "closure as a value", ClosureCall "closure call", Recursion "recursion",
        TailRecursion "tail recursion", MutualRecursion "mutual recursion", TreeRecursion "tree recursion", Fix "fix",
        Knot "recursion through a cell",
    }
    "data" {
        Let "let", LetMut "let mut", Assign "assignment", Pattern "pattern", Variable "variable or part",
        Literal "literal", Constant "const", Tuple "tuple", Ref "ref", Array "array", Record "record",
        Variant "variant", Equality "equality", Text "string", Input "input", Output "output", Show "whole value printed",
    }
    "numbers" {
        Int "Int", I8 "I8", I16 "I16", I32 "I32", U8 "U8", U16 "U16", U32 "U32", U64 "U64", Float "Float",
        Arithmetic "binary operator", Unary "unary operator", Conversion "conversion", Comparison "comparison",
    }
    "near misses" {
        StaleUse "use moved after its free", EarlyFree "free moved earlier", RepeatedFree "free in repeated code",
        FreeOfGlobal "free of glob or the stack", ShortSize "size one less", HopefulSize "size for too few trips",
        SameArguments "two arguments made the same", WrongPlace "value from another region",
        KeptValue "value kept past its region's turn", SpentClosure "merged closure used after its free",
        StrandedPart "copy that leaves a part behind", BrokenContract "contract off by one",
    }
}

impl Construct {
    pub const COUNT: usize = Construct::BrokenContract as usize + 1;

    pub fn near_misses() -> &'static [(Construct, &'static str)] {
        GROUPS[GROUPS.len() - 1].1
    }
}

/// How often each construct occurs.
pub type Counts = [u64; Construct::COUNT];
