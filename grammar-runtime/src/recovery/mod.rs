//! Turns any input into a derivation, with the errors on the way.

use crate::error::Details;
use crate::lexer::Token;
use crate::lr::Checked;
use crate::request::Request;
use crate::sink::{Event, Halt, Sink};
use crate::tables::{INVALID, grammar};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// A derivation of the whole input.
pub(crate) struct Recovered {
    pub events: Vec<Event>,
    #[expect(clippy::vec_box, reason = "each becomes a `ParseError`, which holds the box")]
    pub errors: Vec<Box<Details>>,
}

impl Sink for Vec<Event> {
    fn shift(&mut self, token: Token) {
        self.push(Event::Shift(token));
    }

    fn reduce(&mut self, production: u16, _: usize) -> Result<(), Halt> {
        self.push(Event::Reduce(production));
        Ok(())
    }
}

pub(crate) fn recover(request: Request) -> Recovered {
    let parsed = if request.tables.has(grammar::BACKTRACK) {
        request.backtrack()
    } else {
        let mut events = Vec::new();
        Checked::new(request).run(&mut events).map(|()| events).map_err(|halt| request.diagnose(halt, 0))
    };
    match parsed {
        Ok(events) => Recovered { events, errors: Vec::new() },
        Err(error) => {
            let everything = Event::Skip(Token::new(INVALID, 0, request.input.bytes.len()));
            let events =
                alloc::vec![everything, Event::Abandon { count: 0, symbol: request.tables.entry_rule(request.entry) }];
            Recovered { events, errors: alloc::vec![error] }
        }
    }
}
