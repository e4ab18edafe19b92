//! The grammar of ECMAScript 2023, with the additions of Annex B. Its rules follow those of ECMA-262, annex A.
//!
//! | The specification has | Here it is |
//! | --- | --- |
//! | Automatic semicolon insertion | `implied END` |
//! | `[no LineTerminator here]` | `#[same_line]` |
//! | `[lookahead ∉ …]` | `#[not_first]` |
//! | Cover grammars | `#[fork]`: arrow parameters and patterns are parsed as what they are |
//! | Goal symbols of the lexer | A soft token for regular expressions, and a mode for templates |
//! | `[In]` | The parameter `In`, which is the set of relational operators |
//! | `[Yield]`, `[Await]` | State, which decides whether these words are keywords |
//! | A rule for each level of binary operators | Precedence lines |

/// The kinds of function, which differ in what `yield` and `await` mean inside them.
#[derive(Clone, Copy, PartialEq)]
enum Function {
    Plain,
    Generator,
    Async,
    AsyncGenerator,
}

/// Where in a program the parser is.
#[derive(Clone, Default)]
struct Context {
    is_module: bool,
    /// The functions that are open, innermost last.
    functions: Vec<Function>,
}

impl Context {
    fn enter(&mut self, function: Function) {
        self.functions.push(function);
    }

    fn leave(&mut self) {
        self.functions.pop();
    }

    fn can_yield(&self) -> bool {
        matches!(self.functions.last(), Some(Function::Generator | Function::AsyncGenerator))
    }

    fn can_await(&self) -> bool {
        self.functions.last().map_or(self.is_module, |last| matches!(last, Function::Async | Function::AsyncGenerator))
    }
}

