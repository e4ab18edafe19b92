//! Finds the grammars in a file: each `grammar!` call, or the whole file if it is just a body.

use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::text::Text;
use proc_macro2::{Delimiter, TokenStream, TokenTree};
use std::ops::Range;

/// One grammar in a file.
#[derive(Clone, Debug)]
pub struct Call {
    pub body: TokenStream,
    /// The macro's name; for a bare body, its first token.
    pub place: Range<usize>,
    /// Inside a `macro_rules!`, the first `$variable` outside its actions. Such a call cannot be read unexpanded.
    pub variable: Option<Range<usize>>,
    /// All between the macro's brackets; for a bare body, the whole file.
    pub inside: Range<usize>,
    /// Whether the body is the whole file.
    pub is_bare: bool,
}

/// The grammars of `text`, in order. There is at least one. The inner error is one of Rust's own lexer.
pub fn calls(text: &Text) -> Outcome<Result<Vec<Call>, Message>> {
    let tokens = match tokens(text)? {
        Ok(tokens) => tokens,
        Err(error) => return Ok(Err(error)),
    };
    let mut calls = find_calls(&tokens, "grammar");
    if calls.is_empty() {
        let first = tokens.clone().into_iter().next();
        if is_yacc(text) {
            return Err(yacc_failure(text));
        } else if !find_calls(&tokens, "fragment").is_empty() {
            let advice = "name a file with a grammar that uses them";
            return Err(Failure::Faulty(format!("{} has no `grammar!` call, only fragments: {advice}", text.name)));
        } else if is_rust(&tokens) {
            return Err(Failure::Faulty(format!("{} has no `grammar!` call", text.name)));
        }
        let place = first.map_or(0..0, |token| token.span().byte_range());
        calls.push(Call { body: tokens, place, variable: None, inside: 0..text.content.len(), is_bare: true });
    }
    for call in calls.iter().filter(|call| text.has_invalid_bytes() && call.variable.is_none()) {
        require_utf8_patterns(text, call.body.clone())?;
    }
    Ok(Ok(calls))
}

/// The tokens of `text`. The inner error is one of Rust's own lexer.
pub fn tokens(text: &Text) -> Outcome<Result<TokenStream, Message>> {
    match rust_tokens(text) {
        Ok(tokens) => Ok(Ok(tokens)),
        Err(_) if is_yacc(text) => Err(yacc_failure(text)),
        Err(offset) => lex_error(text, offset).map(Err),
    }
}

/// The tokens of `text`, or the offset at which Rust's lexer stops.
pub fn rust_tokens(text: &Text) -> Result<TokenStream, usize> {
    without_shebang(&text.content).parse().map_err(|error: proc_macro2::LexError| error.span().byte_range().start)
}

/// The first grammar of source that the command wrote itself.
pub fn first_call(text: &Text) -> Outcome<Call> {
    Ok(calls(text)?.map_err(|error| error.fail(text))?.swap_remove(0))
}

/// The user's Rust as it was written.
pub fn as_written(tokens: &TokenStream) -> String {
    let mut spans = tokens.clone().into_iter().map(|token| token.span());
    let whole = spans.next().and_then(|first| first.join(spans.last().unwrap_or(first)));
    whole.and_then(|span| span.source_text()).unwrap_or_else(|| tokens.to_string())
}

/// Blanks a `#!/…` line, keeping every offset.
fn without_shebang(source: &str) -> String {
    let length = if source.starts_with("#!/") { source.find('\n').unwrap_or(source.len()) } else { 0 };
    " ".repeat(length) + &source[length..]
}

fn is_word(token: &TokenTree, word: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == word)
}

fn is_sign(token: &TokenTree, sign: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == sign)
}

fn is_yacc(text: &Text) -> bool {
    text.content.lines().any(|line| line.trim_end() == "%%")
}

fn yacc_failure(text: &Text) -> Failure {
    Failure::Faulty(format!("{} looks like a yacc grammar: convert it with `grammar import`", text.name))
}

/// Whether a statement starts as only a Rust item can. A grammar has `use` lines too, but then it also has rules.
pub fn is_rust(tokens: &TokenStream) -> bool {
    let is_use_rust = grammar_core::syntax::definers(tokens.clone()).is_empty();
    let tokens: Vec<_> = tokens.clone().into_iter().collect();
    tokens.split(|token| is_sign(token, ';')).any(|statement| {
        let is_prefix = |token: &TokenTree| {
            matches!(token, TokenTree::Group(_)) || is_sign(token, '#') || is_sign(token, '!') || is_word(token, "pub")
        };
        let words: Vec<_> = statement.iter().skip_while(|token| is_prefix(token)).take(2).collect();
        let items = ["fn", "mod", "struct", "enum", "const", "static", "trait", "impl", "type", "extern"];
        matches!(words[..], [first, TokenTree::Ident(_)] if items.iter().any(|item| is_word(first, item)))
            || matches!(words[..], [first, TokenTree::Ident(_)] if is_word(first, "use") && is_use_rust)
            || matches!(words[..], [first, second] if is_word(first, "macro_rules") && is_sign(second, '!'))
    })
}

