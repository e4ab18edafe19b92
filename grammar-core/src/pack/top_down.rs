//! The top-down program and its predictive table.

use super::sparse::Row;
use super::writer::{DENSE_CELLS, Writer};
use crate::diagnostic::limits::{self, Exceeded};
use crate::model::storage::Storage;
use crate::model::{Grammar, Symbol};
use crate::select::Parser;
use crate::support::collections::{CollectVec, Map, SortedMap};
use crate::support::ids::{ChoiceId, Id, IdVec, InstanceId, ProductionId, TokenId};
use crate::syntax::Backend;
use crate::topdown::{Exit, Step, TopDown};
use grammar_format::sections::Section;
use grammar_format::top_down::{DenseStep, Op};

/// Appends the table's rows to `rows`, and returns where each instance starts.
pub(super) fn write(
    writer: &mut Writer,
    parser: &Parser,
    storage: &Storage,
    rows: &mut Vec<Row>,
) -> Result<IdVec<InstanceId, u16>, Exceeded> {
    let grammar = &parser.analysis.grammar;
    let program =
        parser.top_down.as_ref().map(|top_down| Program::new(grammar, top_down)).transpose()?.unwrap_or_default();
    for (index, entry) in grammar.entries.iter().enumerate() {
        let address = program.starts.get(index).copied().unwrap_or(0);
        writer.words(Section::Entries, [grammar.number(Symbol::Rule(entry.rule)), address.into()]);
    }
    writer.words(Section::Program, program.ops.iter().flat_map(|op| op.encode()).map(usize::from));
    for name in &program.names {
        let name = writer.string(name);
        writer.word(Section::RowNames, name);
    }
    if parser.backend == Backend::Ll1 && parser.top_down.is_some() {
        let steps = Folder::new(grammar, storage, &program).fold().unwrap_or_default();
        writer.words(Section::Dense, steps.into_iter().flat_map(DenseStep::encode).map(usize::from));
    }
    rows.extend(program.rows);
    Ok(program.starts)
}

#[derive(Default)]
struct Program {
    ops: Vec<Op>,
    rows: Vec<Row>,
    names: Vec<String>,
    starts: IdVec<InstanceId, u16>,
}

impl Program {
    /// The program is `Fail`, then a `Predict` for each row, then the arms.
    fn new(grammar: &Grammar, top_down: &TopDown) -> Result<Self, Exceeded> {
        let plan = &top_down.plan;
        let names = top_down.plan.names(grammar);
        let mut program = Self { ops: vec![Op::Fail], ..Self::default() };
        for instance in top_down.instances.iter() {
            program.starts.push(program.ops.len() as u16);
            for choice in plan.choices_of(instance.rule) {
                program.ops.push(Op::Predict(program.names.len() as u16));
                program.names.push(names[choice].clone());
            }
        }
        for (id, instance) in top_down.instances.entries() {
            for choice in plan.choices_of(instance.rule) {
                limits::check(program.ops.len(), limits::TOP_DOWN_SIZE, "top-down steps")?;
                program.add_choice(top_down, id, choice);
            }
        }
        limits::check(program.ops.len(), limits::TOP_DOWN_SIZE, "top-down steps")?;
        Ok(program)
    }

    fn add_choice(&mut self, top_down: &TopDown, instance: InstanceId, choice: ChoiceId) {
        let mut predictions = SortedMap::<TokenId, Vec<u16>>::new();
        for (arm, tokens) in top_down.plan.choices[choice].arms.iter().zip(&top_down.decision(instance, choice).arms) {
            tokens.iter().for_each(|token| predictions.get_or_default(token).push(self.ops.len() as u16));
            self.ops.extend(arm.steps.iter().map(|step| match *step {
                Step::Token(token) => Op::Match(token.index() as u16),
                Step::Reduce(production) => Op::Reduce(production.index() as u16),
                Step::Call { nesting, site, .. } => Op::Call {
                    address: self.starts[top_down.instances[instance].callees[site]],
                    nesting: nesting as u16,
                },
            }));
            self.ops.push(match arm.exit {
                Exit::Return => Op::Return,
                Exit::Goto(next) => Op::Goto(self.starts[instance].wrapping_add(top_down.plan.offset(next) as u16)),
            });
        }
        let mut row = Row::default();
        let mut forks = Map::new();
        for (token, arms) in predictions {
            let address = match arms[..] {
                [only] => only.into(),
                _ => *forks.get_or_make(arms, |arms| {
                    self.ops.extend(arms.iter().map(|&arm| Op::Fork(arm)).chain([Op::Fail]));
                    self.ops.len() - arms.len() - 1
                }),
            };
            row.set(token.index(), address);
        }
        self.rows.push(row);
    }
}

