//! The grammar. Actions run children first and left to right, which is the order of a stack machine's
//! instructions, so they compile the program as it is parsed and there is no syntax tree.

use crate::code::{Compiler, Jump, Op};
use crate::value::{Binary, Value};

grammar::grammar! {
    #![context(code: &mut Compiler<'input>)]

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

    pub program -> statement*;

    block -> ":" NEWLINE INDENT statement+ DEDENT;

    #[label("a statement")]
    statement
        -> simple NEWLINE
         | "if" exits:branch ++ "elif" ("else" block)? { exits.into_iter().for_each(|exit| code.land(exit)) }
         | "while" ({ code.begin_loop() }) exit:condition block { code.end_loop(exit) }
         | exit:for_head block { code.end_for(exit) }
         | skip:def_head block { code.end_function(skip) };

    simple
        -> name:NAME "=" expr { code.emit(Op::Store(name)) }
         | expr { code.emit(Op::Discard) }
         | "return" (expr | { code.emit(Op::Push(Value::None)) }) { code.leave_function()? }
         | "break" { code.leave_loop()? }
         | "continue" { code.repeat_loop()? }
         | "pass";

    condition: Jump -> expr { code.jump(Op::JumpUnless) };
    branch: Jump -> skip:condition block { let exit = code.jump(Op::Jump); code.land(skip); exit };
    for_head: Jump -> "for" name:NAME "in" _@at:expr { code.begin_for(name, at) };
    def_head: Jump -> "def" name:NAME "(" parameters:NAME ** ","? ")" { code.begin_function(name, parameters) };

    #[label("an expression")]
    expr
        -> expr "or" done:({ code.jump(Op::Or) }) expr { code.land(done) }
         | expr "and" done:({ code.jump(Op::And) }) expr { code.land(done) }
         | "not" expr { code.emit(Op::Not) }
         | expr operator@at:binary expr { code.emit_at(at, Op::Binary(operator)) }
         | #[prec(NEGATION)] at:@ "-" expr { code.emit_at(at, Op::Negate) }
         | expr _@at:"(" arguments:expr ** ","? ")" { code.emit_at(at, Op::Call(arguments.len())) }
         | expr _@at:"[" expr "]" { code.emit_at(at, Op::Binary(Binary::Index)) }
         | "(" expr ")"
         | at:@ "[" items:expr ** ","? "]" { code.emit_at(at, Op::List(items.len())) }
         | at:@ OPEN_QUOTE parts:part* CLOSE_QUOTE { code.emit_at(at, Op::Join(parts.len())) }
         | name@at:NAME { code.emit_at(at, Op::Load(name)) }
         | value:constant { code.emit(Op::Push(value)) };

    part
        -> text:TEXT { code.emit(Op::Push(Value::Text(text.into()))) }
         | escape:ESCAPE { code.emit(Op::Push(Value::Text(unescape(escape)?.into()))) }
         | OPEN_BRACE expr CLOSE_BRACE;

    constant: Value<'input>
        -> digits:NUMBER { Value::Number(digits.parse()?) }
         | "true" { Value::Boolean(true) }
         | "false" { Value::Boolean(false) }
         | "none" { Value::None };

    #[inline]
    binary: Binary
        -> "+" { Binary::Add } | "-" { Binary::Subtract }
         | "*" { Binary::Multiply } | "/" { Binary::Divide } | "%" { Binary::Remainder }
         | "==" { Binary::Equal } | "!=" { Binary::Unequal }
         | "<" { Binary::Less } | "<=" { Binary::AtMost } | ">" { Binary::Greater } | ">=" { Binary::AtLeast };
}

fn unescape(escape: &str) -> Result<&str, &'static str> {
    match &escape[1..] {
        "n" => Ok("\n"),
        "t" => Ok("\t"),
        itself @ ("\\" | "\"" | "{" | "}") => Ok(itself),
        _ => Err(r#"unknown escape: there are \n, \t, \\, \", \{ and \}"#),
    }
}
