//! The plan of one generated function, as data.

use crate::support::ids::{ChoiceId, InstanceId, ProductionId, RuleId};
use crate::topdown::{Exit, Step};

/// A function that parses one rule.
///
/// A rule has an instance for each precedence context that it is called in. One function may serve several, and is
/// then told which by an argument, its *variant*.
#[derive(Debug)]
pub struct Function {
    /// The rule.
    pub rule: RuleId,
    /// The instances that it serves, by variant. It is named after the first.
    pub instances: Vec<InstanceId>,
    /// The rule whose value it returns: its own, or for a start rule the entry's.
    pub returns: RuleId,
    /// Whether it hands its rule to the predictive table when the machine stack is deep.
    pub is_guarded: bool,
    /// Its overall form.
    pub form: Form,
    /// The `match` for each choice of the rule, in the order of the choices.
    pub switches: Vec<Switch>,
    /// What it calls at each call site.
    pub calls: Vec<Call>,
}

/// The overall form of a function.
#[derive(Debug, PartialEq, Eq)]
pub enum Form {
    /// An ordinary function.
    Plain,
    /// It has one caller, and is copied there.
    Inlined,
    /// A list written as right recursion. The calls of itself in last position become a loop.
    Unrolled,
    /// Two functions. The head is copied to each caller, so that a lone token such as a number costs no call. It has
    /// the first arms for which this is true, and leaves the rest to an inner function.
    Split(Vec<bool>),
}

/// A choice, as a `match` on the next token.
#[derive(Debug)]
pub struct Switch {
    /// The branches that some token takes. None are listed if the choice has only one arm.
    pub branches: Vec<Branch>,
    /// The soft tokens that no arm takes. They yield before the `match`.
    pub yielding: Option<Case>,
    /// The tokens that `nonassoc` rules out.
    pub errors: Option<Case>,
    /// Present if the choice's innermost region is a repetition that runs as one loop.
    pub rotation: Option<Rotation>,
}

/// One arm of a `match`.
#[derive(Debug)]
pub struct Branch {
    /// The tokens that take it.
    pub case: Case,
    /// The choice's arms that it stands for. There are several for operators of one level, such as `+` and `-`,
    /// which call their operand from one place and part only after it.
    pub arms: Vec<usize>,
    /// Whether it can be empty. Such a branch can be the default: a wrong token then fails further on.
    pub can_be_empty: bool,
}

/// A set of tokens that may depend on the variant. This is an operator-precedence parser's test of binding power.
#[derive(Debug)]
pub struct Case {
    /// The tokens' codes, grouped by a mask with a bit for each variant that takes them. It is never empty.
    pub groups: Vec<(u64, Vec<usize>)>,
    /// Whether every variant takes every one of the tokens.
    pub is_uniform: bool,
}

/// A repetition `item (separator item)*`, as a loop that starts with the item, so that the item's code is there once.
#[derive(Clone, Copy, Debug)]
pub struct Rotation {
    /// The choice after each item.
    pub tail: ChoiceId,
    /// The arm of it that goes on.
    pub arm: usize,
    /// How many steps of that arm read the separator.
    pub separators: usize,
    /// The production that adds an item.
    pub append: ProductionId,
}

/// What one call site calls.
#[derive(Debug)]
pub struct Call {
    /// The callee, for each variant of the caller.
    pub target: Target,
    /// Whether each variant calls itself.
    pub is_recursion: bool,
}

/// The callee of a call site. A function is named by its first instance.
#[derive(Debug)]
pub enum Target {
    /// A function that has no variants.
    Fixed(InstanceId),
    /// A function, and the variant of it that each variant of the caller asks for.
    Variants(InstanceId, Vec<usize>),
    /// A function without variants for each variant of the caller.
    Functions(Vec<InstanceId>),
}

/// Whether `steps` call the function itself, in the same context, and then only reduce and return.
pub fn is_last_call(calls: &[Call], steps: &[Step], exit: Exit) -> bool {
    let [Step::Call { nesting: 0, site, .. }, after @ ..] = steps else { return false };
    exit == Exit::Return && calls[*site].is_recursion && after.iter().all(|step| step.production().is_some())
}
