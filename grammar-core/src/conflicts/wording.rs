//! The wording of the errors, warnings and notes about conflicts, forks and ambiguities.

use super::causes::is_named;
use super::drawing::{WIDTH, shortened};
use super::explanation::{Explanation, Fix, HiddenName, Kind, Place, Reading, Verdict};
use crate::diagnostic::problems::counted;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Grammar, Item, RuleKind};
use crate::support::collections::CollectVec;
use crate::support::ids::TokenId;
use crate::syntax::ConflictCounts;

/// The most causes that are explained. The rest are only counted.
pub(super) const SHOWN: usize = 20;
/// Up to this many alternatives each get a span. More share one.
const SPANS: usize = 3;
/// The most tokens in a headline, and the most alternatives in a list.
const TOKENS: usize = 3;
const LISTED: usize = 12;

/// What the parser does if it follows `item`, which lies in the alternative `host`.
pub(super) fn choice(grammar: &Grammar, kind: Kind, item: Item, host: &str) -> String {
    let rule = &grammar.rules[grammar.productions[item.production].rule];
    let top_down = matches!(kind, Kind::FirstFirst | Kind::FirstFollow);
    let is_done = grammar.rest(item).is_empty();
    let end = if top_down { "end" } else { "reduce" };
    match rule.kind {
        _ if kind == Kind::Token => {
            format!("take the text for `{}`, in `{host}`", grammar.symbol_name(grammar.rest(item)[0]))
        }
        RuleKind::Start => "accept the input".to_owned(),
        _ if !is_done && !top_down => format!("shift, in `{host}`"),
        RuleKind::Named(_) if top_down && item.dot == 0 => format!("choose `{host}`"),
        _ if !is_done => format!("go on in `{host}`"),
        _ if is_named(grammar, item.production) => format!("{end} `{host}`"),
        RuleKind::List { .. } => format!("{end} an item of the repetition in `{host}`"),
        _ => format!("{end} `{}` in `{host}`", rule.name),
    }
}

/// A token as a headline names it.
pub(super) fn token(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::END { grammar.token_name(token) } else { format!("`{}`", grammar.token_name(token)) }
}

fn indented(lines: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    lines.into_iter().map(|line| format!("    {}", line.as_ref())).collect_vec().join("\n")
}

/// An example on lines of its own, broken at spaces where it is too wide.
fn input(example: &str) -> String {
    let mut lines = Vec::<String>::new();
    for word in if example.is_empty() { "(the empty input)" } else { example }.split(' ') {
        match lines.last_mut() {
            Some(line) if line.chars().count() + word.chars().count() < WIDTH => *line = format!("{line} {word}"),
            Some(_) => lines.push(format!("  {word}")),
            None => lines.push(word.to_owned()),
        }
    }
    indented(lines)
}

impl Fix {
    /// The advice, and under it the lines to paste and any input that they lose.
    pub fn text(&self) -> String {
        let mut text = self.advice.clone();
        if !self.lines.is_empty() {
            text += &format!(":\n\n{}", indented(&self.lines));
        }
        if let Some(lost) = &self.loses {
            text += &format!(
                "\n\nbut that also makes some input a syntax error which has a reading now:\n\n{}",
                input(lost)
            );
        }
        text
    }
}

impl HiddenName {
    /// The note that reports it.
    pub fn text(&self) -> String {
        let Self { soft, hidden, text, example, .. } = self;
        format!(
            "the soft token `{soft}` hides `{hidden}` where both fit, so `{example}` is a syntax error; \
             mark it `#[fork]` to try `{text}` as both"
        )
    }
}

impl Explanation {
    /// The kind of conflict and its tokens.
    pub fn title(&self) -> String {
        format!("{} conflict on {}", self.kind.name(), self.token_list())
    }

