//! What a parser has beside its lexer and its stack. It is a type parameter, so that the program of a grammar without
//! forks, state or *placed* tokens has no code for them. Placed tokens are those of `#[adjacent]`, `#[same_line]` and
//! `implied … before`.

use crate::chain::Chain;
use crate::fork::{Below, Forks};
use crate::lr::Stack;
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::state::{Effects, World};
use crate::tables::{Tables, grammar};
use crate::token::Token;

/// [`Plain`] or [`General`].
pub trait Extension<'a>: Sized {
    /// Whether it is [`General`].
    const IS_GENERAL: bool;
    /// The extension at the start of a parse.
    fn new(request: Request<'a>) -> Self;
    /// Itself, if it is [`General`].
    fn general(&mut self) -> Option<&mut General<'a>>;
    /// Calls `work` with as much of `general` as this has.
    fn within<R>(general: &mut General<'a>, work: impl FnOnce(&mut Self) -> R) -> R;
}

/// For a grammar without forks, state or placed tokens.
pub struct Plain;

impl<'a> Extension<'a> for Plain {
    const IS_GENERAL: bool = false;

    #[inline(always)]
    fn new(_: Request<'a>) -> Self {
        Self
    }

    #[inline(always)]
    fn general(&mut self) -> Option<&mut General<'a>> {
        None
    }

    #[inline(always)]
    fn within<R>(_: &mut General<'a>, work: impl FnOnce(&mut Self) -> R) -> R {
        work(&mut Self)
    }
}

/// For any grammar.
pub struct General<'a> {
    pub(crate) forks: Forks,
    /// Present if the grammar has state.
    pub(crate) effects: Option<Effects<'a>>,
}

impl<'a> Extension<'a> for General<'a> {
    const IS_GENERAL: bool = true;

    fn new(request: Request<'a>) -> Self {
        Self { forks: Forks::new(request.tables), effects: request.state.map(Effects::new) }
    }

    #[inline(always)]
    fn general(&mut self) -> Option<&mut Self> {
        Some(self)
    }

    #[inline(always)]
    fn within<R>(general: &mut Self, work: impl FnOnce(&mut Self) -> R) -> R {
        work(general)
    }
}

impl<'a> General<'a> {
    /// The forks, and what they lie on.
    #[inline]
    pub(crate) fn split<'g>(&'g mut self, stack: &'g Stack) -> (&'g mut Forks, Below<'g, 'a>) {
        (&mut self.forks, Below { stack, effects: self.effects.as_mut() })
    }
}

/// A sink that lets the extension follow the plain stack too.
pub(super) struct Followed<'f, X, S: ?Sized> {
    pub tables: &'static Tables,
    pub extension: &'f mut X,
    pub sink: &'f mut S,
}

impl<'a, X: Extension<'a>, S: Sink + ?Sized> Followed<'_, X, S> {
    /// Reports a reduction. A fork has noted its effects already, and gives the `world` after them.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn reduce_in(&mut self, world: Option<World>, production: u16, next_start: usize) -> Result<(), Halt> {
        let tables = self.tables;
        if let Some(General { forks, effects }) = self.extension.general() {
            if tables.has(grammar::STATE)
                && (world.is_some() || tables.has(grammar::EFFECT_TEXTS) || tables.has_effects(production))
                && let Some(effects) = effects
            {
                match world {
                    Some(world) => effects.world = world,
                    None => effects.apply(tables, production, next_start),
                }
                if tables.has(grammar::EFFECT_TEXTS) {
                    effects.merge(tables.length(production), next_start);
                }
            }
            if tables.has(grammar::LOGGED) {
                forks.log(Some(production));
            }
        }
        self.sink.reduce(production, next_start)
    }
}

impl<'a, X: Extension<'a>, S: Sink + ?Sized> Sink for Followed<'_, X, S> {
    #[inline(always)]
    fn shift(&mut self, token: Token) {
        if let Some(General { forks, effects }) = self.extension.general() {
            if self.tables.has(grammar::EFFECT_TEXTS)
                && let Some(effects) = effects
            {
                effects.shift(token);
            }
            if self.tables.has(grammar::LOGGED) {
                forks.log(None);
            }
        }
        self.sink.shift(token);
    }

    #[inline(always)]
    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        self.reduce_in(None, production, next_start)
    }

    /// A chain has no effects, and changes no boundary.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn climb(&mut self, tables: &Tables, chain: Chain, next_start: usize) -> Result<(), Halt> {
        if let Some(General { forks, .. }) = self.extension.general().filter(|_| tables.has(grammar::LOGGED)) {
            chain.productions(tables).for_each(|production| forks.log(Some(production)));
        }
        self.sink.climb(tables, chain, next_start)
    }
}
