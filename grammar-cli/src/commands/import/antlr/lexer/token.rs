//! One token line of the source.

use super::super::read::ast::{Command, Comments, DEFAULT_MODE};
use super::pattern::Pattern;

#[derive(Clone, Debug)]
pub struct Token {
    /// That of its lexer rule at first, and in the end its own. A literal that only rules mention has none.
    pub name: Option<String>,
    pub pattern: Pattern,
    pub role: Role,
    pub mode: String,
    pub change: ModeChange,
    /// Whether it matches only at the end of the input.
    pub is_at_end: bool,
    pub priority: i64,
    pub comments: Comments,
}

/// What becomes of a token's text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    /// The parser gets it as this one of ANTLR's token types. The type of a literal without a rule is its source.
    Gives(String),
    Skipped,
    /// `more`: it is the start of the next token.
    Piece,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ModeChange {
    #[default]
    Stay,
    Push(String),
    /// Leaves so many modes.
    Pop(u8),
    /// Leaves so many modes, and replaces the one that it is then in.
    Switch(u8, String),
}

impl ModeChange {
    /// What `commands` do together, and whether that is exact.
    pub fn of(commands: &[Command]) -> (Self, bool) {
        let mut left = 0usize;
        let mut entered = Vec::new();
        for command in commands {
            if matches!(command, Command::PopMode | Command::Mode(_)) && entered.pop().is_none() {
                left += 1;
            }
            if let Command::PushMode(mode) | Command::Mode(mode) = command {
                entered.push(mode.clone());
            }
        }
        let is_exact = left <= u8::MAX.into() && entered.len() <= 1;
        let change = match (left.try_into().unwrap_or(u8::MAX), entered.pop()) {
            (0, None) => Self::Stay,
            (0, Some(mode)) => Self::Push(mode),
            (left, None) => Self::Pop(left),
            (left, Some(mode)) => Self::Switch(left - 1, mode),
        };
        (change, is_exact)
    }

    pub fn entered(&self) -> Option<&str> {
        match self {
            Self::Push(mode) | Self::Switch(_, mode) => Some(mode),
            Self::Stay | Self::Pop(_) => None,
        }
    }
}

impl Token {
    /// A token of the default mode.
    pub fn new(name: Option<String>, pattern: Pattern, role: Role) -> Self {
        let mode = DEFAULT_MODE.to_owned();
        let change = ModeChange::Stay;
        Self { name, pattern, role, mode, change, is_at_end: false, priority: 0, comments: Comments::default() }
    }

    /// Whether it is skipped text that puts a mode on the stack. ANTLR lets the input end in that mode.
    pub fn opens_skipped_mode(&self) -> bool {
        self.role == Role::Skipped && matches!(self.change, ModeChange::Push(_))
    }

    /// Its attributes, each with a space after it.
    pub fn attributes(&self) -> String {
        let attributes = [
            (self.mode != DEFAULT_MODE).then(|| format!("mode({})", mode_source(&self.mode))),
            match self.change {
                ModeChange::Pop(1) | ModeChange::Switch(1, _) => Some("pop".to_owned()),
                ModeChange::Pop(count) | ModeChange::Switch(count @ 2.., _) => Some(format!("pop({count})")),
                _ => None,
            },
            match &self.change {
                ModeChange::Push(mode) => Some(format!("push({})", mode_source(mode))),
                ModeChange::Switch(_, mode) => Some(format!("switch({})", mode_source(mode))),
                _ => None,
            },
            (self.priority != 0).then(|| format!("priority({})", self.priority)),
            self.is_at_end.then(|| r#"not_before(r"[\s\S]")"#.to_owned()),
        ];
        attributes.into_iter().flatten().map(|attribute| format!("#[{attribute}] ")).collect()
    }
}

fn mode_source(mode: &str) -> &str {
    match mode {
        DEFAULT_MODE => "main",
        // No name in ANTLR starts with `_`.
        "main" => "_main",
        _ => mode,
    }
}