    /// Its first few tokens, in words.
    pub fn token_list(&self) -> String {
        match &self.tokens[..] {
            all if all.len() > TOKENS + 1 => {
                format!("{} and {} more tokens", all[..TOKENS].join(", "), all.len() - TOKENS)
            }
            [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
            one => one.concat(),
        }
    }

    /// The error that reports it.
    pub fn diagnostic(&self) -> Diagnostic {
        let finding = match self.verdict {
            Verdict::Ambiguous => "the grammar is ambiguous",
            Verdict::MergedContexts => "the parser does not remember enough to choose",
            Verdict::CommonPrefix | Verdict::Unknown => "one token of look-ahead is not enough to choose",
        };
        let mut error = Diagnostic::error("conflict", self.span(), format!("{}: {finding}", self.title()));
        error.notes = self.readings.as_ref().map_or_else(Vec::new, |readings| self.evidence(readings));
        if self.places.len() > SPANS && self.places.iter().any(|place| place.rule != self.places[0].rule) {
            let mut texts = self.places.iter().take(LISTED).map(|place| shortened(&place.text, WIDTH)).collect_vec();
            texts.extend((self.places.len() > LISTED).then(|| format!("… and {} more", self.places.len() - LISTED)));
            error.notes.push(format!("these alternatives take part:\n\n{}", indented(texts)));
        }
        if self.places.len() <= SPANS {
            let part = |place: &Place| (place.span, format!("`{}` takes part in that {}", place.text, self.title()));
            error.related = self.places[1..].iter().map(part).collect_vec();
        }
        error.help = Some(self.fix.as_ref().map_or_else(|| self.general_advice().to_owned(), Fix::text));
        error
    }

    /// The error that reports it as an ambiguity that a parser would meet.
    pub(super) fn ambiguity(&self) -> Diagnostic {
        let related = self.places[1..].iter().filter(|_| self.places.len() <= SPANS);
        let related = related.map(|place| (place.span, format!("`{}` takes part in that ambiguity", place.text)));
        let message = "the grammar is ambiguous: parsing such input will fail with `ErrorKind::Ambiguous`".to_owned();
        Diagnostic { code: "ambiguity", message, related: related.collect_vec(), ..self.diagnostic() }
    }

    /// The error for an ambiguous fork.
    pub(super) fn ambiguous_fork(&self) -> Diagnostic {
        let mut error = self.ambiguity();
        error.message = format!("the grammar is ambiguous: both ways of the fork on {} can succeed", self.token_list());
        if self.same_alternatives {
            error
                .notes
                .push("both readings use the same alternatives, so `#[prefer]` cannot choose between them".to_owned());
        }
        error.notes.push(
            "`#![ambiguity(first)]` gives every tie to the earlier alternative, and `#![allow(ambiguity)]` leaves it to \
             fail at run time"
                .to_owned(),
        );
        error
    }

    /// The first alternative or, of many, all in the rule that has the most.
    fn span(&self) -> Span {
        let runs = self.places.chunk_by(|earlier, later| earlier.rule == later.rule).rev();
        match runs.max_by_key(|run| run.len()) {
            Some([first, .., last]) if self.places.len() > SPANS => first.span.to(last.span),
            _ => self.places[0].span,
        }
    }

    fn evidence(&self, readings: &[Reading; 2]) -> Vec<String> {
        let [ours, theirs] = readings.each_ref().map(|reading| input(&reading.example));
        let mut notes = vec![match self.verdict {
            Verdict::Ambiguous => format!("this input can be read in two ways:\n\n{ours}"),
            Verdict::MergedContexts => {
                format!("these inputs differ only in a context that it forgets:\n\n{ours}\n{theirs}")
            }
            _ => format!("these inputs start alike, so more look-ahead may be needed:\n\n{ours}\n{theirs}"),
        }];
        if self.verdict == Verdict::MergedContexts && readings.iter().any(|reading| reading.is_ruled_out) {
            notes.push(
                "precedence rules out one of these readings, but its context is merged in all the same".to_owned(),
            );
        }
        let marked = readings.iter().any(|reading| reading.derivation.draw()[0].contains("• "));
        let first = format!("{}the parser can {}", if marked { "at • " } else { "" }, readings[0].choice);
        let second =
            if readings[0].choice == readings[1].choice { "do that with this result" } else { &readings[1].choice };
        for (opening, reading) in [first, format!("or it can {second}")].into_iter().zip(readings) {
            notes.push(format!("{opening}:\n\n{}", indented(reading.derivation.draw())));
        }
        notes
    }

    fn general_advice(&self) -> &'static str {
        match (self.verdict, self.kind) {
            (Verdict::Ambiguous, Kind::ReduceReduce | Kind::FirstFirst) => {
                "change the rules so that only one reading is left, or match both with one rule and tell them apart later"
            }
            (Verdict::Ambiguous, _) => {
                "change the rules so that only one reading is left, as by a token that ends the first part"
            }
            _ => "mark one of the alternatives that take part with `#[fork]`, so that the parser follows each way",
        }
    }
}

pub(super) fn more_conflicts(span: Span, count: usize) -> Diagnostic {
    let message = format!("{} not shown, the first of them here", counted(count, "more conflict"));
    Diagnostic::error("conflict", span, message)
}

pub(super) fn wrong_counts(span: Span, expected: ConflictCounts, found: ConflictCounts) -> Diagnostic {
    let text = |counts: ConflictCounts| {
        format!("{} shift/reduce and {} reduce/reduce", counts.shift_reduce, counts.reduce_reduce)
    };
    let message = format!("expected {} conflicts, but the grammar has {}", text(expected), text(found));
    let counts = [("shift_reduce", found.shift_reduce), ("reduce_reduce", found.reduce_reduce)];
    let counts =
        counts.iter().filter(|(_, count)| *count > 0).map(|(name, count)| format!("{name} = {count}")).collect_vec();
    let help = match counts.join(", ") {
        none if none.is_empty() => "remove this option, or write `#![parser(lalr)]` in its place".to_owned(),
        counts => {
            format!("to settle them all by shifting, or else by the earlier rule, write `#![conflicts({counts})]`")
        }
    };
    Diagnostic { help: Some(help), ..Diagnostic::error("conflict_count", span, message) }
}
