//! Picks among all the derivations of an input, by `#[prefer]` and `#![ambiguity(first)]`.

use super::bnf::{Bnf, Derivation, Shape};

/// How a top-down parser that backtracks would come to a derivation.
#[derive(Default)]
struct Route {
    /// The sum of the weights of the alternatives on it.
    weight: i32,
    /// The option taken at each choice, in order. Options are numbered as they are tried, so the least route is the
    /// one that is found first.
    choices: Vec<usize>,
}

/// A repetition tries another item, then a trailing separator, and only then ends.
const ANOTHER_ITEM: usize = 0;
const TRAILING_SEPARATOR: usize = 1;
const END_OF_LIST: usize = 2;

const PRESENT: usize = 0;
const ABSENT: usize = 1;

/// What settled the choice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reason {
    OnlyDerivation,
    Weight,
    Order,
}

/// The derivation that wins, or `None` for a tie.
pub fn winner<'a>(bnf: &Bnf, derivations: &'a [Derivation]) -> Option<(&'a Derivation, Reason)> {
    let mut routes: Vec<_> = derivations.iter().map(|derivation| (Route::to(bnf, derivation), derivation)).collect();
    let greatest = routes.iter().map(|(route, _)| route.weight).max()?;
    routes.retain(|(route, _)| route.weight == greatest);
    let reason = match routes.len() {
        1 if derivations.len() == 1 => Reason::OnlyDerivation,
        1 => Reason::Weight,
        _ if bnf.spec.first_reading_wins => Reason::Order,
        _ => return None,
    };
    let first = routes.iter().min_by_key(|(route, _)| &route.choices)?;
    Some((first.1, reason))
}

impl Route {
    fn to(bnf: &Bnf, derivation: &Derivation) -> Self {
        let mut route = Self::default();
        route.follow(bnf, derivation);
        route
    }

    fn follow(&mut self, bnf: &Bnf, derivation: &Derivation) {
        if let Derivation::Production(id, children) = derivation {
            self.follow_shape(bnf, &bnf.productions[*id].shape, &mut children.iter());
        }
    }

    fn follow_shape(&mut self, bnf: &Bnf, shape: &Shape, symbols: &mut std::slice::Iter<Derivation>) {
        match shape {
            Shape::Symbol => self.follow(bnf, symbols.next().unwrap()),
            Shape::Alternative { index, alternative, parts, .. } => {
                self.choices.push(*index);
                self.weight += alternative.weight.unwrap_or(0);
                parts.iter().for_each(|part| self.follow_shape(bnf, part, symbols));
            }
            Shape::Option(None) => self.choices.push(ABSENT),
            Shape::Option(Some(item)) => {
                self.choices.push(PRESENT);
                self.follow_shape(bnf, item, symbols);
            }
            Shape::List { earlier, separator, item } => {
                let before = usize::from(*earlier) + usize::from(*separator);
                symbols.take(before).for_each(|symbol| self.follow(bnf, symbol));
                match item {
                    Some(item) => {
                        self.choices.push(ANOTHER_ITEM);
                        self.follow_shape(bnf, item, symbols);
                    }
                    None => self.choices.push(if *separator { TRAILING_SEPARATOR } else { END_OF_LIST }),
                }
            }
        }
    }
}
