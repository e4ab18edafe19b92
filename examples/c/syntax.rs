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
    #![views(ast)]
    #![state(scopes: Scopes<'input> = Scopes::new())]

    // A match of white space stops at the start of a line, where there may be a line marker or a pragma.
    ignore r"[ \t\v\f]+|[ \t\v\f]*[\r\n]+";
    ignore r"//.*";
    ignore r"(?s)/\*.*?\*/";
    #[line_start] ignore r"[ \t]*#[ \t]*([0-9]|line|pragma|ident).*";

    #[label("a name")]
    NAME = r"(?x) ([A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})
        ([0-9A-Za-z_$[^\x00-\x7F]] | \\u[0-9a-fA-F]{4} | \\U[0-9a-fA-F]{8})*";
    #[label("a typedef name")] #[not_keyword] #[when(|text| scopes.meaning(text) == Some(Meaning::Type))]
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
    #[label("an operator")] left "||";
    #[label("an operator")] left "&&";
    #[label("an operator")] left "|";
    #[label("an operator")] left "^";
    #[label("an operator")] left "&";
    #[label("an operator")] left "==" "!=";
    #[label("an operator")] left "<" ">" "<=" ">=";
    #[label("an operator")] left "<<" ">>";
    #[label("an operator")] left "+" "-";
    #[label("an operator")] left "*" "/" "%";

    // External definitions

    /// A source file after preprocessing.
    pub translation_unit -> declarations:external_declaration*;

    #[label("a declaration")]
    external_declaration
        -> function_definition
         | declaration
         | #[name(ExternalAsm)] asm_keyword "(" code:STRING+ ")" ";"
         | #[name(ExternalExtension)] "__extension__" inner:external_declaration
         | #[name(EmptyDeclaration)] ";";
    function_definition
        -> specifiers:declaration_specifiers declarator:named_declarator !{ scopes.open_function() }
           (#[not_first("__attribute__", "__attribute")] old_style_parameters:declaration)*
           left_brace items:block_item* right_brace !{ scopes.close(); };

    // Declarations

    declaration
        -> #[name(OrdinaryDeclaration)] specifiers:declaration_specifiers declarators:init_declarator ** "," ";"
           !{ scopes.current.declaring = Meaning::Value }
         | static_assert_declaration;
    init_declarator
        -> declarator:named_declarator label:asm_label? attributes:attribute_specifier* ("=" value:initializer)?;
    named_declarator -> inner:declarator<identifier, identifier> !{ scopes.finish_declarator() };
    static_assert_declaration -> "_Static_assert" "(" test:constant_expression ("," message:STRING+)? ")" ";";

    declaration_specifiers -> specifiers<declaration_modifier>;
    specifier_qualifier_list -> specifiers<type_modifier>;
    #[inline] specifiers<Modifier>
        -> modifiers:Modifier* sole_type:sole_type_specifier modifiers:Modifier*
         | modifiers:Modifier* keywords:arithmetic_type_specifier
           (modifiers:Modifier | keywords:arithmetic_type_specifier)*;
    declaration_modifier -> storage_class_specifier | function_specifier | type_modifier;
    type_modifier -> type_qualifier | alignment_specifier | attribute_specifier;

    storage_class_specifier
        -> #[name(Typedef)] "typedef" !{ scopes.current.declaring = Meaning::Type }
         | "extern" | "static" | "auto" | "register"
         | #[name(ThreadLocal)] ("_Thread_local" | "__thread");
    function_specifier -> ("inline" | "__inline" | "__inline__" | "_Noreturn");
    type_qualifier
        -> ("const" | "__const" | "__const__" | "restrict" | "__restrict" | "__restrict__"
           | "volatile" | "__volatile" | "__volatile__" | "_Atomic");
    alignment_specifier -> "_Alignas" "(" (ty:type_name | value:constant_expression) ")";

    #[label("a type")]
    arithmetic_type_specifier
        -> ("char" | "short" | "int" | "long" | "float" | "double" | "signed" | "__signed" | "__signed__" | "unsigned"
           | "_Complex" | "__complex" | "__complex__" | "_Imaginary" | "__int128"
           | "_Float16" | "_Float32" | "_Float32x" | "_Float64" | "_Float64x" | "_Float128"
           | "_Decimal32" | "_Decimal64" | "_Decimal128");
    #[label("a type")]
    sole_type_specifier
        -> "void"
         | #[name(Bool)] "_Bool"
         | #[name(AutoType)] "__auto_type"
         | TYPEDEF_NAME
         | struct_or_union_specifier
         | enum_specifier
         | #[name(AtomicType)] "_Atomic" "(" ty:type_name ")"
         | #[name(TypeOf)] (TYPEOF | "__typeof" | "__typeof__") "(" (ty:type_name | value:expression) ")";

    struct_or_union_specifier
        -> keyword:("struct" | "union") attributes:attribute_specifier*
           (tag:identifier | tag:identifier? left_brace members:struct_declaration* right_brace);
    #[label("a member")]
    struct_declaration
        -> #[name(Members)] specifiers:specifier_qualifier_list declarators:struct_declarator ** "," ";"
         | static_assert_declaration
         | #[name(MemberExtension)] "__extension__" inner:struct_declaration
         | #[name(EmptyMember)] ";";
    struct_declarator
        -> (declarator:member_declarator | declarator:member_declarator? ":" width:constant_expression)
           attributes:attribute_specifier*;
    member_declarator -> inner:declarator<identifier, identifier> !{ scopes.finish_member() };

    enum_specifier
        -> "enum" attributes:attribute_specifier*
           (tag:identifier | tag:identifier? left_brace enumerators:enumerator ++ ","? right_brace);
    enumerator
        -> name:identifier attributes:attribute_specifier* ("=" value:constant_expression)?
           !{ scopes.declare(name, Meaning::Value) };

    // `First` is what the name may be at the very start, and `Inner` what it may be right after a `(`. In a parameter,
    // that is no typedef name: `int (T)` is a function that takes a `T`.
    declarator<First, Inner>
        -> direct_declarator<First, Inner>
         | #[name(PointerDeclarator)] pointer:pointer inner:direct_declarator<identifier, Inner>;
    direct_declarator<First, Inner>
        -> #[name(DeclaredName)] name:First !{ scopes.start_declarator(name) }
         | #[name(GroupedDeclarator)] "(" attributes:leading_attributes? inner:declarator<Inner, Inner> ")"
         | #[name(ArrayDeclarator)] inner:direct_declarator<First, Inner> suffix:array_suffix
         | #[name(FunctionDeclarator)] inner:direct_declarator<First, Inner>
           "(" !{ scopes.open() } (parameters:parameter_type_list | names:NAME ++ ",")? ")"
           !{ scopes.close_parameters() };
    // After `int (`, an attribute may also start the first parameter of a function without a name.
    #[fork] leading_attributes -> all:attribute_specifier+;
    pointer -> (stars:"*" (type_qualifier | attribute_specifier)*)+;
    array_suffix
        -> left_bracket
           ( type_qualifier* (size:assignment_expression | "*")?
           | ("static" type_qualifier* | type_qualifier+ "static") size:assignment_expression )
           right_bracket;

    parameter_type_list -> parameters:parameter_declaration ++ "," ("," ellipsis:"...")?;
    #[label("a parameter")]
    parameter_declaration
        -> #[name(NamedParameter)] specifiers:declaration_specifiers declarator:parameter_declarator
           attribute_specifier*
         | #[name(UnnamedParameter)] specifiers:declaration_specifiers
           (pointer:pointer | pointer:pointer? direct:direct_abstract_declarator attribute_specifier*)?;
    parameter_declarator -> inner:declarator<identifier, NAME> !{ scopes.finish_declarator() };

    #[label("a type")]
    type_name -> specifiers:specifier_qualifier_list declarator:abstract_declarator?;
    abstract_declarator -> (pointer:pointer | pointer:pointer? direct:direct_abstract_declarator);
    #[fork] direct_abstract_declarator
        -> #[name(AbstractGroup)] "(" attributes:leading_attributes? inner:abstract_declarator ")"
         | #[name(AbstractArray)] inner:direct_abstract_declarator? suffix:array_suffix
         | #[name(AbstractFunction)] inner:direct_abstract_declarator?
           "(" !{ scopes.open() } parameters:parameter_type_list? ")" !{ scopes.close(); };

    initializer -> assignment_expression | initializer_list;
    initializer_list -> left_brace entries:(designation:designation? value:initializer) ** ","? right_brace;
    designation -> (designators:designator+ "=" | member:identifier ":");
    designator
        -> #[name(IndexDesignator)] left_bracket first:constant_expression ("..." last:constant_expression)?
           right_bracket
         | #[name(MemberDesignator)] "." member:identifier;

    #[fork] attribute_specifier
        -> ("__attribute__" | "__attribute") "(" "(" attributes:attribute? ("," attributes:attribute?)* ")" ")";
    attribute -> name:(identifier | type_qualifier) ("(" arguments:(assignment_expression | TYPEDEF_NAME) ** "," ")")?;

    // Statements. Each selection or iteration statement is a scope, and so is each statement directly inside it.

    #[label("a statement")]
    block_item -> statement | block_declaration | #[name(LocalLabels)] "__label__" labels:identifier ++ "," ";";
    block_declaration -> declaration | #[name(BlockExtension)] "__extension__" inner:block_declaration;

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
        -> #[name(Label)] name:identifier ":" body:statement
         | #[name(Case)] "case" first:constant_expression ("..." last:constant_expression)? ":" body:statement
         | #[name(DefaultCase)] "default" ":" body:statement;
    compound_statement -> !{ scopes.open() } left_brace items:block_item* right_brace !{ scopes.close(); };
    expression_statement -> (value:expression | attribute:attribute_specifier)? ";";
    selection_statement
        -> #[name(If)] #[prec(WITHOUT_ELSE)] "if" !{ scopes.open() } "(" test:expression ")"
           then:substatement ("else" otherwise:substatement)? !{ scopes.close(); }
         | #[name(Switch)] "switch" !{ scopes.open() } "(" value:expression ")" body:substatement !{ scopes.close(); };
    iteration_statement
        -> #[name(While)] "while" !{ scopes.open() } "(" test:expression ")" body:substatement !{ scopes.close(); }
         | #[name(DoWhile)] "do" !{ scopes.open() } body:substatement
           "while" "(" test:expression ")" ";" !{ scopes.close(); }
         | #[name(For)] "for" !{ scopes.open() }
           "(" (start:expression? ";" | declaration:block_declaration) test:expression? ";" step:expression? ")"
           body:substatement !{ scopes.close(); };
    substatement -> !{ scopes.open() } inner:statement !{ scopes.close(); };
    jump_statement
        -> #[name(Goto)] "goto" (label:identifier | "*" address:expression) ";"
         | #[name(Continue)] "continue" ";"
         | #[name(Break)] "break" ";"
         | #[name(Return)] "return" value:expression? ";";

    asm_statement
        -> asm_keyword (type_qualifier | function_specifier | "goto")*
           "(" code:STRING+ (":" operands:asm_operand ** ",")* ")" ";";
    asm_operand
        -> #[name(Constraint)] (left_bracket name:identifier right_bracket)? text:STRING+ ("(" value:expression ")")?
         | identifier;
    asm_label -> asm_keyword "(" name:STRING+ ")";
    asm_keyword -> (ASM | "__asm" | "__asm__");

    // Expressions

    #[label("an expression")]
    expression -> parts:assignment_expression ++ ",";
    #[label("an expression")]
    assignment_expression
        -> conditional_expression
         | #[name(Assignment)] target:unary_expression operator:assignment_operator value:assignment_expression;
    #[label("an assignment")]
    #[inline] assignment_operator -> "=" | "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | "&=" | "^=" | "|=";
    #[inline] constant_expression -> conditional_expression;
    #[label("an expression")]
    conditional_expression
        -> binary_expression
         | #[name(Conditional)] test:binary_expression "?" then:expression? ":" otherwise:conditional_expression;
    #[label("an expression")]
    binary_expression
        -> cast_expression
         | #[name(Binary)] left:binary_expression operator:binary_operator right:binary_expression;
    #[inline] binary_operator
        -> "*" | "/" | "%" | "+" | "-" | "<<" | ">>" | "<" | ">" | "<=" | ">=" | "==" | "!="
         | "&" | "^" | "|" | "&&" | "||";
    #[label("an expression")]
    cast_expression -> unary_expression | #[name(Cast)] "(" ty:type_name ")" operand:cast_expression;
    unary_expression
        -> postfix_expression
         | #[name(Prefix)] operator:("++" | "--") operand:unary_expression
         | #[name(Unary)] operator:unary_operator operand:cast_expression
         | #[name(Measure)] operator:("sizeof" | "_Alignof" | "__alignof" | "__alignof__")
           (operand:unary_expression | "(" ty:type_name ")")
         | #[name(LabelAddress)] "&&" label:identifier;
    #[inline] unary_operator
        -> "&" | "*" | "+" | "-" | "~" | "!" | "__extension__" | "__real" | "__real__" | "__imag" | "__imag__";
    postfix_expression
        -> primary_expression
         | #[name(Index)] array:postfix_expression left_bracket index:expression right_bracket
         | #[name(Call)] callee:postfix_expression "(" arguments:assignment_expression ** "," ")"
         | #[name(Access)] object:postfix_expression operator:("." | "->") member:identifier
         | #[name(Postfix)] operand:postfix_expression operator:("++" | "--")
         | #[name(CompoundLiteral)] "(" ty:type_name ")" value:initializer_list;
    primary_expression
        -> NAME | INTEGER | FLOAT | CHARACTER
         | #[name(Strings)] parts:STRING+
         | #[name(Group)] "(" inner:expression ")"
         | #[name(StatementExpression)] "(" body:compound_statement ")"
         | #[name(Generic)] "_Generic" "(" value:assignment_expression "," choices:generic_association ++ "," ")"
         | #[name(Conversion)] function:("__builtin_va_arg" | "__builtin_convertvector")
           "(" value:assignment_expression "," ty:type_name ")"
         | #[name(OffsetOf)] "__builtin_offsetof" "(" ty:type_name "," member:identifier path:designator* ")"
         | #[name(TypesCompatible)] "__builtin_types_compatible_p" "(" left:type_name "," right:type_name ")";
    generic_association -> (ty:type_name | "default") ":" value:assignment_expression;

    #[label("a name")]
    identifier -> NAME | TYPEDEF_NAME;

    // The second spellings are digraphs.
    #[inline] left_brace -> "{" | "<%";
    #[inline] right_brace -> "}" | "%>";
    #[inline] left_bracket -> "[" | "<:";
    #[inline] right_bracket -> "]" | ":>";
}
