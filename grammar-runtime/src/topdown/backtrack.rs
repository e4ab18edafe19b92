//! Top-down parsing with memoised backtracking (after Johnson, "Memoization in Top-Down Parsing", 1995).
//!
//! Arms are tried depth first, in the order written. A rule is parsed once at each position, in a
//! [`Frame`]; every end that it reaches goes to every caller, so a rule that has succeeded is re-entered
//! for its other ends, and even hidden left recursion stops. Two paths that meet at one instruction,
//! frame and position go on as one, which bounds the work by the cube of the input. If the winning path
//! has such a meeting, the input is ambiguous. Nothing is evaluated until the path is known.
//!
//! A [`PrecedenceCheck`] ends the paths that precedence rules out.

use super::memo::Memo;
use super::precedence::{self, PrecedenceCheck, StackId};
use super::program::Op;
use crate::lexer::{Scanned, Scanner};
use crate::request::Request;
use crate::sink::Event;
use crate::tables::{END, Setting, Tables, token};
use crate::token::Token;
use alloc::vec::Vec;

pub(crate) const NONE: u32 = u32::MAX;
/// In a memo key, stands for every `Return` of a frame.
const RETURNED: u32 = u32::MAX;

/// A point on a path: an instruction about to run.
#[derive(Clone, Copy)]
pub(crate) struct Node {
    pub address: u16,
    /// Whether a second path leads here.
    met: bool,
    pub frame: u32,
    /// The index of the next token.
    pub position: u32,
    pub previous: u32,
    /// After a call, the callee's `Return`.
    callee: u32,
    /// The next in a frame's list of callers, or of ends.
    link: u32,
    stack: StackId,
}

/// One rule at one position, and in one LR state.
pub(crate) struct Frame {
    /// The `Call` that made it.
    pub origin: u32,
    callers: u32,
    ends: u32,
    depth: usize,
}

/// Why there is no single derivation.
pub(crate) enum Failure {
    /// No path gets past the last token read.
    Syntax,
    TooDeep(usize),
    /// Another path meets the winning one.
    Ambiguous,
}

pub(crate) struct Search<'a> {
    pub tables: &'static Tables,
    pub scanner: Scanner<'a>,
    /// The tokens that are decided.
    pub tokens: Vec<Token>,
    /// The token at the furthest position.
    pub next: Scanned,
    pub nodes: Vec<Node>,
    pub frames: Vec<Frame>,
    agenda: Vec<u32>,
    memo: Memo,
    precedence: PrecedenceCheck,
    /// The paths as they arrived at the furthest position, and that position.
    frontier: (Vec<Node>, u32),
    /// During a probe: the token supposed to come next, and whether some path has matched it.
    probe: Option<(u16, bool)>,
    /// The frames that have ended in a probe that failed, each with its token and LR state. Without these, each
    /// soft token in a right recursion would walk back through all of it.
    refusals: Memo,
    too_deep: bool,
    accepted: u32,
}

impl<'a> Search<'a> {
    pub fn new(request: Request<'a>) -> Self {
        let mut search = Self {
            tables: request.tables,
            scanner: request.lexer().scanner,
            tokens: Vec::new(),
            next: Scanned::default(),
            nodes: Vec::new(),
            frames: alloc::vec![Frame { origin: NONE, callers: NONE, ends: NONE, depth: 0 }],
            agenda: Vec::new(),
            memo: Memo::default(),
            precedence: PrecedenceCheck::new(request.tables, request.entry),
            frontier: (Vec::new(), NONE),
            probe: None,
            refusals: Memo::default(),
            too_deep: false,
            accepted: NONE,
        };
        search.next.after = search.scanner.start();
        let address = request.tables.entry_address(request.entry);
        search.arrive(Node {
            address,
            met: false,
            frame: 0,
            position: 0,
            previous: NONE,
            callee: NONE,
            link: NONE,
            stack: precedence::START,
        });
        search
    }

