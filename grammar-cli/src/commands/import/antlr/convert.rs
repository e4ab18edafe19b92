//! From the files of a grammar to the finished source. Nothing here reads or writes a file.

use super::notes::{Note, Notes};
use super::parser::{self, labels};
use super::read::ast::{Fault, File};
use super::writer::{self, Body};
use super::{conflicts, lexer, read};
use grammar_core::Compilation;
use grammar_core::diagnostic::{Diagnostic, Lint, Severity};
use proc_macro2::{TokenStream, TokenTree};

const VIEWS: &str = "views(ast)";

pub struct Converted {
    /// The comments above the macro call, with a blank line after them.
    pub preamble: String,
    pub call: String,
    /// Whether `grammar!` takes it. If not, compiling it tells why.
    pub is_sound: bool,
}

/// `files` has every grammar that one of them names, and `entries` are further rules to start from.
pub fn convert(files: Vec<File>, entries: &[String]) -> Result<Converted, Fault> {
    let file_names: Vec<_> = files.iter().map(|file| file.name.text.clone()).collect();
    let mut notes = Notes::default();
    let grammar = read::assemble(files, &mut notes)?;
    let mut vocabulary = lexer::convert(&grammar, &mut notes)?;
    let parser = parser::convert(&grammar, entries, &mut vocabulary, &mut notes)?;
    let mut body = Body {
        options: vec!["strict_whitespace".to_owned()],
        tokens: &vocabulary.tokens,
        after_tokens: &vocabulary.closing_comments,
        uses_eof: parser.uses_eof,
        levels: Vec::new(),
        rules: parser.rules,
        after_rules: &grammar.closing_comments,
    };
    body.options.extend(body.tokens.iter().any(lexer::Token::opens_skipped_mode).then(|| "open_modes".to_owned()));
    if labels::are_used(&body.rules) {
        add_views(&mut body, &mut notes);
    }

    let mut is_sound = false;
    if let Compilation { grammar, lexer: Some(_), .. } = grammar_core::prepare(tokens(&body)) {
        for candidate in conflicts::candidates(&body, &grammar, &mut vocabulary.names) {
            let compilation = grammar_core::compile(tokens(&candidate));
            body = candidate;
            is_sound = compilation.parser.is_some();
            if is_sound {
                body.options.extend(allow(&compilation.diagnostics));
                break;
            }
        }
    }
    let header = notes.header(&file_names.join(", "), &grammar.code);
    let opening = writer::comment_lines("", &grammar.opening_comments);
    let preamble = [header, opening].into_iter().filter(|part| !part.is_empty()).map(|part| part + "\n").collect();
    Ok(Converted { preamble, call: body.call(), is_sound })
}

/// The inside of the macro call. It is empty if some name is none in Rust.
fn tokens(body: &Body) -> TokenStream {
    match body.call().parse::<TokenStream>().unwrap_or_default().into_iter().last() {
        Some(TokenTree::Group(group)) => group.stream(),
        _ => TokenStream::new(),
    }
}

/// Adds `#![views]`, unless the grammar is past one of their limits.
fn add_views(body: &mut Body, notes: &mut Notes) {
    let mut with_views = body.clone();
    let mut with_names = notes.clone();
    labels::name_alternatives(&mut with_views.rules, &mut with_names);
    with_views.options.push(VIEWS.to_owned());
    match grammar_core::read(tokens(&with_views)).diagnostics.into_iter().find(Diagnostic::is_error) {
        Some(error) => notes.add(Note::NoViews, error.message),
        None => {
            *body = with_views;
            *notes = with_names;
        }
    }
}

/// The option that silences `diagnostics`. What ANTLR lets pass should not warn in every build.
fn allow(diagnostics: &[Diagnostic]) -> Option<String> {
    let is_raised = |lint: Lint| diagnostics.iter().any(|it| it.severity == Severity::Warning(lint));
    let names: Vec<_> = Lint::ALL.into_iter().filter(|&(lint, _)| is_raised(lint)).map(|(_, name)| name).collect();
    (!names.is_empty()).then(|| format!("allow({})", names.join(", ")))
}