grammar::grammar! {
    #![strict_whitespace]
    #![state(context: Context = Context::default())]

    // White space and comments. A match of white space stops at the start of a line, where `-->` may be a comment.

    ignore r"[\t\v\f\p{Zs}\u{FEFF}]+|[\t\v\f\p{Zs}\u{FEFF}]*[\n\r\u{2028}\u{2029}]+";
    ignore r"//[^\n\r\u{2028}\u{2029}]*";
    ignore r"(?s)/\*.*?\*/";
    #[when(|_| !context.is_module)]
    ignore r"<!--[^\n\r\u{2028}\u{2029}]*";
    #[when(|_| !context.is_module)] #[line_start]
    ignore r"([\t ]|/\*([^*\n]|\*+[^*/\n])*\*+/)*-->[^\n\r\u{2028}\u{2029}]*";
    #[when(|text| !context.is_module && text.contains(['\n', '\r']))]
    ignore r"/\*([^*]|\*+[^*/])*\*+/([\t ]|/\*([^*\n]|\*+[^*/\n])*\*+/){0,8}-->[^\n\r\u{2028}\u{2029}]*";
    HASHBANG = r"#![^\n\r\u{2028}\u{2029}]*";

    #[label("`;`")] implied END before "}";

    // Names

    #[label("a name")]
    NAME = r"(?x) ([\p{ID_Start}$_] | \\u[0-9a-fA-F]{4} | \\u\{0*(10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\})
        ([\p{ID_Continue}$\u{200C}\u{200D}] | \\u[0-9a-fA-F]{4} | \\u\{0*(10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\})*";
    #[label("a private name")]
    PRIVATE_NAME = r"(?x) \# ([\p{ID_Start}$_] | \\u[0-9a-fA-F]{4} | \\u\{[0-9a-fA-F]+\})
        ([\p{ID_Continue}$\u{200C}\u{200D}] | \\u[0-9a-fA-F]{4} | \\u\{[0-9a-fA-F]+\})*";

    #[when(|_| context.can_yield())] YIELD = "yield";
    #[when(|_| context.can_await())] AWAIT = "await";
    #[soft] AS = "as";
    #[soft] FROM = "from";
    #[soft] META = "meta";
    #[soft] OF = "of";
    #[soft] TARGET = "target";

    // The specification looks two tokens ahead for `let [` and `async function`.
    LET = "let";
    #[before(r"(\s|//.*\n|/\*([^*]|\*+[^*/])*\*+/)*\[")]
    LET_BEFORE_BRACKET = "let";
    ASYNC = "async";
    #[soft] #[before(r"([\s--[\n\r\u{2028}\u{2029}]]|/\*([^*\n\r]|\*+[^*/\n\r])*\*+/)+function[\s(*/]")]
    ASYNC_BEFORE_FUNCTION = "async";

    // Literals. No name or digit may touch a number, and the point in `1.x` belongs to the number.

    #[label("a number")] #[not_before(r"[0-9A-Za-z$_\\.]")]
    INTEGER = r"0|[1-9](_?[0-9])*|0[0-9]*[89][0-9]*";
    #[label("a number")] #[not_before(r"[0-9A-Za-z$_\\]")]
    NUMBER = r"(?x)
          ((0|[1-9](_?[0-9])*|0[0-9]*[89][0-9]*) \. ([0-9](_?[0-9])*)? | \.[0-9](_?[0-9])*) ([eE][+-]?[0-9](_?[0-9])*)?
        | (0|[1-9](_?[0-9])*|0[0-9]*[89][0-9]*) [eE][+-]?[0-9](_?[0-9])*
        | (0[xX][0-9a-fA-F](_?[0-9a-fA-F])* | 0[oO][0-7](_?[0-7])* | 0[bB][01](_?[01])*) n?
        | (0|[1-9](_?[0-9])*) n
        | 0[0-7]+";
    #[label("a string")]
    STRING = r#"(?x)
          " ([^"\\\n\r] | \\([^xu] | \r\n | x[0-9a-fA-F]{2} | u[0-9a-fA-F]{4}
                             | u\{0*(10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\}))* "
        | ' ([^'\\\n\r] | \\([^xu] | \r\n | x[0-9a-fA-F]{2} | u[0-9a-fA-F]{4}
                             | u\{0*(10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\}))* '"#;
    #[label("a regular expression")] #[soft]
    REGEX = r"(?x) /
        ([^*/\\\[\n\r\u{2028}\u{2029}] | \\[^\n\r\u{2028}\u{2029}]
            | \[([^\]\\\n\r\u{2028}\u{2029}] | \\[^\n\r\u{2028}\u{2029}])*\])
        ([^/\\\[\n\r\u{2028}\u{2029}] | \\[^\n\r\u{2028}\u{2029}]
            | \[([^\]\\\n\r\u{2028}\u{2029}] | \\[^\n\r\u{2028}\u{2029}])*\])*
        / [\p{ID_Continue}$]*";

    #[push(template)] TEMPLATE_START = "`";
    #[mode(template)] #[pop] TEMPLATE_END = "`";
    #[mode(template)] #[label("text")]
    TEMPLATE_TEXT = r"(?x) [^`\\$]+ | \$
        | \\([^1-9xu] | x[0-9a-fA-F]{2} | u[0-9a-fA-F]{4} | u\{0*(10|[0-9a-fA-F])?[0-9a-fA-F]{1,4}\})";
    #[mode(template)] #[label("an invalid escape")] NOT_ESCAPE = r"\\(0[0-9]|[1-9xu])";
    #[mode(template)] #[push(main)] SUBSTITUTION_START = "${";
    #[push(main)] LEFT_BRACE = "{";
    #[pop] RIGHT_BRACE = "}";

    // `a?.5:1` is a conditional.
    #[not_before(r"[0-9]")] QUESTION_DOT = "?.";
    // A comment that is never closed is one error, and no division.
    #[not_before("*")] SLASH = "/";

    precedence SHORTER;
    precedence "else" ";";
    left "||";
    left "&&";
    left "|";
    left "^";
    left "&";
    left "==" "!=" "===" "!==";
    left "<" ">" "<=" ">=" "instanceof" "in";
    left "<<" ">>" ">>>";
    left "+" "-";
    left "*" "/" "%";

    // Scripts and modules

    /// A classic script.
    pub script -> (#[adjacent] HASHBANG)? statement_list_item*;
    /// A module.
    pub module -> !{ context.is_module = true } (#[adjacent] HASHBANG)? module_item*;

    #[label("a statement")]
    module_item -> import_declaration | export_declaration | statement | declaration;

    import_declaration -> "import" (import_clause FROM)? STRING semicolon;
    import_clause -> binding_identifier | (binding_identifier ",")? (namespace_import | named_imports);
    namespace_import -> "*" AS binding_identifier;
    named_imports -> "{" import_specifier ** ","? "}";
    import_specifier -> binding_identifier | module_export_name AS binding_identifier;

    export_declaration
        -> "export" "*" (AS module_export_name)? FROM STRING semicolon
         | "export" "{" export_specifier ** ","? "}" (FROM STRING)? semicolon
         | "export" variable_statement
         | "export" declaration
         | "export" "default" function_declaration<binding_identifier?>
         | "export" "default" class_expression
         | "export" "default" #[not_first("function", ASYNC_BEFORE_FUNCTION, "class")]
           assignment_expression<with_in> semicolon;
    export_specifier -> module_export_name (AS module_export_name)?;
    module_export_name -> identifier_name | STRING;

    // Statements

    #[label("a statement")]
    statement_list_item -> statement | declaration;
    declaration
        -> function_declaration<binding_identifier> | class_declaration | lexical_declaration<with_in> semicolon;

    #[label("a statement")]
    statement
        -> block
         | variable_statement
         | ";"
         | expression_statement
         | if_statement
         | do_while_statement
         | while_statement
         | for_statement
         | for_in_of_statement
         | switch_statement
         | continue_statement
         | break_statement
         | return_statement
         | with_statement
         | labelled_statement
         | throw_statement
         | try_statement
         | debugger_statement;

    #[inline] semicolon -> ";" | END;

    block -> "{" statement_list_item* "}";
    variable_statement -> "var" variable_declaration<with_in> ++ "," semicolon;
    lexical_declaration<In>
        -> LET #[not_first("[")] variable_declaration<In> ++ ","
         | LET_BEFORE_BRACKET variable_declaration<In> ++ ","
         | "const" constant_declaration<In> ++ ",";
    constant_declaration<In> -> binding initializer<In>;
    variable_declaration<In> -> binding_identifier initializer<In>? | binding_pattern initializer<In>;
    #[fork] initializer<In> -> "=" assignment_expression<In>;

    expression_statement

        -> #[not_first("{", "function", ASYNC_BEFORE_FUNCTION, "class", LET_BEFORE_BRACKET)]
           expression<with_in> semicolon;

    if_statement
        -> #[prec(SHORTER)] "if" "(" expression<with_in> ")" substatement
         | "if" "(" expression<with_in> ")" substatement "else" substatement;
    labelled_statement -> identifier ":" substatement;
    // Annex B allows a plain function after `if` and after a label.
    substatement -> statement | plain_function_declaration<binding_identifier>;

    // Here the semicolon may be left out on the same line too.
    do_while_statement -> #[prec(SHORTER)] "do" statement "while" "(" expression<with_in> ")" ";"?;
    while_statement -> "while" "(" expression<with_in> ")" statement;
    for_statement -> "for" "(" for_initializer? ";" expression<with_in>? ";" expression<with_in>? ")" statement;
    for_initializer
        -> #[not_first(LET_BEFORE_BRACKET)] expression<without_in>
         | "var" variable_declaration<without_in> ++ ","
         | lexical_declaration<without_in>;
    for_in_of_statement
        -> "for" "(" (for_declaration | #[not_first(LET_BEFORE_BRACKET)] assignment_target) "in" expression<with_in> ")" statement
         | "for" "(" "var" binding_identifier initializer<without_in> "in" expression<with_in> ")" statement
         | "for" "(" (for_declaration | for_of_target) OF assignment_expression<with_in> ")" statement
         | "for" AWAIT "(" (for_declaration | #[not_first(LET, LET_BEFORE_BRACKET)] assignment_target)
           OF assignment_expression<with_in> ")" statement;
    for_declaration -> ("var" | "const" | LET_BEFORE_BRACKET) binding | LET #[not_first("[")] binding;
    for_of_target
        -> #[not_first(LET, LET_BEFORE_BRACKET, ASYNC)] identifier
         | #[not_first(LET_BEFORE_BRACKET)] property_access
         | parenthesized_target
         | assignment_pattern;

    switch_statement -> "switch" "(" expression<with_in> ")" "{" case_clause* (default_clause case_clause*)? "}";
    case_clause -> "case" expression<with_in> ":" statement_list_item*;
    default_clause -> "default" ":" statement_list_item*;

    continue_statement -> "continue" (#[same_line] identifier)? semicolon;
    break_statement -> "break" (#[same_line] identifier)? semicolon;
    return_statement -> "return" (#[same_line] expression<with_in>)? semicolon;
    throw_statement -> "throw" #[same_line] expression<with_in> semicolon;
    with_statement -> "with" "(" expression<with_in> ")" statement;
    try_statement -> "try" block (catch_clause finally_clause? | finally_clause);
    catch_clause -> "catch" ("(" binding ")")? block;
    finally_clause -> "finally" block;
    debugger_statement -> "debugger" semicolon;

    // Functions and classes. A declaration's name is outside its function, and an expression's name is inside.

    function_declaration<Name>
        -> plain_function_declaration<Name>
         | "function" "*" Name !{ context.enter(Function::Generator) } function_rest
         | ASYNC_BEFORE_FUNCTION "function" Name !{ context.enter(Function::Async) } function_rest
         | ASYNC_BEFORE_FUNCTION "function" "*" Name !{ context.enter(Function::AsyncGenerator) } function_rest;
    plain_function_declaration<Name> -> "function" Name !{ context.enter(Function::Plain) } function_rest;
    function_expression
        -> "function" !{ context.enter(Function::Plain) } binding_identifier? function_rest
         | "function" "*" !{ context.enter(Function::Generator) } binding_identifier? function_rest
         | ASYNC_BEFORE_FUNCTION "function" !{ context.enter(Function::Async) } binding_identifier? function_rest
         | ASYNC_BEFORE_FUNCTION "function" "*"
           !{ context.enter(Function::AsyncGenerator) } binding_identifier? function_rest;
    function_rest -> formal_parameters function_body !{ context.leave() };
    #[fork] formal_parameters -> "(" (binding_element ",")* (binding_element | rest_binding)? ")";
    function_body -> "{" statement_list_item* "}";

    arrow_function<In>

        -> (binding_identifier | formal_parameters) #[same_line] "=>"
           !{ context.enter(Function::Plain) } concise_body<In>
         | #[fork] ASYNC #[same_line] (binding_identifier | formal_parameters) #[same_line] "=>"
           !{ context.enter(Function::Async) } concise_body<In>;
    concise_body<In> -> (#[not_first("{")] assignment_expression<In> | function_body) !{ context.leave() };

    method_definition<Name>
        -> Name !{ context.enter(Function::Plain) } function_rest
         | "*" Name !{ context.enter(Function::Generator) } function_rest
         | ASYNC #[same_line] Name !{ context.enter(Function::Async) } function_rest
         | ASYNC #[same_line] "*" Name !{ context.enter(Function::AsyncGenerator) } function_rest
         | "get" Name !{ context.enter(Function::Plain) } "(" ")" function_body !{ context.leave() }
         | "set" Name !{ context.enter(Function::Plain) } "(" binding_element ")" function_body !{ context.leave() };

    class_declaration -> "class" binding_identifier class_tail;
    class_expression -> "class" binding_identifier? class_tail;
    class_tail -> ("extends" left_hand_side_expression)? "{" class_element* "}";
    class_element
        -> "static"? method_definition<class_element_name>
         | "static"? field_definition semicolon
         | class_static_block
         | ";";
    field_definition
        -> class_element_name
         | class_element_name "=" !{ context.enter(Function::Plain) } assignment_expression<with_in>
           !{ context.leave() };
    class_static_block -> "static" !{ context.enter(Function::Plain) } block !{ context.leave() };
    class_element_name -> property_name | PRIVATE_NAME;

    // Patterns that declare names

    #[fork] binding_identifier -> identifier;
    binding -> binding_identifier | binding_pattern;
    #[fork] binding_pattern
        -> "[" (binding_element? ",")* (binding_element | rest_binding)? "]"
         | "{" (binding_property ",")* (binding_property | "..." binding_identifier)? "}";
    binding_element -> binding initializer<with_in>?;
    binding_property -> binding_identifier initializer<with_in>? | property_name ":" binding_element;
    rest_binding -> "..." binding;

    // What can be assigned to

    assignment_target -> simple_target | assignment_pattern;
    #[fork] simple_target -> identifier | property_access | parenthesized_target;
    parenthesized_target -> "(" simple_target ")";
    #[fork] assignment_pattern
        -> "[" (assignment_element? ",")* (assignment_element | "..." assignment_target)? "]"
         | "{" (assignment_property ",")* (assignment_property | "..." simple_target)? "}";
    #[fork] assignment_element -> assignment_target initializer<with_in>?;
    #[fork] assignment_property -> identifier initializer<with_in>? | property_name ":" assignment_element;

    // Expressions

    #[inline] without_in -> "<" | ">" | "<=" | ">=" | "instanceof";
    #[inline] with_in -> without_in | "in";

    #[label("an expression")]
    expression<In> -> assignment_expression<In> | expression<In> "," assignment_expression<In>;

    #[label("an expression")]
    assignment_expression<In>
        -> short_circuit_expression<In>
         | short_circuit_expression<In> "?" assignment_expression<with_in> ":" assignment_expression<In>
         | yield_expression<In>
         | arrow_function<In>
         | assignment_target "=" assignment_expression<In>
         | simple_target assignment_operator assignment_expression<In>;
    assignment_operator
        -> "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|="
         | "**=" | "&&=" | "||=" | "??=";
    yield_expression<In>
        -> YIELD (#[same_line] assignment_expression<In> | #[same_line] "*" assignment_expression<In>)?;

    // `??` does not mix with `||` and `&&`.
    #[inline] short_circuit_expression<In> -> logical_expression<In> | coalesce_expression<In>;
    coalesce_expression<In> -> (coalesce_expression<In> | binary_expression<In>) "??" binary_expression<In>;
    logical_expression<In> -> binary_expression<In> | logical_expression<In> ("||" | "&&") logical_expression<In>;

    #[label("an expression")]
    binary_expression<In>
        -> unary_expression
         | update_expression "**" exponent
         | binary_expression<In> ("*" | "/" | "%" | "+" | "-" | "<<" | ">>" | ">>>") binary_expression<In>
         | binary_expression<In> In binary_expression<In>
         | PRIVATE_NAME "in" binary_expression<In>
         | binary_expression<In> ("==" | "!=" | "===" | "!==" | "&" | "^" | "|") binary_expression<In>;
    exponent -> unary_expression | update_expression "**" exponent;

    #[label("an expression")]
    unary_expression
        -> update_expression
         | ("delete" | "void" | "typeof" | "+" | "-" | "~" | "!" | AWAIT) unary_expression;
    update_expression
        -> left_hand_side_expression
         | simple_target (#[same_line] "++" | #[same_line] "--")
         | ("++" | "--") simple_target;

    #[inline] left_hand_side_expression -> member_expression | new_expression | call_expression | optional_expression;
    new_expression -> "new" (member_expression | new_expression);
    #[fork] member_expression
        -> primary_expression
         | member_access
         | member_expression template<tagged_text>
         | "new" member_expression arguments
         | new_target
         | import_meta;
    new_target -> "new" "." TARGET;
    import_meta -> "import" "." META;
    #[fork] call_expression
        -> (member_expression | call_expression | "super") arguments
         | "import" "(" assignment_expression<with_in> ")"
         | call_access
         | call_expression template<tagged_text>;
    #[inline] property_access -> member_access | call_access;
    member_access -> member_expression selector | "super" ("." identifier_name | "[" expression<with_in> "]");
    call_access -> call_expression selector;
    selector -> "." (identifier_name | PRIVATE_NAME) | "[" expression<with_in> "]";
    optional_expression
        -> (member_expression | call_expression | optional_expression) QUESTION_DOT
           (arguments | "[" expression<with_in> "]" | identifier_name | PRIVATE_NAME)
         | optional_expression (arguments | selector)
         // As in the specification, this is an early error. Else a semicolon could be inserted before the template.
         | optional_expression template<tagged_text>;
    // A way with `#[same_line]` beats one without, so `async (` would always start an arrow function. With the mark
    // on both ways, they fork.
    #[fork] arguments -> (#[same_line] "(" | "(") element ** ","? ")";
    #[inline] element -> assignment_expression<with_in> | spread_element;
    spread_element -> "..." assignment_expression<with_in>;

    #[fork] primary_expression
        -> "this" | "null" | "true" | "false" | INTEGER | NUMBER | STRING | REGEX
         | identifier
         | array_literal
         | object_literal
         | function_expression
         | class_expression
         | template<TEMPLATE_TEXT>
         | parenthesized_expression;
    parenthesized_expression -> "(" expression<with_in> ")";
    array_literal -> "[" (element? ",")* element? "]";
    object_literal -> "{" property_definition ** ","? "}";
    property_definition
        -> identifier
         | property_name ":" assignment_expression<with_in>
         | method_definition<property_name>
         | spread_element;
    #[label("a property name")]
    property_name -> identifier_name | STRING | INTEGER | NUMBER | "[" assignment_expression<with_in> "]";

    template<Text> -> TEMPLATE_START (Text | SUBSTITUTION_START expression<with_in> "}")* TEMPLATE_END;
    #[inline] tagged_text -> TEMPLATE_TEXT | NOT_ESCAPE;

    #[label("a name")] #[fork]
    identifier -> NAME | LET | LET_BEFORE_BRACKET | ASYNC | "get" | "set" | "static";
    #[label("a name")]
    identifier_name
        -> identifier | AWAIT | YIELD
         | "break" | "case" | "catch" | "class" | "const" | "continue" | "debugger" | "default" | "delete" | "do"
         | "else" | "enum" | "export" | "extends" | "false" | "finally" | "for" | "function" | "if" | "import" | "in"
         | "instanceof" | "new" | "null" | "return" | "super" | "switch" | "this" | "throw" | "true" | "try" | "typeof"
         | "var" | "void" | "while" | "with";
}