    /// Finds the one derivation. `observe` sees each node before it runs, until the first path succeeds.
    pub fn run(&mut self, observe: &mut dyn FnMut(&Self, u32)) -> Result<Vec<Event>, Failure> {
        loop {
            while let Some(node) = self.agenda.pop() {
                if self.accepted == NONE {
                    observe(self, node);
                }
                self.step(node);
                if self.too_deep {
                    return Err(Failure::TooDeep(self.tokens[self.nodes[node as usize].position as usize].start));
                }
            }
            if self.accepted != NONE {
                return self.derivation();
            }
            if self.tokens.len() > self.frontier.1 as usize {
                return Err(Failure::Syntax);
            }
            // Every path has reached the soft token, so it is now known whether any can take it.
            while !self.can_take(self.next.token.kind) {
                let Some(fallback) = self.scanner.demote(&self.next) else { break };
                self.next = fallback;
            }
            self.tokens.push(self.next.token);
            self.resume_frontier();
        }
    }

    /// Whether some path could match `kind` at the furthest position. The agenda must be empty.
    pub fn can_take(&mut self, kind: u16) -> bool {
        let nodes = self.nodes.len();
        let frames = self.frames.len();
        let memo = core::mem::take(&mut self.memo);
        let stacks = self.precedence.stacks.len();
        self.probe = Some((kind, false));
        self.resume_frontier();
        let mut ended = Vec::new();
        while let Some(id) = self.agenda.pop() {
            let Node { address, frame, stack, .. } = self.nodes[id as usize];
            // An older frame has all its callers, so what follows its end is the same at any position.
            if (frame as usize) < frames && matches!(self.tables.op(address), Op::Return) {
                let key = [frame, kind.into(), self.precedence.top(stack).into()];
                if self.refusals.contains(key) {
                    continue;
                }
                ended.push(key);
            }
            self.step(id);
        }
        let matched = self.probe.take().is_some_and(|(_, matched)| matched);
        if !matched {
            ended.into_iter().for_each(|key| _ = self.refusals.get_or_insert(key, 0));
        }
        // Older frames may now list ends that are gone, but nothing will call those frames again.
        self.nodes.truncate(nodes);
        self.frames.truncate(frames);
        self.precedence.stacks.truncate(stacks);
        self.memo = memo;
        self.too_deep = false;
        matched
    }

    fn resume_frontier(&mut self) {
        for index in (0..self.frontier.0.len()).rev() {
            self.schedule(self.frontier.0[index]);
        }
    }

    /// Goes on after a token, reading the next one if no path has been here.
    fn arrive(&mut self, node: Node) {
        if node.position == self.frontier.1.wrapping_add(1) {
            if self.agenda.is_empty() {
                // This path is the only one left, and nothing behind it will be visited again.
                self.memo.forget_if_large();
            }
            self.frontier.0.clear();
            self.frontier.1 = node.position;
            self.next = self.scanner.scan(self.next.after);
            if !self.tables.token_is(self.next.token.kind, token::SOFT) {
                self.tokens.push(self.next.token);
            }
        }
        if node.position == self.frontier.1 {
            self.frontier.0.push(node);
        }
        if (node.position as usize) < self.tokens.len() {
            self.schedule(node);
        }
    }

    fn schedule(&mut self, node: Node) {
        let id = self.nodes.len() as u32;
        let meeting_point = match self.tables.op(node.address) {
            Op::Return => Some(RETURNED),
            Op::Predict(_) if node.previous != NONE => Some(node.address.into()),
            _ => (node.callee != NONE).then_some(node.address.into()),
        };
        match meeting_point.and_then(|point| self.memo.get_or_insert([node.frame, node.position, point], id)) {
            Some(earlier) => self.nodes[earlier as usize].met = true,
            None => {
                self.nodes.push(node);
                self.agenda.push(id);
            }
        }
    }

