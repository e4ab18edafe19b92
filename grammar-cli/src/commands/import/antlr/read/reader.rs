//! Reads one `.g4` file by recursive descent.

use super::super::charset::CharSet;
use super::ast::{
    Alternative, Command, Comments, Count, DEFAULT_MODE, Element, Fault, File, Grammar, Name, Place, Rule, Term,
};
use super::escapes;
use super::scanner::{Kind, Scanner, Token};
use std::mem::{replace, take};
use std::ops::Range;

/// Groups and negations inside one another. Each may add a repetition, and `grammar!` takes 64 of both together.
const NESTING: usize = 32;

type Read<T = ()> = Result<T, Fault>;

struct Reader<'a> {
    file: usize,
    scanner: Scanner<'a>,
    next: Token<'a>,
    previous_end: usize,
    /// The comments before `next` that nothing has claimed yet.
    comments: Vec<Token<'a>>,
    quoted: Vec<Range<usize>>,
    grammar: Grammar,
    /// The grammar or rule being read.
    owner: String,
    nesting: usize,
}

/// The options that have a counterpart.
#[derive(Default)]
struct Options {
    ignores_case: Option<bool>,
    vocabulary: Option<Name>,
}

/// Reads `text`, which faults will call by the number `file`.
pub fn read(file: usize, text: &str) -> Read<File> {
    Reader::new(file, text)?.file()
}

/// Whether `text` opens as every ANTLR grammar does.
pub fn starts_like_grammar(text: &str) -> bool {
    Reader::new(0, text).and_then(|mut reader| reader.heading()).is_ok()
}

impl<'a> Reader<'a> {
    fn new(file: usize, text: &'a str) -> Read<Self> {
        let mut reader = Self {
            file,
            scanner: Scanner::new(file, text),
            next: Token { kind: Kind::End, text: "", range: 0..0, starts_line: true },
            previous_end: 0,
            comments: Vec::new(),
            quoted: Vec::new(),
            grammar: Grammar::default(),
            owner: String::new(),
            nesting: 0,
        };
        reader.advance()?;
        Ok(reader)
    }