/// Runs the program ahead of time on each token, to make the dense table that `ll1` parses by.
struct Folder<'a> {
    grammar: &'a Grammar,
    program: &'a Program,
    skippable: IdVec<ProductionId, bool>,
    predictions: Vec<Vec<usize>>,
    /// The address that each dense row stands for.
    addresses: Vec<u16>,
    rows: Map<u16, usize>,
}

impl<'a> Folder<'a> {
    fn new(grammar: &'a Grammar, storage: &Storage, program: &'a Program) -> Self {
        let skippable = grammar.productions.iter().map(|production| storage.can_skip(grammar, production)).collect();
        Self { grammar, program, skippable, predictions: Vec::new(), addresses: Vec::new(), rows: Map::new() }
    }

    /// `None` if the table would be too large.
    fn fold(mut self) -> Option<Vec<DenseStep>> {
        let tokens = self.grammar.tokens.len();
        if self.program.rows.len() * tokens > DENSE_CELLS {
            return None;
        }
        self.predictions = self.program.rows.iter().map(|row| row.expanded(tokens)).collect_vec();
        self.program.starts.iter().take(self.grammar.entries.len()).for_each(|&start| _ = self.row(start));
        let mut steps = Vec::new();
        while let Some(&address) = self.addresses.get(steps.len() / tokens) {
            steps.extend((0..tokens).map(|token| self.step(address, token)));
            if self.addresses.len() * tokens > DENSE_CELLS {
                return None;
            }
        }
        Some(steps)
    }

    /// The first cell of the row for `address`.
    fn row(&mut self, address: u16) -> u16 {
        let row = *self.rows.get_or_make(address, |_| {
            self.addresses.push(address);
            self.addresses.len() - 1
        });
        (row * self.grammar.tokens.len()) as u16
    }

    /// The first instruction from `address` on that does something.
    fn skip_idle(&self, mut address: u16) -> u16 {
        loop {
            address = match self.program.ops[usize::from(address)] {
                Op::Goto(next) => next,
                Op::Reduce(production) if self.skippable[ProductionId::new(production.into())] => address + 1,
                _ => return address,
            };
        }
    }

    fn step(&mut self, mut address: u16, token: usize) -> DenseStep {
        let mut step = DenseStep::default();
        let mut pushed = None;
        let is_empty =
            |production: u16| self.grammar.productions[ProductionId::new(production.into())].symbols.is_empty();
        step.next = loop {
            address = self.skip_idle(address);
            address = match self.program.ops[usize::from(address)] {
                Op::Predict(row) if !step.take => self.predictions[usize::from(row)][token] as u16,
                Op::Match(wanted) if !step.take && usize::from(wanted) != token => 0,
                Op::Match(_) if !step.take && step.reduce == 0 && token == TokenId::END.index() => {
                    break DenseStep::ACCEPT;
                }
                Op::Match(_) if !step.take && step.reduce == 0 => {
                    step.take = true;
                    address + 1
                }
                Op::Reduce(production) if step.reduce == 0 && !(step.take && is_empty(production)) => {
                    step.reduce = production + 1;
                    address + 1
                }
                Op::Call { address: callee, nesting } if pushed.is_none() => {
                    let back = self.skip_idle(address + 1);
                    step.nesting = nesting.min(u8::MAX.into()) as u8;
                    pushed = (nesting > 0 || self.program.ops[usize::from(back)] != Op::Return).then_some(back);
                    callee
                }
                Op::Return => match pushed.take_if(|_| step.nesting == 0) {
                    Some(back) => back,
                    None => break DenseStep::RETURN,
                },
                Op::Fail => return DenseStep { next: DenseStep::ERROR, ..DenseStep::default() },
                _ => break self.row(address),
            };
        };
        DenseStep { push: pushed.map_or(0, |back| self.row(back)), ..step }
    }
}
