//! Recognises the notations of other tools, and says how the same is written here.

use super::cursor::Cursor;
use crate::diagnostic::Diagnostic;
use proc_macro2::{Delimiter, TokenTree};

const RULE_FORM: &str = "a rule is written `name -> a b | c;`, and a token `NAME = r\"…\";`";
const ACTION_FORM: &str = "an action is a block straight after its symbols: `n:NUM { n.len() }`";
const BINDING_FORM: &str = "a binding is one name and a colon before its symbol: `value:expr`";
const PREC_FORM: &str = "a level goes before its alternative: `#[prec(NAME)] \"-\" expr`";
const SKIP_FORM: &str = "skipped text is declared one pattern at a time, without a name: `ignore r\"#.*\";`";
const NO_PREDICATES: &str = "there are no look-ahead predicates, but see `#[not_first]` and `#[not_before]`; \
    to match the sign itself, put it in quotes";

/// Where a symbol should be. Of two entries that start alike, the longer comes first.
const IN_RULES: [(&str, &str); 14] = [
    ("=>", ACTION_FORM),
    ("=", BINDING_FORM),
    (":", BINDING_FORM),
    ("..", "a range of characters is a regular expression: `r\"[a-z]\"`"),
    (".", "a rule ends with `;`; for any character write `r\".\"`, and for a full stop `\".\"`"),
    (",", "only spaces stand between symbols, and a rule ends with `;`; to match a comma write `\",\"`"),
    ("~", "only spaces stand between symbols"),
    ("/", "`|` separates alternatives; to match a slash write `\"/\"`"),
    (";", "a group cannot hold `;`: close it first, or write `\";\"` to match a semicolon"),
    ("!", NO_PREDICATES),
    ("&", NO_PREDICATES),
    ("$", "leave out the end of the input: an entry always has to match all of it"),
    ("#", "`#[prec]`, `#[fork]`, `#[prefer]` and `#[cfg]` go before their alternative: `#[prec(NAME)] \"-\" expr`"),
    ("'", "text of more than one character goes in double quotes"),
];

fn with_help(mut error: Box<Diagnostic>, help: Option<impl Into<String>>) -> Box<Diagnostic> {
    error.help = help.map(Into::into).or(error.help);
    error
}

fn quote_it(cursor: &Cursor) -> Option<String> {
    let TokenTree::Punct(sign) = cursor.rest.first()? else { return None };
    Some(format!("text to match goes in quotes: `\"{sign}\"`"))
}

/// The error for what stands where a symbol should.
pub(super) fn not_a_symbol(cursor: &Cursor) -> Box<Diagnostic> {
    let after_percent = |word| cursor.at("%") && cursor.skipped(1).at_word(word);
    let help = if after_percent("prec") {
        Some(PREC_FORM)
    } else if cursor.at("!") && cursor.skipped(1).at_group(Delimiter::Brace) {
        Some("an effect is no symbol: it has no value, and takes no binding, mark or repetition sign")
    } else if after_percent("empty") {
        Some("the empty alternative is `ε`, or nothing at all")
    } else if cursor.at_group(Delimiter::Bracket) {
        Some("an optional part is `( … )?`, and a class of characters is a regular expression: `r\"[a-z]\"`")
    } else {
        IN_RULES.iter().find(|(signs, _)| cursor.at(signs)).map(|&(_, help)| help)
    };
    with_help(cursor.expected("a symbol"), help.map(str::to_owned).or_else(|| quote_it(cursor)))
}

/// The error for a pattern where the name of a binding should be.
pub(super) fn not_a_binding(cursor: &Cursor) -> Box<Diagnostic> {
    with_help(cursor.expected("a name to bind"), Some("bind the whole value, and take it apart in the action"))
}

/// The error for what stands where the `>` of `<name>` should.
pub(super) fn unclosed_name(cursor: &Cursor) -> Box<Diagnostic> {
    let help = if cursor.at(":") { BINDING_FORM } else { "a name is a Rust identifier: join its words with `_`" };
    with_help(cursor.expected("`>`"), Some(help))
}

/// The error for what stands where a member of a precedence line or of `implied` should.
pub(super) fn not_a_list_member(cursor: &Cursor, what: &str) -> Box<Diagnostic> {
    let help = if cursor.at(",") { Some("only spaces stand between them".to_owned()) } else { quote_it(cursor) };
    with_help(cursor.expected(what), help)
}

/// Adds help to an `error` in the part of `statement` that should say what it declares.
pub(super) fn bad_head(statement: &Cursor, error: Box<Diagnostic>) -> Box<Diagnostic> {
    let word = statement.skipped(usize::from(statement.at("%")));
    let help = if ["ignore", "skip"].iter().any(|skip| word.at_word(skip)) {
        SKIP_FORM
    } else if word.at_word("start") && statement.at("%") {
        "an entry is marked `pub`; with none, the first rule is the entry"
    } else if statement.at("%") && word.at_declaration_word() {
        "write the line without the `%`, and end it with `;`"
    } else {
        RULE_FORM
    };
    let help = error.help.is_none().then_some(help);
    with_help(error, help)
}

/// The position of the first sign that other notations have for `->`.
pub(super) fn other_arrow(statement: &Cursor) -> Option<usize> {
    ["=>", ":=", "<-"].iter().filter_map(|arrow| statement.find(arrow)).min().filter(|&position| position > 0)
}

pub(super) fn wrong_arrow(sign: &Cursor) -> Diagnostic {
    *with_help(sign.expected("`->`"), Some(RULE_FORM))
}

/// Whether a Rust item starts here. Its keyword alone could name a rule.
pub(super) fn is_rust_item(cursor: &Cursor) -> bool {
    let keywords = ["fn", "struct", "enum", "impl", "use", "const", "static", "mod", "trait", "type", "let"];
    keywords.iter().any(|word| cursor.at_word(word)) && matches!(cursor.rest.get(1), Some(TokenTree::Ident(_)))
}
