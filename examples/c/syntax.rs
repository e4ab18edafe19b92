//! The grammar of C17 after preprocessing, with GCC's extensions. Its rules follow those of the standard, annex A.
//!
//! `T * x;` declares `x` if `T` is a typedef name, and multiplies otherwise. So effects keep [`Scopes`] up to date,
//! and the token `TYPEDEF_NAME` asks it. Jourdan and Pottier list the hard cases in "A simple, possibly correct LR
//! parser for C11" (2017). As there, a list of specifiers must name exactly one type, so that the parser can tell
//! where it ends: the second `T` in `T T;` is the name being declared.

use std::collections::HashMap;

/// What an ordinary identifier is declared as.
#[derive(Clone, Copy, Default, PartialEq)]
enum Meaning {
    /// A variable, a function or an enumeration constant.
    #[default]
    Value,
    Type,
}

/// A declarator whose name has been read. The name comes into scope only at its end, so `int T[sizeof(T)]` can still
/// mean the outer `T`.
#[derive(Clone)]
struct Declarator<'input> {
    name: &'input str,
    /// What its first parameter list declared. In `int (*f(int a))(int b) { … }`, the body sees `a` and not `b`.
    parameters: Option<Vec<&'input str>>,
}

#[derive(Clone, Default)]
struct Scope<'input> {
    names: Vec<&'input str>,
    /// What the declaration being read makes of its names.
    declaring: Meaning,
    /// The unfinished declarators. They nest in `int a[sizeof(struct { int b; })]`.
    declarators: Vec<Declarator<'input>>,
}

/// The ordinary identifiers that are in scope. Tags, members and labels have name spaces of their own.
#[derive(Clone)]
struct Scopes<'input> {
    /// The meanings of each name, with the one that hides the others last.
    meanings: HashMap<&'input str, Vec<Meaning>>,
    current: Scope<'input>,
    outer: Vec<Scope<'input>>,
    /// The parameters of the last finished declarator, in case a function body follows.
    parameters: Vec<&'input str>,
}

/// The types that GCC declares by itself.
const BUILT_IN_TYPES: [&str; 5] = ["__builtin_va_list", "__int128_t", "__uint128_t", "__float80", "__float128"];

impl<'input> Scopes<'input> {
    fn new() -> Self {
        let meanings = BUILT_IN_TYPES.into_iter().map(|name| (name, vec![Meaning::Type])).collect();
        Self { meanings, current: Scope::default(), outer: Vec::new(), parameters: Vec::new() }
    }

    fn meaning(&self, name: &str) -> Option<Meaning> {
        self.meanings.get(name)?.last().copied()
    }

    fn declare(&mut self, name: &'input str, meaning: Meaning) {
        self.meanings.entry(name).or_default().push(meaning);
        self.current.names.push(name);
    }

    fn open(&mut self) {
        self.outer.push(std::mem::take(&mut self.current));
    }

    /// Returns the names that go out of scope.
    fn close(&mut self) -> Vec<&'input str> {
        let Some(outer) = self.outer.pop() else { return Vec::new() };
        let closed = std::mem::replace(&mut self.current, outer);
        for &name in &closed.names {
            self.meanings.entry(name).or_default().pop();
        }
        closed.names
    }

    fn close_parameters(&mut self) {
        let names = self.close();
        if let Some(declarator) = self.current.declarators.last_mut() {
            declarator.parameters.get_or_insert(names);
        }
    }

    fn open_function(&mut self) {
        self.open();
        for name in std::mem::take(&mut self.parameters) {
            self.declare(name, Meaning::Value);
        }
    }

    fn start_declarator(&mut self, name: &'input str) {
        self.current.declarators.push(Declarator { name, parameters: None });
    }

    fn finish_declarator(&mut self) {
        if let Some(Declarator { name, parameters }) = self.current.declarators.pop() {
            self.declare(name, self.current.declaring);
            self.parameters = parameters.unwrap_or_default();
        }
    }

    fn finish_member(&mut self) {
        self.current.declarators.pop();
    }
}