    fn successor(&self, id: u32, address: u16) -> Node {
        Node { address, met: false, previous: id, callee: NONE, ..self.nodes[id as usize] }
    }

    fn step(&mut self, id: u32) {
        let node = self.nodes[id as usize];
        let kind = self.probe.map_or_else(|| self.tokens[node.position as usize].kind, |(kind, _)| kind);
        match self.tables.op(node.address) {
            Op::Predict(row) => self.schedule(self.successor(id, self.tables.predict(row, kind))),
            Op::Match(wanted) if wanted == kind => match (self.precedence.shift(node.stack, kind), &mut self.probe) {
                (None, _) => {}
                (_, Some((_, matched))) => *matched = true,
                _ if kind == END => self.accepted = id,
                (Some(stack), None) => {
                    self.arrive(Node { position: node.position + 1, stack, ..self.successor(id, node.address + 1) })
                }
            },
            Op::Match(_) | Op::Fail => {}
            Op::Reduce(production) => {
                if let Some(stack) = self.precedence.reduce(node.stack, production, kind) {
                    self.schedule(Node { stack, ..self.successor(id, node.address + 1) });
                }
            }
            Op::Goto(address) => self.schedule(self.successor(id, address)),
            Op::Fork(address) => {
                self.schedule(self.successor(id, node.address + 1));
                self.schedule(self.successor(id, address));
            }
            Op::Call { address, nesting } => self.call(id, address, nesting),
            Op::Return => {
                let frame = &mut self.frames[node.frame as usize];
                self.nodes[id as usize].link = core::mem::replace(&mut frame.ends, id);
                let mut caller = frame.callers;
                while caller != NONE {
                    self.go_back(caller, id);
                    caller = self.nodes[caller as usize].link;
                }
            }
        }
    }

    fn call(&mut self, id: u32, address: u16, nesting: u16) {
        let node = self.nodes[id as usize];
        let new = self.frames.len() as u32;
        let callee = u32::from(self.precedence.top(node.stack)) << 16 | u32::from(address);
        let frame = self.memo.get_or_insert([NONE, node.position, callee], new).unwrap_or(new);
        if frame == new {
            let depth = self.frames[node.frame as usize].depth + usize::from(nesting);
            self.too_deep |= depth > self.tables.setting(Setting::MaxDepth);
            self.frames.push(Frame { origin: id, callers: NONE, ends: NONE, depth });
            self.schedule(Node { frame, previous: NONE, ..self.successor(id, address) });
        }
        let frame = &mut self.frames[frame as usize];
        self.nodes[id as usize].link = core::mem::replace(&mut frame.callers, id);
        let mut end = frame.ends;
        while end != NONE {
            self.go_back(id, end);
            end = self.nodes[end as usize].link;
        }
    }

    fn go_back(&mut self, caller: u32, end: u32) {
        let after = self.successor(caller, self.nodes[caller as usize].address + 1);
        let Node { position, stack, .. } = self.nodes[end as usize];
        let stack = self.precedence.push(after.stack, self.precedence.top(stack));
        self.schedule(Node { position, stack, callee: end, ..after });
    }

    /// Walks the winning path backwards.
    fn derivation(&self) -> Result<Vec<Event>, Failure> {
        let mut events = Vec::new();
        let mut pending = alloc::vec![self.accepted];
        while let Some(id) = pending.pop() {
            let node = self.nodes[id as usize];
            match self.tables.op(node.address) {
                Op::Match(kind) if kind != END => events.push(Event::Shift(self.tokens[node.position as usize])),
                Op::Reduce(production) => events.push(Event::Reduce(production)),
                _ => {}
            }
            if node.met {
                return Err(Failure::Ambiguous);
            }
            pending.extend([node.previous, node.callee].into_iter().filter(|&id| id != NONE));
        }
        events.reverse();
        Ok(events)
    }
}
