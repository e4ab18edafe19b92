//! The syntax of Lua 5.4, after sections 3.1 and 9 of its reference manual.

pub mod ast;
mod lexemes;

use ast::{
    Attribute, Binary, Block, Call, Chunk, Expr, ExprId, Exprs, Field, Function, FunctionName, Local, Name, Stat,
    Unary, Var,
};
use grammar::{ParseError, grammar};

/// Parses a source file, up to its first error.
#[allow(dead_code, reason = "a program needs only one of the two ways to parse")]
pub fn parse(source: &str) -> Result<Chunk<'_>, ParseError> {
    let mut exprs = Exprs::default();
    let block = ChunkParser::parse(source, &mut exprs)?;
    Ok(Chunk { block, exprs })
}

/// Parses a source file, and goes on after errors.
#[allow(dead_code, reason = "a program needs only one of the two ways to parse")]
pub fn parse_recovering(source: &str) -> (Option<Chunk<'_>>, Vec<ParseError>) {
    let mut exprs = Exprs::default();
    let (block, errors) = ChunkParser::parse_recovering(source, &mut exprs);
    (block.map(|block| Chunk { block, exprs }), errors)
}

grammar! {
    #![context(exprs: &mut Exprs<'input>)]

    #[label("a name")]
    NAME = r"[A-Za-z_][A-Za-z0-9_]*";

    // Like Lua's own lexer, these take too much, so that an action can say what is wrong with `3x` or `"\q"`.
    #[label("a number")]
    NUMERAL = r"\.?[0-9][0-9.]*([eE][+-]|[xX][0-9A-Fa-f.]*[pP][+-])?[0-9A-Za-z_.]*";
    #[label("a string")]
    STRING = r#""([^"\\\r\n]|\\(z[ \t-\r]*|\r\n|\n\r|(?s:.)))*"|'([^'\\\r\n]|\\(z[ \t-\r]*|\r\n|\n\r|(?s:.)))*'"#;

    // No regular expression can match `[==[` with `]==]`.
    #[label("a long string")]
    #[scan(lexemes::long_bracket)]
    LONG_STRING = r"\[=*\[";
    #[label("a comment")]
    #[scan(lexemes::comment)]
    ignore "--";
    ignore r"[\v\f]+";

    #[label("a #! line")]
    SHEBANG = r"#![^\r\n]*";

    // In `a = f (g)()`, the `(` could start a statement. Lua takes it as a call.
    precedence COMPLETE;
    precedence "(";

    left "or";
    left "and";
    left "<" ">" "<=" ">=" "~=" "==";
    left "|";
    left "~";
    left "&";
    left "<<" ">>";
    right "..";
    left "+" "-";
    left "*" "/" "//" "%";
    precedence UNARY;
    right "^";

    pub chunk: Block<'input> -> SHEBANG? b:block { b };

    block: Block<'input> -> stats:stat* returns:retstat? { Block { stats, returns } };
    retstat: Vec<ExprId> -> "return" values:exp ** "," ";"? { values };

    #[label("a statement")]
    stat: Stat<'input>
        -> ";" { Stat::Empty }
         | targets:var ++ "," "=" values:explist { Stat::Assign { targets, values } }
         | #[prec(COMPLETE)] c:call { Stat::Call(c) }
         | "::" label:name "::" { Stat::Label(label) }
         | at:@ "break" { Stat::Break { offset: at.start } }
         | "goto" label:name { Stat::Goto(label) }
         | "do" body:block "end" { Stat::Do(body) }
         | "while" condition:exp "do" body:block "end" { Stat::While { condition, body } }
         | "repeat" body:block "until" condition:exp { Stat::Repeat { body, condition } }
         | "if" branches:branch ++ "elseif" otherwise:("else" block)? "end" { Stat::If { branches, otherwise } }
         | "for" name:name "=" start:exp "," limit:exp step:("," exp)? "do" body:block "end"
           { Stat::For { name, start, limit, step, body } }
         | "for" names:name ++ "," "in" values:explist "do" body:block "end" { Stat::ForIn { names, values, body } }
         | "function" name:funcname function:funcbody { Stat::Function { name, function } }
         | "local" "function" name:name function:funcbody { Stat::LocalFunction { name, function } }
         | "local" locals:local ++ "," values:("=" explist)?
           { Stat::Local { locals, values: values.unwrap_or_default() } };

    branch: (ExprId, Block<'input>) -> condition:exp "then" body:block { (condition, body) };
    funcname: FunctionName<'input> -> path:name ++ "." method:(":" name)? { FunctionName { path, method } };
    local: Local<'input> -> name:name attribute:attrib? { Local { name, attribute } };
    attrib: Attribute -> "<" word:NAME ">" { lexemes::attribute(word)? };
    name: Name<'input> -> text@at:NAME { Name { text, offset: at.start } };

    explist: Vec<ExprId> -> exp ++ ",";

    #[label("an expression")]
    exp: ExprId
        -> "nil" { exprs.add(Expr::Nil) }
         | "false" { exprs.add(Expr::Boolean(false)) }
         | "true" { exprs.add(Expr::Boolean(true)) }
         | text:NUMERAL { exprs.add(Expr::Number(lexemes::number(text)?)) }
         | string
         | at:@ "..." { exprs.add(Expr::Varargs { offset: at.start }) }
         | "function" function:funcbody { exprs.add(Expr::Function(function)) }
         | table
         | #[prec(COMPLETE)] prefix
         | #[prec(UNARY)] operator:unop operand:exp { exprs.add(Expr::Unary(operator, operand)) }
         | left:exp operator:binop right:exp { exprs.add(Expr::Binary(left, operator, right)) };

    #[inline]
    prefix: ExprId
        -> v:var { exprs.add(Expr::Var(v)) }
         | c:call { exprs.add(Expr::Call(c)) }
         | "(" inner:exp ")" { exprs.add(Expr::Parenthesized(inner)) };

    var: Var<'input>
        -> name:name { Var::Name(name) }
         | table:prefix "[" key:exp "]" { Var::Index(table, key) }
         | table:prefix "." field:NAME { Var::Field(table, field) };

    call: Call<'input>
        -> callee:prefix arguments:args { Call { callee, method: None, arguments } }
         | callee:prefix ":" method:NAME arguments:args { Call { callee, method: Some(method), arguments } };

    #[label("arguments")]
    args: Vec<ExprId>
        -> "(" exp ** "," ")"
         | argument:(table | string) { vec![argument] };

    string: ExprId
        -> text:STRING { exprs.add(Expr::String(lexemes::short_string(text)?)) }
         | text:LONG_STRING { exprs.add(Expr::String(lexemes::long_string(text))) };

    funcbody: Box<Function<'input>>
        -> "(" parameters:name ** "," ")" body:block "end" { Box::new(Function { parameters, variadic: false, body }) }
         | "(" parameters:(name ++ "," ",")? "..." ")" body:block "end"
           { Box::new(Function { parameters: parameters.unwrap_or_default(), variadic: true, body }) };

    table: ExprId -> "{" fields:field ** ("," | ";")? "}" { exprs.add(Expr::Table(fields)) };

    field: Field<'input>
        -> "[" key:exp "]" "=" value:exp { Field::Keyed(key, value) }
         | key:NAME "=" value:exp { Field::Named(key, value) }
         | value:exp { Field::Positional(value) };

    unop: Unary -> "-" { Unary::Negate } | "not" { Unary::Not } | "#" { Unary::Length } | "~" { Unary::BitNot };

    #[inline]
    #[label("an operator")]
    binop: Binary
        -> "or" { Binary::Or }
         | "and" { Binary::And }
         | "<" { Binary::Less }
         | ">" { Binary::Greater }
         | "<=" { Binary::AtMost }
         | ">=" { Binary::AtLeast }
         | "~=" { Binary::Unequal }
         | "==" { Binary::Equal }
         | "|" { Binary::BitOr }
         | "~" { Binary::BitXor }
         | "&" { Binary::BitAnd }
         | "<<" { Binary::ShiftLeft }
         | ">>" { Binary::ShiftRight }
         | ".." { Binary::Concat }
         | "+" { Binary::Add }
         | "-" { Binary::Subtract }
         | "*" { Binary::Multiply }
         | "/" { Binary::Divide }
         | "//" { Binary::FloorDivide }
         | "%" { Binary::Modulo }
         | "^" { Binary::Power };
}
