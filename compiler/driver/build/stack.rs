//! The most stack that a program can use, from the frames and calls that GCC lists with `-fcallgraph-info`.

use crate::base::{HashMap, IndexVec, define_index, graph};

define_index!(Node);

/// GCC says nothing of its own helpers for division and `Float`. This covers the deepest chain of them.
const HELPER_BYTES: u64 = 160;
/// Nor does it list the calls that look up a `switch` on a Cortex-M0.
const UNLISTED_BYTES: u64 = 16;
/// Kept free for C whose use of the stack is not known.
const UNKNOWN_BYTES: u64 = 1024;

/// On Arm a frame's size leaves out the registers that it spills for `...` or for a struct. Only C has those.
const SPILLED_BYTES: u64 = 16;

pub struct Listing {
    pub text: String,
    pub is_own: bool,
}

pub struct Stack {
    /// The most that is used without a test of the stack's limit.
    pub reserve: u64,
    /// What there is of C that makes it a guess.
    pub unknown_c: Option<String>,
}

#[derive(Default)]
struct CallGraph<'t> {
    numbers: HashMap<&'t str, Node>,
    /// Each function's name, and its frame if that has a known size.
    nodes: IndexVec<Node, (&'t str, Option<u64>)>,
    calls: Vec<(Node, Node)>,
}

/// The most stack that a call of one function can use.
#[derive(Clone, Copy, Default)]
struct Worst<'t> {
    bytes: u64,
    /// A function that it can reach, and of which nothing is known.
    unknown: Option<&'t str>,
}

fn quoted<'t>(line: &'t str, key: &str) -> Option<&'t str> {
    line.split_once(&format!("{key}: \""))?.1.split('"').next()
}

impl<'t> CallGraph<'t> {
    /// A static or weak function has its file in front. Without that, a hook and its replacement are one node.
    fn node(&mut self, title: &'t str) -> Node {
        let name = title.rsplit(':').next().unwrap_or(title).trim_start_matches('*');
        *self.numbers.entry(name).or_insert_with(|| self.nodes.push((name, None)))
    }

    fn read(&mut self, line: &'t str, unlisted: u64) -> Option<()> {
        if line.starts_with("edge:") {
            let call = (self.node(quoted(line, "sourcename")?), self.node(quoted(line, "targetname")?));
            self.calls.push(call);
            return Some(());
        }
        let label = quoted(line.strip_prefix("node:")?, "label")?;
        let (bytes, kind) = label.split("\\n").find_map(|part| part.split_once(" bytes ("))?;
        let node = self.node(quoted(line, "title")?);
        let frame = &mut self.nodes[node].1;
        *frame = (*frame).max(bytes.parse::<u64>().ok().filter(|_| kind != "dynamic)").map(|bytes| bytes + unlisted));
        Some(())
    }
}

/// `depths` has the recursive functions of the program, each with its depth if that is known. Others test the limit.
pub fn worst_case(listings: &[Listing], depths: &HashMap<&str, Option<u32>>) -> Stack {
    let mut calls = CallGraph::default();
    for Listing { text, is_own } in listings {
        for line in text.lines() {
            calls.read(line, if *is_own { 0 } else { SPILLED_BYTES });
        }
    }
    let root = calls.node("spegion_reset");
    calls.calls.sort_unstable();
    let mut worst: IndexVec<Node, Worst> = calls.nodes.iter().map(|_| Worst::default()).collect();
    for group in graph::components(calls.nodes.len(), calls.calls.iter().copied()) {
        let mut frame = 0;
        let mut below = 0;
        let mut unknown = None;
        for &member in &group.members {
            let (name, bytes) = calls.nodes[member];
            let is_helper = name.starts_with("__") && name != "__indirect_call";
            frame = frame.max(bytes.unwrap_or(if is_helper { HELPER_BYTES } else { 0 }));
            unknown = unknown.or((bytes.is_none() && !is_helper).then_some(name));
            let leaving = calls.calls[calls.calls.partition_point(|call| call.0 < member)..]
                .iter()
                .take_while(|call| call.0 == member);
            for &(_, callee) in leaving {
                below = below.max(worst[callee].bytes);
                unknown = unknown.or(worst[callee].unknown);
            }
        }
        // GCC adds to a name after a dot when it makes a special version.
        let name = |member: &Node| calls.nodes[*member].0.split('.').next().unwrap_or_default();
        let frames =
            match group.members.iter().map(|member| depths.get(name(member)).copied()).collect::<Option<Vec<_>>>() {
                _ if !group.cyclic => 1,
                // The frame that has passed the test, and the next one, which fails it.
                Some(depths) => depths[0].unwrap_or(2),
                None => {
                    unknown = unknown.or(Some(name(&group.members[0])));
                    1
                }
            };
        for &member in &group.members {
            worst[member] = Worst { bytes: u64::from(frames) * frame + below, unknown };
        }
    }
    let Worst { bytes, unknown } = worst[root];
    let describe = |name: &str| {
        if name == "__indirect_call" { "a call through a pointer".to_owned() } else { format!("`{name}`") }
    };
    let reserve = bytes + UNLISTED_BYTES + if unknown.is_some() { UNKNOWN_BYTES } else { 0 };
    Stack { reserve: reserve.next_multiple_of(8), unknown_c: unknown.map(describe) }
}
