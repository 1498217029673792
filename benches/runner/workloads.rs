//! The workloads and their sizes, which the programs read from standard input.

pub struct Workload {
    /// Also the name of its folder and of its Rust binary.
    pub name: &'static str,
    /// Takes about half a second in C with an arena, or less where `malloc` would then take much over three.
    pub native: &'static str,
    /// Takes about a second in CPython. `None` if there is no Python peer.
    pub interpreted: Option<&'static str>,
    pub quick: &'static str,
}

pub const WORKLOADS: [Workload; 11] = [
    Workload { name: "binary_trees", native: "19", interpreted: Some("14"), quick: "6" },
    Workload { name: "queens", native: "12 4", interpreted: Some("10 8"), quick: "8 2" },
    Workload { name: "red_black_tree", native: "50000 40", interpreted: None, quick: "500 2" },
    Workload { name: "derivatives", native: "10 50", interpreted: None, quick: "6 2" },
    Workload { name: "merge_sort", native: "100000 50", interpreted: None, quick: "1001 2" },
    Workload { name: "messages", native: "45000000", interpreted: None, quick: "1000" },
    Workload { name: "pipeline", native: "10000 6000", interpreted: None, quick: "100 10" },
    Workload { name: "json", native: "2000 1000", interpreted: None, quick: "50 2" },
    Workload { name: "fannkuch", native: "10 3", interpreted: Some("9 1"), quick: "7 2" },
    Workload { name: "n_body", native: "8 4000000", interpreted: Some("8 60000"), quick: "8 100" },
    Workload { name: "sha256", native: "1000000 150", interpreted: None, quick: "1020 2" },
];
