//! The grammar. Actions run children first and left to right, which is the order of a stack machine's
//! instructions, so they compile the program as it is parsed and running it takes no syntax tree. The formatter reads
//! the same grammar through its views.

use crate::code::{Compiler, Jump, Op};
use crate::value::{Binary, Value};

grammar::grammar! {
    #![context(code: &mut Compiler<'input>)]
    #![views(ast)]

    indent NEWLINE INDENT DEDENT;
    ignore r"#.*";

    #[label("a name")]
    NAME = r"[\p{XID_Start}_]\p{XID_Continue}*";
    #[label("a number")]
    NUMBER = r"[0-9]+";

    // Inside quotes the lexer is in the mode `string`, and inside braces there it is back in `main`.
    #[push(string)]
    OPEN_QUOTE = "\"";
    #[mode(string)] #[pop]
    CLOSE_QUOTE = "\"";
    #[mode(string)] #[push(main)]
    OPEN_BRACE = "{";
    #[pop]
    CLOSE_BRACE = "}";
    #[mode(string)] #[label("text")]
    TEXT = r#"[^"{\\\n]+"#;
    #[mode(string)] #[label("an escape")]
    ESCAPE = r"\\.";

    left "or";
    left "and";
    precedence "not";
    nonassoc "==" "!=" "<" "<=" ">" ">=";
    left "+" "-";
    left "*" "/" "%";
    precedence NEGATION;
    precedence "(" "[";

    pub program -> statements:statement*;

    block -> ":" NEWLINE INDENT statements:statement+ DEDENT;

    #[label("a statement")]
    statement
        -> #[name(Line)] simple:simple NEWLINE
         | #[name(If)] "if" branches:branch ++ "elif" ("else" otherwise:block)?
           { branches.into_iter().for_each(|exit| code.land(exit)) }
         | #[name(While)] "while" ({ code.begin_loop() }) test:condition body:block { code.end_loop(test) }
         | #[name(For)] head:for_head body:block { code.end_for(head) }
         | #[name(Def)] head:def_head body:block { code.end_function(head) };

    simple
        -> #[name(Assignment)] name:NAME "=" value:expr { code.emit(Op::Store(name)) }
         | expr { code.emit(Op::Discard) }
         | #[name(Return)] "return" (value:expr | { code.emit(Op::Push(Value::None)) }) { code.leave_function()? }
         | "break" { code.leave_loop()? }
         | "continue" { code.repeat_loop()? }
         | "pass";

    // The value of each of these is the jump that leaves it.
    condition: Jump -> value:expr { code.jump(Op::JumpUnless) };
    branch: Jump -> test:condition body:block { let exit = code.jump(Op::Jump); code.land(test); exit };
    for_head: Jump -> "for" name:NAME "in" list@at:expr { code.begin_for(name, at) };
    def_head: Jump -> "def" name:NAME open:"(" parameters:NAME ** ","? ")" { code.begin_function(name, parameters) };

    #[label("an expression")]
    expr
        -> #[name(Or)] left:expr "or" done:({ code.jump(Op::Or) }) right:expr { code.land(done) }
         | #[name(And)] left:expr "and" done:({ code.jump(Op::And) }) right:expr { code.land(done) }
         | #[name(Not)] "not" operand:expr { code.emit(Op::Not) }
         | #[name(Operation)] left:expr operator@at:binary right:expr { code.emit_at(at, Op::Binary(operator)) }
         | #[name(Negation)] #[prec(NEGATION)] at:@ sign:"-" operand:expr { code.emit_at(at, Op::Negate) }
         | #[name(Call)] callee:expr open@at:"(" arguments:expr ** ","? ")"
           { code.emit_at(at, Op::Call(arguments.len())) }
         | #[name(Index)] list:expr open@at:"[" index:expr "]" { code.emit_at(at, Op::Binary(Binary::Index)) }
         | #[name(Group)] "(" inner:expr ")"
         | #[name(List)] at:@ "[" items:expr ** ","? "]" { code.emit_at(at, Op::List(items.len())) }
         | #[name(Text)] at:@ OPEN_QUOTE parts:part* CLOSE_QUOTE { code.emit_at(at, Op::Join(parts.len())) }
         | name@at:NAME { code.emit_at(at, Op::Load(name)) }
         | value:constant { code.emit(Op::Push(value)) };

    part
        -> text:TEXT { code.emit(Op::Push(Value::Text(text.into()))) }
         | escape:ESCAPE { code.emit(Op::Push(Value::Text(unescape(escape)?.into()))) }
         | #[name(Interpolation)] OPEN_BRACE value:expr CLOSE_BRACE;

    constant: Value<'input>
        -> digits:NUMBER { Value::Number(digits.parse()?) }
         | "true" { Value::Boolean(true) }
         | "false" { Value::Boolean(false) }
         | "none" { Value::None };

    #[inline]
    binary: Binary
        -> "+" { Binary::Add }
         | "-" { Binary::Subtract }
         | "*" { Binary::Multiply }
         | "/" { Binary::Divide }
         | "%" { Binary::Remainder }
         | "==" { Binary::Equal }
         | "!=" { Binary::Unequal }
         | "<" { Binary::Less }
         | "<=" { Binary::AtMost }
         | ">" { Binary::Greater }
         | ">=" { Binary::AtLeast };
}

fn unescape(escape: &str) -> Result<&str, &'static str> {
    match &escape[1..] {
        "n" => Ok("\n"),
        "t" => Ok("\t"),
        itself @ ("\\" | "\"" | "{" | "}") => Ok(itself),
        _ => Err(r#"unknown escape: there are \n, \t, \\, \", \{ and \}"#),
    }
}