    fn advance(&mut self) -> Read<Token<'a>> {
        self.previous_end = self.next.range.end;
        if self.next.kind == Kind::Literal || self.next.kind == Kind::Brackets && self.scanner.in_lexer_rule {
            self.quoted.push(self.next.range.clone());
        }
        loop {
            match self.scanner.next()? {
                comment @ Token { kind: Kind::Comment, .. } => self.comments.push(comment),
                token => return Ok(replace(&mut self.next, token)),
            }
        }
    }

    fn place(&self) -> Place {
        Place { file: self.file, range: self.next.range.clone() }
    }

    fn expected(&self, what: &str) -> Fault {
        let found = match self.next.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Code => "code".to_owned(),
            _ => format!("`{}`", self.next.text),
        };
        self.place().fault(format!("expected {what}, found {found}"))
    }

    fn eat(&mut self, text: &str) -> Read<bool> {
        if self.next.text == text { self.advance().map(|_| true) } else { Ok(false) }
    }

    fn expect(&mut self, text: &str) -> Read {
        if self.eat(text)? { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn token(&mut self, kind: Kind, what: &str) -> Read<Token<'a>> {
        if self.next.kind == kind { self.advance() } else { Err(self.expected(what)) }
    }

    fn name(&mut self, what: &str) -> Read<Name> {
        let place = self.place();
        Ok(Name { text: self.token(Kind::Word, what)?.text.to_owned(), place })
    }

    fn leave_out(&mut self, code: String) {
        self.grammar.code.push((self.owner.clone(), code));
    }

    fn take_comments(&mut self) -> Vec<String> {
        take(&mut self.comments).iter().flat_map(|comment| comment_lines(comment.text)).collect()
    }

    /// Adds the comments inside what has just been read, and those beside it. The others are about what follows.
    fn claim_comments(&mut self, comments: &mut Comments) {
        let inside = self.comments.partition_point(|comment| comment.range.start < self.previous_end);
        let beside = self.comments[inside..].iter().take_while(|comment| !comment.starts_line).count();
        comments.above.extend(self.comments.drain(..inside).flat_map(|comment| comment_lines(comment.text)));
        comments.beside.extend(self.comments.drain(..beside).flat_map(|comment| comment_lines(comment.text)));
    }

    fn claim_opening_comments(&mut self) {
        let mut comments = Comments::default();
        self.claim_comments(&mut comments);
        self.grammar.opening_comments.extend([comments.above, comments.beside].concat());
    }

    fn heading(&mut self) -> Read<Name> {
        _ = self.eat("lexer")? || self.eat("parser")?;
        self.expect("grammar")?;
        let name = self.name("the grammar's name")?;
        self.expect(";").map(|()| name)
    }

    fn file(mut self) -> Read<File> {
        let name = self.heading()?;
        self.claim_opening_comments();
        let mut options = Options::default();
        let mut imports = Vec::new();
        let mut mode = DEFAULT_MODE.to_owned();
        while self.next.kind != Kind::End {
            self.owner.clone_from(&name.text);
            match self.next.text {
                "options" => self.options(&mut options)?,
                "import" => imports.extend(self.imports()?),
                "tokens" | "channels" => self.declared_names()?,
                "@" => self.named_action()?,
                "mode" => {
                    self.advance()?;
                    mode = self.name("a mode's name")?.text;
                    self.expect(";")?;
                    continue;
                }
                _ => {
                    self.rule(&mode)?;
                    continue;
                }
            }
            self.claim_opening_comments();
        }
        self.grammar.closing_comments = self.take_comments();
        self.grammar.ignores_case = options.ignores_case;
        Ok(File { name, imports, vocabulary: options.vocabulary, quoted: self.quoted, contents: self.grammar })
    }

    fn options(&mut self, options: &mut Options) -> Read {
        self.advance()?;
        self.expect("{")?;
        while !self.eat("}")? {
            let option = self.name("an option")?.text;
            self.expect("=")?;
            let mut value = Name { text: String::new(), place: self.place() };
            while matches!(self.next.kind, Kind::Word | Kind::Literal | Kind::Code) || self.next.text == "." {
                value.text += self.advance()?.text.trim_matches('\'');
            }
            self.expect(";")?;
            match option.as_str() {
                "caseInsensitive" => options.ignores_case = Some(value.text == "true"),
                "tokenVocab" => options.vocabulary = Some(value),
                _ => self.leave_out(format!("{option} = {}", value.text)),
            }
        }
        Ok(())
    }

    fn imports(&mut self) -> Read<Vec<Name>> {
        let mut names = Vec::new();
        while names.is_empty() || self.next.text == "," {
            self.advance()?;
            let name = self.name("a grammar's name")?;
            names.push(if self.eat("=")? { self.name("a grammar's name")? } else { name });
        }
        self.expect(";").map(|()| names)
    }

    /// Passes over `tokens {…}` or `channels {…}`. Such a name gets its meaning where it is used.
    fn declared_names(&mut self) -> Read {
        self.advance()?;
        self.expect("{")?;
        while !self.eat("}")? {
            self.name("a name or `}`")?;
            self.eat(",")?;
        }
        Ok(())
    }

    fn named_action(&mut self) -> Read {
        self.advance()?;
        let mut name = self.name("an action's name")?.text;
        if self.eat("::")? {
            name = format!("{name}::{}", self.name("an action's name")?.text);
        }
        let code = self.token(Kind::Code, "code in braces")?.text;
        self.leave_out(format!("@{name} {code}"));
        Ok(())
    }

    fn rule(&mut self, mode: &str) -> Read {
        let mut comments = Comments { above: self.take_comments(), beside: Vec::new() };
        let is_fragment = self.eat("fragment")?;
        while self.eat("public")? || self.eat("private")? || self.eat("protected")? {}
        if !self.next.text.starts_with(char::is_alphabetic) {
            return Err(self.expected("a rule"));
        }
        let name = self.name("a rule")?;
        self.owner.clone_from(&name.text);
        let options = self.rule_heading()?;
        self.scanner.in_lexer_rule = name.is_token();
        comments.above.extend(self.take_comments());
        self.advance()?;
        let alternatives = self.alternatives()?;
        if self.next.text != ";" {
            return Err(self.expected("`|` or `;`"));
        }
        self.scanner.in_lexer_rule = false;
        self.advance()?;
        self.claim_comments(&mut comments);
        while ["catch", "finally"].contains(&self.next.text) {
            let mut handler = self.advance()?.text.to_owned();
            while matches!(self.next.kind, Kind::Brackets | Kind::Code) {
                handler = format!("{handler} {}", self.advance()?.text);
            }
            self.leave_out(handler);
        }
        let rules = if name.is_token() { &mut self.grammar.lexer_rules } else { &mut self.grammar.parser_rules };
        let ignores_case = options.ignores_case;
        rules.push(Rule { name, is_fragment, mode: mode.to_owned(), ignores_case, alternatives, comments });
        Ok(())
    }

    /// Reads all between a rule's name and its `:`.
    fn rule_heading(&mut self) -> Read<Options> {
        let mut options = Options::default();
        loop {
            match self.next.text {
                ":" => return Ok(options),
                "options" => self.options(&mut options)?,
                "@" => self.named_action()?,
                "returns" | "locals" => {
                    let word = self.advance()?.text;
                    let variables = self.token(Kind::Brackets, "`[`")?.text;
                    self.leave_out(format!("{word} {variables}"));
                }
                "throws" | "," => {
                    self.advance()?;
                    let exception = self.name("an exception")?.text;
                    self.leave_out(format!("throws {exception}"));
                }
                _ => {
                    let parameters = self.token(Kind::Brackets, "`:`")?.text;
                    self.leave_out(parameters.to_owned());
                }
            }
        }
    }

    fn alternatives(&mut self) -> Read<Vec<Alternative>> {
        let mut alternatives = vec![self.alternative()?];
        while self.eat("|")? {
            alternatives.push(self.alternative()?);
        }
        Ok(alternatives)
    }

    /// The comments of an alternative in a group go to the one around it.
    fn alternative(&mut self) -> Read<Alternative> {
        let mut alternative = Alternative { groups_right: self.element_options()?, ..Alternative::default() };
        if self.nesting == 0 {
            alternative.comments.above = self.take_comments();
        }
        while !["|", ")", ";", "#", "->", ""].contains(&self.next.text) {
            alternative.elements.extend(self.element()?);
        }
        if self.eat("#")? {
            alternative.label = Some(self.name("a label")?.text);
        }
        if self.next.text == "->" && self.scanner.in_lexer_rule && self.nesting == 0 {
            while alternative.commands.is_empty() || self.next.text == "," {
                self.advance()?;
                alternative.commands.push(self.command()?);
            }
        }
        if self.nesting == 0 {
            self.claim_comments(&mut alternative.comments);
        }
        Ok(alternative)
    }

    fn command(&mut self) -> Read<Command> {
        let name = self.name("a command, such as `skip`")?;
        let mut argument = None;
        if self.eat("(")? {
            argument = Some(self.name("a name")?.text);
            self.expect(")")?;
        }
        // ANTLR also takes a command with a capital first letter.
        let spelling: String =
            name.text.char_indices().map(|(at, it)| if at == 0 { it.to_ascii_lowercase() } else { it }).collect();
        Ok(match (spelling.as_str(), argument) {
            ("skip", None) => Command::Skip,
            ("more", None) => Command::More,
            ("popMode", None) => Command::PopMode,
            ("type", Some(token)) => Command::Type(token),
            ("channel", Some(channel)) => Command::Channel(channel),
            ("mode", Some(mode)) => Command::Mode(mode_name(mode)),
            ("pushMode", Some(mode)) => Command::PushMode(mode_name(mode)),
            _ => {
                let known = "`skip`, `more`, `popMode`, `type(…)`, `channel(…)`, `mode(…)` and `pushMode(…)`";
                return Err(name.place.fault(format!("the commands of a lexer rule are {known}")));
            }
        })
    }

    /// Reads any `<…>`, and tells whether it has `assoc = right`.
    fn element_options(&mut self) -> Read<bool> {
        let mut options = String::new();
        if self.eat("<")? {
            while !self.eat(">")? {
                if [";", ""].contains(&self.next.text) {
                    return Err(self.expected("`>`"));
                }
                options += self.advance()?.text;
            }
        }
        Ok(options.split(',').any(|option| option == "assoc=right"))
    }

    /// `None` for an action or a predicate.
    fn element(&mut self) -> Read<Option<Element>> {
        let place = self.place();
        if self.next.kind == Kind::Code {
            let code = self.advance()?.text;
            let sign = if self.eat("?")? { "?" } else { "" };
            self.leave_out(format!("{code}{sign}"));
            return self.element_options().map(|_| None);
        }
        let mut term = self.atom()?;
        let mut label = None;
        if let Term::Name(name) = &term
            && (self.eat("=")? || self.eat("+=")?)
        {
            label = Some(name.text.clone());
            term = self.atom()?;
        }
        let counts = [Count::Optional, Count::Any, Count::AtLeastOne];
        if let Some(count) = counts.into_iter().find(|count| self.next.text == count.sign().to_string()) {
            self.advance()?;
            term = Term::Repeat { term: Box::new(term), count, is_lazy: self.eat("?")? };
        }
        Ok(Some(Element { label, term, place }))
    }

    fn atom(&mut self) -> Read<Term> {
        let place = self.place();
        let term = match self.next.kind {
            Kind::Word => {
                let name = self.name("a name")?;
                if self.next.kind == Kind::Brackets && !self.scanner.in_lexer_rule {
                    let arguments = self.advance()?.text;
                    self.leave_out(format!("{}{arguments}", name.text));
                }
                Term::Name(name)
            }
            Kind::Literal => self.literal_or_range()?,
            Kind::Brackets if self.scanner.in_lexer_rule => {
                Term::Set(escapes::set(self.advance()?.text).map_err(|message| place.fault(message))?)
            }
            _ if self.next.text == "." => self.advance().map(|_| Term::Any)?,
            _ if self.next.text == "~" => Term::Not(Box::new(self.nested(Self::atom)?)),
            _ if self.next.text == "(" => self.nested(Self::group)?,
            _ if self.next.text == ":" => return Err(self.expected("`;` before the next rule's name")),
            _ => return Err(self.expected("a name, a literal or a group")),
        };
        self.element_options().map(|_| term)
    }

    /// Passes over a `~` or a `(`, and reads what is inside it.
    fn nested(&mut self, read: fn(&mut Self) -> Read<Term>) -> Read<Term> {
        if self.nesting == NESTING {
            return Err(self.place().fault(format!("there are more than {NESTING} groups inside one another")));
        }
        self.advance()?;
        self.nesting += 1;
        let term = read(self);
        self.nesting -= 1;
        term
    }

    fn group(&mut self) -> Read<Term> {
        if ["options", "@", ":"].contains(&self.next.text) {
            self.rule_heading()?;
            self.advance()?;
        }
        let alternatives = self.alternatives()?;
        self.expect(")").map(|()| Term::Group(alternatives))
    }

    fn literal(&mut self) -> Read<Vec<u32>> {
        let place = self.place();
        escapes::literal(self.token(Kind::Literal, "a literal")?.text).map_err(|message| place.fault(message))
    }

    fn literal_or_range(&mut self) -> Read<Term> {
        let place = self.place();
        let first = self.literal()?;
        if !self.eat("..")? {
            return Ok(Term::Literal(first));
        }
        let (&[first], &[last]) = (&first[..], &self.literal()?[..]) else {
            return Err(place.fault("each end of a range is one character"));
        };
        let range = escapes::range(first, last).map_err(|message| place.fault(message))?;
        Ok(Term::Set(CharSet::new(vec![range], Vec::new())))
    }
}

/// The default mode may be given by its number.
fn mode_name(written: String) -> String {
    if written == "0" { DEFAULT_MODE.to_owned() } else { written }
}

/// The text of a comment, without its signs and the margin of a block.
fn comment_lines(comment: &str) -> Vec<String> {
    let Some(block) = comment.strip_prefix("/*") else { return vec![comment[2..].trim_end().to_owned()] };
    let mut lines = block[..block.len() - 2].trim_matches('*').trim().lines();
    let first = lines.next().unwrap_or_default();
    let rest: Vec<_> = lines.map(|line| line.trim_start().strip_prefix('*').unwrap_or(line).trim_end()).collect();
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = rest.iter().filter(|line| !line.is_empty()).map(indent).min().unwrap_or(0);
    let first = first.strip_prefix("* ").unwrap_or(first);
    let lines = [first].into_iter().chain(rest.iter().map(|line| line.get(margin..).unwrap_or_default()));
    lines.map(|line| format!(" {line}").trim_end().to_owned()).collect()
}
