//! Part of the DFA as structured code, so that its state is the program counter.
//!
//! Rust has no `goto`. A state with several ways in becomes the end of a labelled block, and one on a
//! cycle the head of a loop, placed by the dominator tree (Ramsey, "Beyond Relooper", 2022). A self-loop
//! becomes a vector scan.

use crate::names::{label, number, pattern, ranges};
use grammar_core::lexer::{DEAD, Lexer};
use grammar_core::support::collections::{CollectVec, Map, SortedMap, SortedSet};
use grammar_core::support::graph::{self, Components};
use grammar_core::support::ids::TokenId;
use proc_macro2::{Literal, TokenStream};

/// More states than this take rustc too long; such a lexer runs on tables.
const MOST_STATES: usize = 400;
/// Blocks inside one another.
const DEEPEST: usize = 64;
/// A vector scan costs three instructions for each range.
const MOST_VECTOR_RANGES: usize = 4;

#[derive(Default)]
struct Node {
    accepts: Option<TokenId>,
    /// The bytes that lead straight back here.
    run: Vec<usize>,
    /// For each other successor, the bytes that lead to it.
    bytes: SortedMap<usize, Vec<usize>>,
    /// For each successor, the classes of characters past ASCII that lead to it.
    wide: SortedMap<usize, Vec<usize>>,
    /// Whether `wide` holds every such character, so that none need be decoded.
    any_wide: bool,
}

/// The states that some first bytes lead to, in reverse postorder. Node 0 reads the first byte.
pub struct Automaton {
    nodes: Vec<Node>,
    dominator: Vec<usize>,
    /// The edges into each node from earlier ones.
    ways_in: Vec<usize>,
    heads_loop: Vec<bool>,
    /// Whether a match may have passed a run before it gets to each node.
    after_run: Vec<bool>,
    /// Whether a match can read on without bound and then have to back up.
    pub overshoots: bool,
}

/// The classes that characters past ASCII fall in. In a lexer of bytes there are none.
pub fn wide_classes(lexer: &Lexer) -> Vec<usize> {
    let alphabet = &lexer.dfa.alphabet;
    let intervals = alphabet.starts.iter().zip(&alphabet.classes).filter(|&(&start, _)| lexer.unicode && start >= 0x80);
    intervals.map(|(_, &class)| class).collect::<SortedSet<_>>().into_iter().collect_vec()
}

/// The class of each byte that is a whole character.
pub fn byte_classes(lexer: &Lexer) -> Vec<usize> {
    (0..if lexer.unicode { 0x80 } else { 0x100 }).map(|byte| lexer.dfa.alphabet.class(byte)).collect_vec()
}

fn node(lexer: &Lexer, state: usize, classes: &[Vec<usize>; 2], first_bytes: Option<&[usize]>) -> Node {
    let row = &lexer.dfa.states[state];
    let [narrow, wide] = classes;
    let is_allowed = |byte| first_bytes.is_none_or(|bytes| bytes.contains(&byte));
    let mut node = Node { accepts: row.accepts.first().copied(), ..Node::default() };
    for (byte, &class) in
        narrow.iter().enumerate().filter(|&(byte, &class)| row.next[class] != DEAD && is_allowed(byte))
    {
        node.bytes.get_or_default(row.next[class]).push(byte);
    }
    for &class in wide.iter().filter(|&&class| row.next[class] != DEAD && is_allowed(0x80)) {
        node.wide.get_or_default(row.next[class]).push(class);
    }
    node.any_wide = node.wide.iter().any(|(_, classes)| classes.len() == wide.len());
    if first_bytes.is_none() {
        node.run = node.bytes.remove(&state).unwrap_or_default();
        // Text is valid UTF-8, so a run of all other characters is a run of all their bytes.
        if node.any_wide && node.wide.remove(&state).is_some() {
            node.run.extend(0x80..0x100);
        }
    }
    node
}

impl Node {
    fn successors(&self) -> impl Iterator<Item = usize> {
        self.bytes.iter().chain(self.wide.iter()).map(|&(next, _)| next)
    }
}

