//! Why an example could not finish a file.

use grammar::ParseError;
use std::fmt::Display;
use std::io;

#[derive(Debug)]
pub enum Failure {
    /// Errors in the file, each starting with `LINE:COLUMN: `.
    Input(Vec<String>),
    Output(io::Error),
}

impl Failure {
    /// The errors from parsing `text`.
    pub fn parsing(text: &str, errors: &[ParseError]) -> Self {
        Self::Input(errors.iter().map(|error| error.render(text)).collect())
    }

    pub fn unreadable(error: io::Error) -> Self {
        Self::at("", [(0, format!("cannot read the file: {error}"))])
    }

    /// Errors that are found after parsing, each with its byte offset in `text`.
    pub fn at(text: &str, errors: impl IntoIterator<Item = (usize, impl Display)>) -> Self {
        Self::merged(text, &[], errors)
    }

    /// Errors of both kinds, in the order of the text.
    pub fn merged(text: &str, parsing: &[ParseError], errors: impl IntoIterator<Item = (usize, impl Display)>) -> Self {
        let mut errors: Vec<_> = errors.into_iter().collect();
        errors.sort_by_key(|&(offset, _)| offset);
        // One pass over the text locates them all.
        let mut reached = 0;
        let mut line = 1;
        let mut column = 1;
        let locate = |(offset, message)| {
            for character in text[reached..offset].chars() {
                (line, column) = if character == '\n' { (line + 1, 1) } else { (line, column + 1) };
            }
            reached = offset;
            (offset, format!("{line}:{column}: {message}"))
        };
        let rendered = parsing.iter().map(|error| (error.span().start, error.render(text)));
        let mut all: Vec<_> = rendered.chain(errors.into_iter().map(locate)).collect();
        all.sort_by_key(|&(offset, _)| offset);
        Self::Input(all.into_iter().map(|(_, error)| error).collect())
    }

    #[cfg(test)]
    pub fn first_lines(&self) -> Vec<String> {
        let Self::Input(errors) = self else { panic!("{self:?}") };
        errors.iter().flat_map(|error| error.lines().next()).map(String::from).collect()
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}