/// Every run of sibling tokens, at any depth.
fn levels(tokens: TokenStream) -> Vec<Vec<TokenTree>> {
    let mut pending = vec![tokens];
    let mut levels = Vec::new();
    while let Some(stream) = pending.pop() {
        let level: Vec<_> = stream.into_iter().collect();
        for token in &level {
            if let TokenTree::Group(group) = token {
                pending.push(group.stream());
            }
        }
        levels.push(level);
    }
    levels
}

/// `name`, and whatever the file renames that macro to.
pub fn macro_names(tokens: &TokenStream, name: &str) -> Vec<String> {
    let levels = levels(tokens.clone());
    let triples = levels.iter().flat_map(|level| level.windows(3));
    let renames = triples.filter(|triple| is_word(&triple[0], name) && is_word(&triple[1], "as"));
    renames.map(|triple| triple[2].to_string()).chain([name.to_owned()]).collect()
}

/// The calls of the macro `name`, which is `grammar` or `fragment`, in order.
pub fn find_calls(tokens: &TokenStream, name: &str) -> Vec<Call> {
    let names = macro_names(tokens, name);
    let levels = levels(tokens.clone());
    let definitions = levels.iter().flat_map(|level| level.windows(4));
    let definitions = definitions.filter(|tokens| is_word(&tokens[0], "macro_rules") && is_sign(&tokens[1], '!'));
    let templates: Vec<_> = definitions.map(|tokens| tokens[3].span().byte_range()).collect();
    let mut calls = Vec::new();
    for triple in levels.iter().flat_map(|level| level.windows(3)) {
        if let [TokenTree::Ident(name), bang, TokenTree::Group(body)] = triple
            && is_sign(bang, '!')
            && names.iter().any(|known| name == known)
        {
            let place = name.span().byte_range();
            let in_template = templates.iter().any(|template| template.contains(&place.start));
            let variable = first_variable(body.stream()).filter(|_| in_template);
            let inside = body.span_open().byte_range().end..body.span_close().byte_range().start;
            calls.push(Call { body: body.stream(), place, variable, inside, is_bare: false });
        }
    }
    calls.sort_by_key(|call| call.place.start);
    calls
}

/// The tokens of `body` in order, but for those in its actions, which the command never runs.
fn outside_actions(body: TokenStream) -> Vec<TokenTree> {
    let mut pending = vec![body.into_iter()];
    let mut tokens = Vec::new();
    while let Some(level) = pending.last_mut() {
        let Some(token) = level.next() else {
            pending.pop();
            continue;
        };
        if let TokenTree::Group(group) = &token
            && group.delimiter() != Delimiter::Brace
        {
            pending.push(group.stream().into_iter());
        }
        tokens.push(token);
    }
    tokens
}

/// The first `$name`, or the `$(` of a repetition.
fn first_variable(body: TokenStream) -> Option<Range<usize>> {
    let tokens = outside_actions(body);
    let pair = tokens.windows(2).find(|pair| is_sign(&pair[0], '$'))?;
    let last = if let TokenTree::Group(group) = &pair[1] { group.span_open() } else { pair[1].span() };
    Some(pair[0].span().byte_range().start..last.byte_range().end)
}

/// Bytes of a legacy code page do no harm in comments, doc comments and actions.
fn require_utf8_patterns(text: &Text, body: TokenStream) -> Outcome {
    for token in outside_actions(body) {
        let range = token.span().byte_range();
        if matches!(token, TokenTree::Literal(_)) && !text.content[range.clone()].starts_with('/') {
            text.require_utf8(range)?;
        }
    }
    Ok(())
}

/// Rust's lexer says only where it stopped, so the cause is read from the text there.
fn lex_error(text: &Text, offset: usize) -> Outcome<Message> {
    let rest = &text.content[offset..];
    let found = rest.chars().next().unwrap_or(' ');
    let range = offset..offset + rest.chars().next().map_or(0, char::len_utf8);
    let line = rest.lines().next().unwrap_or("");
    let in_literal = line.trim_start_matches(['b', 'r', '#']).starts_with(['"', '\'']);
    text.require_utf8(if in_literal { offset..offset + line.len() } else { range.clone() })?;
    let error = |title: &str| Message::error("not_rust_tokens", range.clone(), title);
    Ok(match found {
        '(' | '[' | '{' => error(&format!("this `{found}` is never closed")),
        ')' | ']' | '}' => error(&format!("this `{found}` does not match the last open bracket")),
        '/' => error("this comment is never closed"),
        '\'' => error("single quotes hold exactly one character")
            .with_help("write `\"if\"` for longer text, and a name such as `E1` for `E'`"),
        _ if in_literal => error("this literal is never closed, or has an escape that Rust does not know")
            .with_help("a regular expression is a raw string, as in `r\"\\d+\"`"),
        '→' | '⟶' | '⇒' => error(&format!("Rust has no token `{found}`")).with_help("write `->`"),
        '“' | '”' | '‘' | '’' => {
            error(&format!("Rust has no token `{found}`")).with_help("write straight quotes: `\"`")
        }
        '\0' => error("this is not a text file: it holds a zero byte"),
        _ => error(&format!("Rust has no token `{found}` (U+{:04X})", u32::from(found))),
    })
}