grammar::grammar! {
    #![strict_whitespace]
    #![state(scopes: Scopes<'input> = Scopes::new())]

    // A match of white space stops at the start of a line, where there may be a line marker or a pragma.
    ignore r"[ \t\v\f]+|[ \t\v\f]*[\r\n]+";
    ignore r"//.*";
    ignore r"(?s)/\*.*?\*/";
    #[line_start] ignore r"[ \t]*#[ \t]*([0-9]|line|pragma|ident).*";

    // A token with a condition beats a plain keyword. Without a condition of its own, each `else` of a chain would make
    // the parser close all the open `if`s on trial, to learn whether "else" is a typedef name out there.
    #[not_before(r"[0-9A-Za-z_]")] ELSE = "else";

    #[label("a name")]
    NAME = r"(?x) ([A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})
        ([0-9A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})*";
    #[label("a typedef name")] #[when(|text| scopes.meaning(text) == Some(Meaning::Type))]
    TYPEDEF_NAME = r"(?x) ([A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})
        ([0-9A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})*";

    // These are keywords to GCC, but a standard program may declare them.
    #[soft] #[when(|text| scopes.meaning(text).is_none())] ASM = "asm";
    #[soft] #[when(|text| scopes.meaning(text).is_none())] TYPEOF = "typeof";

    #[label("an integer")] #[not_before(r"[0-9A-Za-z_.]")]
    INTEGER = r"([1-9][0-9]*|0[0-7]*|0[xX][0-9a-fA-F]+|0[bB][01]+)([uU](l|L|ll|LL)?|(l|L|ll|LL)[uU]?)?[ij]?";
    #[label("a floating constant")] #[not_before(r"[0-9A-Za-z_.]")]
    FLOAT = r"(?x)
        ( ([0-9]*\.[0-9]+ | [0-9]+\.) ([eE][+-]?[0-9]+)? | [0-9]+ [eE][+-]?[0-9]+
        | 0[xX] ([0-9a-fA-F]*\.[0-9a-fA-F]+ | [0-9a-fA-F]+\.?) [pP][+-]?[0-9]+ )
        [ijIJ]? ([fFlLqQwW] | [fF](16|32|64|128)x? | d[fdl] | D[FDL])? [ijIJ]?";
    #[label("a character")]
    CHARACTER = r"[LuU]?'([^'\\\n]|\\[^xuU\n]|\\x[0-9a-fA-F]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})+'";
    #[label("a string")]
    STRING = r#"(u8|[LuU])?"([^"\\\n]|\\[^xuU\n]|\\x[0-9a-fA-F]|\\u[0-9a-fA-F]{4}|\\U[0-9a-fA-F]{8})*""#;

    // A comment that is never closed is one error, and no division.
    #[not_before("*")] SLASH = "/";

    precedence WITHOUT_ELSE;
    precedence "else";
    left "||";
    left "&&";
    left "|";
    left "^";
    left "&";
    left "==" "!=";
    left "<" ">" "<=" ">=";
    left "<<" ">>";
    left "+" "-";
    left "*" "/" "%";

    // External definitions

    /// A source file after preprocessing.
    pub translation_unit -> external_declaration*;

    #[label("a declaration")]
    external_declaration
        -> function_definition
         | declaration
         | asm_keyword "(" STRING+ ")" ";"
         | "__extension__" external_declaration
         | ";";
    function_definition
        -> declaration_specifiers named_declarator !{ scopes.open_function() }
           (#[not_first("__attribute__", "__attribute")] declaration)* braces<block_item*> !{ scopes.close(); };

    // Declarations

    declaration
        -> declaration_specifiers init_declarator ** "," ";" !{ scopes.current.declaring = Meaning::Value }
         | static_assert_declaration;
    init_declarator -> named_declarator asm_label? attribute_specifier* ("=" initializer)?;
    named_declarator -> declarator<identifier, identifier> !{ scopes.finish_declarator() };
    static_assert_declaration -> "_Static_assert" "(" constant_expression ("," STRING+)? ")" ";";

    declaration_specifiers -> specifiers<declaration_modifier>;
    specifier_qualifier_list -> specifiers<type_modifier>;
    #[inline] specifiers<Modifier>
        -> Modifier* sole_type_specifier Modifier*
         | Modifier* arithmetic_type_specifier (Modifier | arithmetic_type_specifier)*;
    declaration_modifier -> storage_class_specifier | function_specifier | type_modifier;
    type_modifier -> type_qualifier | alignment_specifier | attribute_specifier;

    storage_class_specifier
        -> "typedef" !{ scopes.current.declaring = Meaning::Type }
         | "extern" | "static" | "_Thread_local" | "__thread" | "auto" | "register";
    function_specifier -> "inline" | "__inline" | "__inline__" | "_Noreturn";
    type_qualifier
        -> "const" | "__const" | "__const__" | "restrict" | "__restrict" | "__restrict__"
         | "volatile" | "__volatile" | "__volatile__" | "_Atomic";
    alignment_specifier -> "_Alignas" "(" (type_name | constant_expression) ")";

    #[label("a type")]
    arithmetic_type_specifier
        -> "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "__signed" | "__signed__" | "unsigned"
         | "_Complex" | "__complex" | "__complex__" | "_Imaginary" | "__int128"
         | "_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128"
         | "_Decimal32" | "_Decimal64" | "_Decimal128";
    #[label("a type")]
    sole_type_specifier
        -> "void" | "_Bool" | "__auto_type" | TYPEDEF_NAME
         | struct_or_union_specifier
         | enum_specifier
         | "_Atomic" "(" type_name ")"
         | (TYPEOF | "__typeof" | "__typeof__") "(" (type_name | expression) ")";

    struct_or_union_specifier
        -> ("struct" | "union") attribute_specifier* (identifier | identifier? braces<struct_declaration*>);
    #[label("a member")]
    struct_declaration
        -> specifier_qualifier_list struct_declarator ** "," ";"
         | static_assert_declaration
         | "__extension__" struct_declaration
         | ";";
    struct_declarator -> (member_declarator | member_declarator? ":" constant_expression) attribute_specifier*;
    member_declarator -> declarator<identifier, identifier> !{ scopes.finish_member() };

    enum_specifier -> "enum" attribute_specifier* (identifier | identifier? braces<(enumerator ++ ","?)>);
    enumerator
        -> name:identifier attribute_specifier* ("=" constant_expression)? !{ scopes.declare(name, Meaning::Value) };

    // `First` is what the name may be at the very start, and `Inner` what it may be right after a `(`. In a parameter,
    // that is no typedef name: `int (T)` is a function that takes a `T`.
    declarator<First, Inner> -> direct_declarator<First, Inner> | pointer direct_declarator<identifier, Inner>;
    direct_declarator<First, Inner>
        -> name:First !{ scopes.start_declarator(name) }
         | "(" leading_attributes? declarator<Inner, Inner> ")"
         | direct_declarator<First, Inner> array_suffix
         | direct_declarator<First, Inner> "(" !{ scopes.open() } (parameter_type_list | NAME ++ ",")? ")"
           !{ scopes.close_parameters() };
    // After `int (`, an attribute may also start the first parameter of a function without a name.
    #[fork] leading_attributes -> attribute_specifier+;
    pointer -> ("*" (type_qualifier | attribute_specifier)*)+;
    array_suffix
        -> brackets<(type_qualifier* (assignment_expression | "*")?)>
         | brackets<(("static" type_qualifier* | type_qualifier+ "static") assignment_expression)>;

    parameter_type_list -> parameter_declaration ++ "," ("," "...")?;
    #[label("a parameter")]
    parameter_declaration
        -> declaration_specifiers parameter_declarator attribute_specifier*
         | declaration_specifiers (pointer | pointer? direct_abstract_declarator attribute_specifier*)?;
    parameter_declarator -> declarator<identifier, NAME> !{ scopes.finish_declarator() };

    #[label("a type")]
    type_name -> specifier_qualifier_list abstract_declarator?;
    abstract_declarator -> pointer | pointer? direct_abstract_declarator;
    #[fork] direct_abstract_declarator
        -> "(" leading_attributes? abstract_declarator ")"
         | direct_abstract_declarator? array_suffix
         | direct_abstract_declarator? "(" !{ scopes.open() } parameter_type_list? ")" !{ scopes.close(); };

    initializer -> assignment_expression | initializer_list;
    initializer_list -> braces<((designation? initializer) ** ","?)>;
    designation -> designator+ "=" | identifier ":";
    designator -> brackets<(constant_expression ("..." constant_expression)?)> | "." identifier;

    #[fork] attribute_specifier -> ("__attribute__" | "__attribute") "(" "(" attribute? ("," attribute?)* ")" ")";
    attribute -> (identifier | type_qualifier) ("(" (assignment_expression | TYPEDEF_NAME) ** "," ")")?;

    // Statements. Each selection or iteration statement is a scope, and so is each statement directly inside it.

    #[label("a statement")]
    block_item -> statement | block_declaration | "__label__" identifier ++ "," ";";
    block_declaration -> declaration | "__extension__" block_declaration;

    #[label("a statement")]
    statement
        -> labeled_statement
         | compound_statement
         | expression_statement
         | selection_statement
         | iteration_statement
         | jump_statement
         | asm_statement;
    labeled_statement
        -> (identifier | "case" constant_expression ("..." constant_expression)? | "default") ":" statement;
    compound_statement -> !{ scopes.open() } braces<block_item*> !{ scopes.close(); };
    expression_statement -> (expression | attribute_specifier)? ";";
    selection_statement

        -> #[prec(WITHOUT_ELSE)] "if" !{ scopes.open() } "(" expression ")" substatement ("else" substatement)?
           !{ scopes.close(); }
         | "switch" !{ scopes.open() } "(" expression ")" substatement !{ scopes.close(); };
    iteration_statement
        -> "while" !{ scopes.open() } "(" expression ")" substatement !{ scopes.close(); }
         | "do" !{ scopes.open() } substatement "while" "(" expression ")" ";" !{ scopes.close(); }
         | "for" !{ scopes.open() } "(" (expression? ";" | block_declaration) expression? ";" expression? ")" substatement
           !{ scopes.close(); };
    substatement -> !{ scopes.open() } statement !{ scopes.close(); };
    jump_statement -> ("goto" (identifier | "*" expression) | "continue" | "break" | "return" expression?) ";";

    asm_statement
        -> asm_keyword (type_qualifier | function_specifier | "goto")* "(" STRING+ (":" asm_operand ** ",")* ")" ";";
    asm_operand -> brackets<identifier>? STRING+ ("(" expression ")")? | identifier;
    asm_label -> asm_keyword "(" STRING+ ")";
    asm_keyword -> ASM | "__asm" | "__asm__";

    // Expressions

    #[label("an expression")]
    expression -> assignment_expression ++ ",";
    #[label("an expression")]
    assignment_expression -> conditional_expression | unary_expression assignment_operator assignment_expression;
    assignment_operator -> "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";
    #[inline] constant_expression -> conditional_expression;
    #[label("an expression")]
    conditional_expression -> binary_expression | binary_expression "?" expression? ":" conditional_expression;
    #[label("an expression")]
    binary_expression
        -> cast_expression
         | binary_expression
           ("*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "<" | ">" | "<=" | ">="
               | "==" | "!=" | "&" | "^" | "|" | "&&" | "||")
           binary_expression;
    #[label("an expression")]
    cast_expression -> unary_expression | "(" type_name ")" cast_expression;
    unary_expression
        -> postfix_expression
         | ("++" | "--") unary_expression
         | unary_operator cast_expression
         | ("sizeof" | "_Alignof" | "__alignof" | "__alignof__") (unary_expression | "(" type_name ")")
         | "&&" identifier;
    #[inline] unary_operator
        -> "&" | "*" | "+" | "-" | "~" | "!" | "__extension__"
         | "__real" | "__real__" | "__imag" | "__imag__";
    postfix_expression
        -> primary_expression
         | postfix_expression brackets<expression>
         | postfix_expression "(" assignment_expression ** "," ")"
         | postfix_expression ("." | "->") identifier
         | postfix_expression ("++" | "--")
         | "(" type_name ")" initializer_list;
    primary_expression
        -> NAME | INTEGER | FLOAT | CHARACTER | STRING+
         | "(" (expression | compound_statement) ")"
         | "_Generic" "(" assignment_expression "," generic_association ++ "," ")"
         | ("__builtin_va_arg" | "__builtin_convertvector") "(" assignment_expression "," type_name ")"
         | "__builtin_offsetof" "(" type_name "," identifier designator* ")"
         | "__builtin_types_compatible_p" "(" type_name "," type_name ")";
    generic_association -> (type_name | "default") ":" assignment_expression;

    #[label("a name")]
    identifier -> NAME | TYPEDEF_NAME;

    // `<%` and the like are digraphs.
    #[inline] braces<Inside> -> ("{" | "<%") Inside ("}" | "%>");
    #[inline] brackets<Inside> -> ("[" | "<:") Inside ("]" | ":>");
}