impl Automaton {
    /// The automaton for tokens that leave the state `start` by `first_bytes`, where 0x80 stands for all characters
    /// past ASCII. `None` if it is too large, or has a loop with two entries.
    pub fn new(lexer: &Lexer, start: usize, first_bytes: &[usize]) -> Option<Self> {
        const ENTRY: usize = usize::MAX;
        let classes = [byte_classes(lexer), wide_classes(lexer)];
        let mut found = SortedMap::from_iter([(ENTRY, node(lexer, start, &classes, Some(first_bytes)))]);
        let mut path = vec![(ENTRY, 0)];
        let mut postorder = Vec::new();
        while let Some((state, visited)) = path.pop() {
            let Some(next) = found.get(&state)?.successors().nth(visited) else {
                postorder.push(state);
                continue;
            };
            path.push((state, visited + 1));
            if found.get(&next).is_none() {
                found.insert(next, node(lexer, next, &classes, None));
                path.push((next, 0));
            }
            if found.len() > MOST_STATES || path.len() > DEEPEST {
                return None;
            }
        }
        let index: Map<_, _> = postorder.iter().rev().copied().zip(0..).collect();
        let renumber =
            |edges: SortedMap<usize, Vec<usize>>| edges.into_iter().map(|(state, by)| (index[&state], by)).collect();
        let nodes = postorder.iter().rev().filter_map(|state| found.remove(state));
        Self::structure(
            nodes.map(|node| Node { bytes: renumber(node.bytes), wide: renumber(node.wide), ..node }).collect_vec(),
        )
    }

    fn structure(nodes: Vec<Node>) -> Option<Self> {
        let mut dominator = vec![0; nodes.len()];
        let mut ways_in = vec![0; nodes.len()];
        let mut heads_loop = vec![false; nodes.len()];
        for (from, node) in nodes.iter().enumerate() {
            for to in node.successors() {
                let mut a = from;
                let mut b = if to <= from {
                    to
                } else if ways_in[to] == 0 {
                    from
                } else {
                    dominator[to]
                };
                while a != b {
                    if a > b { a = dominator[a] } else { b = dominator[b] }
                }
                if to > from {
                    dominator[to] = a;
                    ways_in[to] = ways_in[to] + 1;
                } else if a == to {
                    heads_loop[to] = true;
                } else {
                    return None;
                }
            }
        }
        let edges = nodes.iter().map(|node| node.successors().collect_vec()).collect_vec();
        let after_match = graph::reachable(&edges, (0..nodes.len()).filter(|&index| nodes[index].accepts.is_some()));
        let is_doubtful = |index: usize| after_match[index] && nodes[index].accepts.is_none();
        let doubtful =
            edges.iter().map(|next| next.iter().copied().filter(|&to| is_doubtful(to)).collect_vec()).collect_vec();
        let cyclic = Components::new(&doubtful).cyclic;
        let overshoots =
            (0..nodes.len()).any(|index| is_doubtful(index) && (cyclic[index] || !nodes[index].run.is_empty()));
        let after_run =
            graph::reachable(&edges, nodes.iter().filter(|node| !node.run.is_empty()).flat_map(Node::successors));
        Some(Self { nodes, dominator, ways_in, heads_loop, after_run, overshoots })
    }

    /// The number of states.
    pub fn size(&self) -> usize {
        self.nodes.len()
    }

