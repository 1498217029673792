//! Strongly connected components of call, type and effect graphs.

use super::Idx;
use petgraph::graph::{DiGraph, NodeIndex};

pub struct Component<I> {
    pub members: Vec<I>,
    pub cyclic: bool,
}

/// The components of a graph on `count` nodes, each after all those that it points to.
pub fn components<I: Idx>(count: usize, edges: impl IntoIterator<Item = (I, I)>) -> Vec<Component<I>> {
    let mut graph = DiGraph::<(), ()>::with_capacity(count, 0);
    for _ in 0..count {
        graph.add_node(());
    }
    for (from, to) in edges {
        graph.add_edge(NodeIndex::new(from.index()), NodeIndex::new(to.index()), ());
    }
    let describe = |nodes: Vec<NodeIndex>| Component {
        cyclic: nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]),
        members: nodes.iter().map(|node| I::from_usize(node.index())).collect(),
    };
    // Kosaraju's algorithm is the one that does not recurse.
    petgraph::algo::kosaraju_scc(&graph).into_iter().map(describe).collect()
}