    /// A statement that reads `bytes` from `at`, and binds the `kind` and `end` of the longest match.
    /// With none, the kind is `INVALID`.
    pub fn code(&self) -> TokenStream {
        let invalid = number(TokenId::INVALID);
        let body = self.subtree(0);
        code! {
            let mut best: (__rt::u16, __rt::usize) = (#invalid, at);
            let (kind, end): (__rt::u16, __rt::usize) = 'matched: { #body };
        }
    }

    /// The code of a node and of all that it dominates. It never falls off its end.
    fn subtree(&self, index: usize) -> TokenStream {
        let mut body = self.state(index);
        for join in
            (index + 1..self.nodes.len()).filter(|&other| self.dominator[other] == index && self.ways_in[other] > 1)
        {
            let label = label("join", join);
            let rest = self.subtree(join);
            body = code!(#label: { #body } #rest);
        }
        let label = label("again", index);
        if self.heads_loop[index] { code!(#label: loop { #body }) } else { body }
    }

    fn go(&self, from: usize, to: usize) -> TokenStream {
        let again = label("again", to);
        let join = label("join", to);
        match self.ways_in[to] {
            _ if to <= from => code!(continue #again;),
            1 => self.subtree(to),
            _ => code!(break #join;),
        }
    }

    /// The one byte that a node can read, and where it leads, if the node does nothing else.
    fn only_byte(&self, index: usize) -> Option<(u8, usize)> {
        let node = &self.nodes[index];
        let is_plain = node.accepts.is_none() && node.run.is_empty() && node.wide.is_empty() && node.bytes.len() == 1;
        match node.bytes.first().filter(|_| is_plain && !self.heads_loop[index]) {
            Some(&(next, ref bytes)) if bytes.len() == 1 && next > index => Some((bytes[0] as u8, next)),
            _ => None,
        }
    }

    fn state(&self, index: usize) -> TokenStream {
        let node = &self.nodes[index];
        let stop = match node.accepts.map(number) {
            Some(kind) => code!(break 'matched (#kind, at);),
            None => code!(break 'matched best;),
        };
        // The rest of a word is compared at once.
        let mut word = Vec::new();
        let mut last = index;
        while let Some((byte, next)) = self.only_byte(last).filter(|&(_, next)| self.ways_in[next] == 1) {
            word.push(byte);
            last = next;
        }
        if word.len() > 1 {
            let length = number(word.len());
            let word = Literal::byte_string(&word);
            let rest = self.subtree(last);
            return code!(if !__rt::has(bytes, at, #word) { #stop } at += #length; #rest);
        }
        // A scan waits for the one before it. The first of a token's runs, such as the digits before a
        // decimal point, tends to be short, and predicted branches get through it sooner.
        let is_lead_in = node.run.len() <= 16 && !self.after_run[index] && node.successors().next().is_some();
        let run = (!node.run.is_empty()).then(|| if is_lead_in { stepwise(&node.run) } else { run(&node.run) });
        if node.successors().next().is_none() {
            return code!(#run #stop);
        }
        let may_back_up = node.successors().any(|next| self.nodes[next].accepts.is_none());
        let note = node.accepts.filter(|_| may_back_up).map(number).map(|kind| code!(best = (#kind, at);));
        let narrow = node.bytes.iter().map(|&(next, ref bytes)| {
            let bytes = pattern(bytes.iter().copied());
            let go = self.go(index, next);
            code!(#bytes => { at += 1; #go })
        });
        let wide = self.wide_arm(index, &stop);
        code!(#run #note match __rt::byte(bytes, at) { #(#narrow)* #wide _ => { #stop } })
    }

    fn wide_arm(&self, index: usize, stop: &TokenStream) -> Option<TokenStream> {
        let node = &self.nodes[index];
        let &(only, _) = node.wide.first()?;
        if node.any_wide {
            let go = self.go(index, only);
            return Some(code!(lead @ 0x80..=0xFF => { at += (lead as __rt::u8).leading_ones() as __rt::usize; #go }));
        }
        let arms = node.wide.iter().map(|&(next, ref classes)| {
            let classes = pattern(classes.iter().copied());
            let go = self.go(index, next);
            code!((#classes, after) => { at = after; #go })
        });
        Some(code!(0x80..=0xFF => match __rt::wide_class(__GRAMMAR_TABLES, bytes, at) { #(#arms)* _ => { #stop } },))
    }
}

/// An expression for whether the byte at `at` is one of `members`, by a table.
pub fn membership(members: &[usize]) -> TokenStream {
    let mut table = [0; 0x101];
    members.iter().for_each(|&byte| table[byte] = 1);
    let table = Literal::byte_string(&table);
    code!(#table[__rt::byte(bytes, at) as __rt::usize] != 0)
}

/// Like [`run`], a byte at a time.
fn stepwise(members: &[usize]) -> TokenStream {
    let members = pattern(members.iter().copied());
    code!(while let #members = __rt::byte(bytes, at) { at += 1; })
}

/// A statement that moves `at` past a run of `members`, which are ascending.
pub fn run(members: &[usize]) -> TokenStream {
    let inside = ranges(members.iter().copied());
    let outside = ranges((0..0x100).filter(|byte| !members.contains(byte)));
    let cost =
        |ranges: &[(usize, usize)]| ranges.iter().map(|(low, high)| if low == high { 2 } else { 3 }).sum::<usize>();
    let negated = cost(&outside) < cost(&inside);
    let ranges = if negated { outside } else { inside };
    if ranges.len() > MOST_VECTOR_RANGES {
        let is_member = membership(members);
        return code!(while #is_member { at += 1; });
    }
    let lows = ranges.iter().map(|range| number(range.0));
    let highs = ranges.iter().map(|range| number(range.1));
    code!(at = __rt::skip(bytes, at, __rt::ByteSet { ranges: [#((#lows, #highs)),*], negated: #negated });)
}
