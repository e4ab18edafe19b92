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
    #![views(ast)]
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
    #[label("an operator")] left "||";
    #[label("an operator")] left "&&";
    #[label("an operator")] left "|";
    #[label("an operator")] left "^";
    #[label("an operator")] left "&";
    #[label("an operator")] left "==" "!=" "===" "!==";
    #[label("an operator")] left "<" ">" "<=" ">=" "instanceof" "in";
    #[label("an operator")] left "<<" ">>" ">>>";
    #[label("an operator")] left "+" "-";
    #[label("an operator")] left "*" "/" "%";

    // Scripts and modules

    /// A classic script.
    pub script -> (#[adjacent] HASHBANG)? items:statement_list_item*;
    /// A module.
    pub module -> !{ context.is_module = true } (#[adjacent] HASHBANG)? items:module_item*;

    #[label("a statement")]
    module_item -> import_declaration | export_declaration | statement | declaration;

    import_declaration -> "import" (clause:import_clause FROM)? source:STRING semicolon;
    import_clause
        -> binding_identifier
         | #[name(ManyImports)] (default:binding_identifier ",")? (namespace:namespace_import | named:named_imports);
    namespace_import -> "*" AS name:binding_identifier;
    named_imports -> "{" specifiers:import_specifier ** ","? "}";
    import_specifier
        -> binding_identifier
         | #[name(RenamedImport)] imported:module_export_name AS local:binding_identifier;

    export_declaration
        -> #[name(ExportAll)] "export" "*" (AS name:module_export_name)? FROM source:STRING semicolon
         | #[name(ExportNames)] "export" "{" specifiers:export_specifier ** ","? "}" (FROM source:STRING)? semicolon
         | #[name(ExportVariables)] "export" variables:variable_statement
         | #[name(ExportDeclared)] "export" declaration:declaration
         | #[name(DefaultFunction)] "export" "default" function:function_declaration<binding_identifier?>
         | #[name(DefaultClass)] "export" "default" class:class_expression
         | #[name(DefaultValue)] "export" "default"
           #[not_first("function", ASYNC_BEFORE_FUNCTION, "class")] value:assignment_expression<with_in> semicolon;
    export_specifier -> local:module_export_name (AS exported:module_export_name)?;
    module_export_name -> identifier_name | STRING;

    // Statements

    #[label("a statement")]
    statement_list_item -> statement | declaration;
    declaration
        -> function_declaration<binding_identifier>
         | class_declaration
         | #[name(Lexical)] declaration:lexical_declaration<with_in> semicolon;

    #[label("a statement")]
    statement
        -> block
         | variable_statement
         | #[name(EmptyStatement)] ";"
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

    block -> "{" items:statement_list_item* "}";
    variable_statement -> "var" variables:variable_declaration<with_in> ++ "," semicolon;
    lexical_declaration<In>
        -> #[name(Let)]
           ( LET #[not_first("[")] variables:variable_declaration<In> ++ ","
           | LET_BEFORE_BRACKET variables:variable_declaration<In> ++ "," )
         | #[name(Const)] "const" constants:constant_declaration<In> ++ ",";
    constant_declaration<In> -> target:binding initializer:initializer<In>;
    variable_declaration<In>
        -> #[name(NamedVariable)] name:binding_identifier initializer:initializer<In>?
         | #[name(Destructuring)] pattern:binding_pattern initializer:initializer<In>;
    #[fork] initializer<In> -> "=" value:assignment_expression<In>;

    expression_statement
        -> #[not_first("{", "function", ASYNC_BEFORE_FUNCTION, "class", LET_BEFORE_BRACKET)] value:expression<with_in>
           semicolon;

    if_statement
        -> #[prec(SHORTER)] "if" "(" test:expression<with_in> ")" then:substatement ("else" otherwise:substatement)?;
    labelled_statement -> label:identifier ":" body:substatement;
    // Annex B allows a plain function after `if` and after a label.
    substatement -> statement | plain_function_declaration<binding_identifier>;

    // Here the semicolon may be left out on the same line too.
    do_while_statement -> #[prec(SHORTER)] "do" body:statement "while" "(" test:expression<with_in> ")" ";"?;
    while_statement -> "while" "(" test:expression<with_in> ")" body:statement;
    for_statement
        -> "for" "(" initializer:for_initializer? ";" test:expression<with_in>? ";" update:expression<with_in>? ")"
           body:statement;
    for_initializer
        -> #[not_first(LET_BEFORE_BRACKET)] expression<without_in>
         | #[name(ForVariables)] "var" variables:variable_declaration<without_in> ++ ","
         | lexical_declaration<without_in>;
    for_in_of_statement
        -> #[name(ForIn)] "for" "("
           (declaration:for_declaration | #[not_first(LET_BEFORE_BRACKET)] target:assignment_target)
           "in" object:expression<with_in> ")" body:statement
         | #[name(InitializedForIn)] "for" "(" "var" name:binding_identifier initializer:initializer<without_in>
           "in" object:expression<with_in> ")" body:statement
         | #[name(ForOf)] "for" "(" (declaration:for_declaration | target:for_of_target)
           OF values:assignment_expression<with_in> ")" body:statement
         | #[name(ForAwait)] "for" AWAIT "("
           (declaration:for_declaration | #[not_first(LET, LET_BEFORE_BRACKET)] target:assignment_target)
           OF values:assignment_expression<with_in> ")" body:statement;
    for_declaration
        -> ( keyword:("var" | "const" | LET_BEFORE_BRACKET) target:binding
           | keyword:LET #[not_first("[")] target:binding );
    for_of_target
        -> #[not_first(LET, LET_BEFORE_BRACKET, ASYNC)] identifier
         | #[not_first(LET_BEFORE_BRACKET)] member_access
         | #[not_first(LET_BEFORE_BRACKET)] call_access
         | parenthesized_target
         | assignment_pattern;

    switch_statement
        -> "switch" "(" value:expression<with_in> ")"
           "{" cases:case_clause* (default:default_clause later_cases:case_clause*)? "}";
    case_clause -> "case" test:expression<with_in> ":" items:statement_list_item*;
    default_clause -> "default" ":" items:statement_list_item*;

    continue_statement -> "continue" (#[same_line] label:identifier)? semicolon;
    break_statement -> "break" (#[same_line] label:identifier)? semicolon;
    return_statement -> "return" (#[same_line] value:expression<with_in>)? semicolon;
    throw_statement -> "throw" #[same_line] value:expression<with_in> semicolon;
    with_statement -> "with" "(" object:expression<with_in> ")" body:statement;
    try_statement -> "try" body:block (catch:catch_clause finally:finally_clause? | finally:finally_clause);
    catch_clause -> "catch" ("(" parameter:binding ")")? body:block;
    finally_clause -> "finally" body:block;
    debugger_statement -> "debugger" semicolon;

    // Functions and classes. A declaration's name is outside its function, and an expression's name is inside.

    function_declaration<Name>
        -> plain_function_declaration<Name>
         | #[name(GeneratorDeclaration)] "function" "*" name:Name
           !{ context.enter(Function::Generator) } rest:function_rest
         | #[name(AsyncDeclaration)] ASYNC_BEFORE_FUNCTION "function" name:Name
           !{ context.enter(Function::Async) } rest:function_rest
         | #[name(AsyncGeneratorDeclaration)] ASYNC_BEFORE_FUNCTION "function" "*" name:Name
           !{ context.enter(Function::AsyncGenerator) } rest:function_rest;
    plain_function_declaration<Name> -> "function" name:Name !{ context.enter(Function::Plain) } rest:function_rest;
    function_expression
        -> #[name(PlainFunction)] "function"
           !{ context.enter(Function::Plain) } name:binding_identifier? rest:function_rest
         | #[name(Generator)] "function" "*"
           !{ context.enter(Function::Generator) } name:binding_identifier? rest:function_rest
         | #[name(AsyncFunction)] ASYNC_BEFORE_FUNCTION "function"
           !{ context.enter(Function::Async) } name:binding_identifier? rest:function_rest
         | #[name(AsyncGenerator)] ASYNC_BEFORE_FUNCTION "function" "*"
           !{ context.enter(Function::AsyncGenerator) } name:binding_identifier? rest:function_rest;
    function_rest -> parameters:formal_parameters body:function_body !{ context.leave() };
    #[fork] formal_parameters
        -> "(" (elements:binding_element ",")* (elements:binding_element | rest:rest_binding)? ")";
    function_body -> "{" items:statement_list_item* "}";

    arrow_function<In>
        -> #[name(Arrow)] (name:binding_identifier | parameters:formal_parameters) #[same_line] "=>"
           !{ context.enter(Function::Plain) } body:concise_body<In>
         | #[name(AsyncArrow)] #[fork] ASYNC #[same_line] (name:binding_identifier | parameters:formal_parameters)
           #[same_line] "=>" !{ context.enter(Function::Async) } body:concise_body<In>;
    concise_body<In> -> (#[not_first("{")] value:assignment_expression<In> | block:function_body) !{ context.leave() };

    method_definition<Name>
        -> #[name(Method)] name:Name !{ context.enter(Function::Plain) } rest:function_rest
         | #[name(GeneratorMethod)] "*" name:Name !{ context.enter(Function::Generator) } rest:function_rest
         | #[name(AsyncMethod)] ASYNC #[same_line] name:Name !{ context.enter(Function::Async) } rest:function_rest
         | #[name(AsyncGeneratorMethod)] ASYNC #[same_line] "*" name:Name
           !{ context.enter(Function::AsyncGenerator) } rest:function_rest
         | #[name(Getter)] "get" name:Name
           !{ context.enter(Function::Plain) } "(" ")" body:function_body !{ context.leave() }
         | #[name(Setter)] "set" name:Name
           !{ context.enter(Function::Plain) } "(" parameter:binding_element ")" body:function_body
           !{ context.leave() };

    class_declaration -> "class" name:binding_identifier tail:class_tail;
    class_expression -> "class" name:binding_identifier? tail:class_tail;
    class_tail -> ("extends" base:left_hand_side_expression)? "{" elements:class_element* "}";
    class_element
        -> #[name(ClassMethod)] modifier:"static"? method:method_definition<class_element_name>
         | #[name(ClassField)] modifier:"static"? field:field_definition semicolon
         | class_static_block
         | #[name(EmptyElement)] ";";
    field_definition
        -> class_element_name
         | #[name(InitializedField)] name:class_element_name "="
           !{ context.enter(Function::Plain) } value:assignment_expression<with_in> !{ context.leave() };
    class_static_block -> "static" !{ context.enter(Function::Plain) } body:block !{ context.leave() };
    class_element_name -> property_name | PRIVATE_NAME;

    // Patterns that declare names

    #[fork] binding_identifier -> name:identifier;
    binding -> binding_identifier | binding_pattern;
    #[fork] binding_pattern
        -> #[name(ArrayBinding)]
           "[" (elements:binding_element? ",")* (elements:binding_element | rest:rest_binding)? "]"
         | #[name(ObjectBinding)]
           "{" (properties:binding_property ",")* (properties:binding_property | "..." rest:binding_identifier)? "}";
    binding_element -> target:binding default:initializer<with_in>?;
    binding_property
        -> #[name(ShorthandBinding)] name:binding_identifier default:initializer<with_in>?
         | #[name(KeyedBinding)] key:property_name ":" element:binding_element;
    rest_binding -> "..." target:binding;

    // What can be assigned to

    assignment_target -> simple_target | assignment_pattern;
    #[fork] simple_target -> identifier | member_access | call_access | parenthesized_target;
    parenthesized_target -> "(" inner:simple_target ")";
    #[fork] assignment_pattern
        -> #[name(ArrayPattern)]
           "[" (elements:assignment_element? ",")* (elements:assignment_element | "..." rest:assignment_target)? "]"
         | #[name(ObjectPattern)]
           "{" (properties:assignment_property ",")* (properties:assignment_property | "..." rest:simple_target)? "}";
    #[fork] assignment_element -> target:assignment_target default:initializer<with_in>?;
    #[fork] assignment_property
        -> #[name(ShorthandTarget)] name:identifier default:initializer<with_in>?
         | #[name(KeyedTarget)] key:property_name ":" element:assignment_element;

    // Expressions

    #[inline] without_in -> "<" | ">" | "<=" | ">=" | "instanceof";
    #[inline] with_in -> "<" | ">" | "<=" | ">=" | "instanceof" | "in";

    #[label("an expression")]
    expression<In>
        -> assignment_expression<In>
         | #[name(Sequence)] left:expression<In> "," right:assignment_expression<In>;

    #[label("an expression")]
    assignment_expression<In>
        -> logical_expression<In>
         | coalesce_expression<In>
         | #[name(Conditional)] test:short_circuit_expression<In>
           "?" then:assignment_expression<with_in> ":" otherwise:assignment_expression<In>
         | yield_expression<In>
         | arrow_function<In>
         | #[name(Assignment)] target:assignment_target "=" value:assignment_expression<In>
         | #[name(CompoundAssignment)] target:simple_target operator:assignment_operator
           value:assignment_expression<In>;
    #[label("an assignment")]
    #[inline] assignment_operator
        -> "*=" | "/=" | "%=" | "+=" | "-=" | "<<=" | ">>=" | ">>>=" | "&=" | "^=" | "|="
         | "**=" | "&&=" | "||=" | "??=";
    yield_expression<In>
        -> YIELD
           (#[same_line] value:assignment_expression<In> | #[same_line] star:"*" value:assignment_expression<In>)?;

    // `??` does not mix with `||` and `&&`.
    #[inline] short_circuit_expression<In> -> logical_expression<In> | coalesce_expression<In>;
    coalesce_expression<In> -> left:(coalesce_expression<In> | binary_expression<In>) "??" right:binary_expression<In>;
    logical_expression<In>
        -> binary_expression<In>
         | #[name(Logical)] left:logical_expression<In> operator:("||" | "&&") right:logical_expression<In>;

    #[label("an expression")]
    binary_expression<In>
        -> unary_expression
         | power
         | #[name(Binary)] left:binary_expression<In>
           operator:("*" | "/" | "%" | "+" | "-" | "<<" | ">>" | ">>>" | "==" | "!=" | "===" | "!==" | "&" | "^" | "|")
           right:binary_expression<In>
         | #[name(Relation)] left:binary_expression<In> operator:In right:binary_expression<In>
         | #[name(PrivateIn)] name:PRIVATE_NAME "in" object:binary_expression<In>;
    power -> base:update_expression "**" exponent:(unary_expression | power);

    #[label("an expression")]
    unary_expression
        -> update_expression
         | #[name(Unary)] operator:("delete" | "void" | "typeof" | "+" | "-" | "~" | "!" | AWAIT)
           operand:unary_expression;
    update_expression
        -> left_hand_side_expression
         | #[name(Postfix)] target:simple_target #[same_line] operator:("++" | "--")
         | #[name(Prefix)] operator:("++" | "--") target:simple_target;

    #[inline] left_hand_side_expression -> member_expression | new_expression | call_expression | optional_expression;
    new_expression -> "new" constructor:(member_expression | new_expression);
    #[fork] member_expression
        -> primary_expression
         | member_access
         | #[name(TaggedMember)] tag:member_expression template:template<tagged_text>
         | #[name(Construction)] "new" constructor:member_expression arguments:arguments
         | new_target
         | import_meta;
    new_target -> "new" "." TARGET;
    import_meta -> "import" "." META;
    #[fork] call_expression
        -> #[name(Call)] callee:(member_expression | call_expression | "super") arguments:arguments
         | #[name(ImportCall)] "import" "(" source:assignment_expression<with_in> ")"
         | call_access
         | #[name(TaggedCall)] tag:call_expression template:template<tagged_text>;
    member_access
        -> #[name(Access)] object:member_expression selector:selector
         | #[name(SuperAccess)] "super" ("." name:identifier_name | "[" index:expression<with_in> "]");
    call_access -> object:call_expression selector:selector;
    selector
        -> #[name(Field)] "." name:(identifier_name | PRIVATE_NAME)
         | #[name(Index)] "[" index:expression<with_in> "]";
    optional_expression
        -> #[name(OptionalStep)] object:(member_expression | call_expression | optional_expression) QUESTION_DOT
           (arguments:arguments | "[" index:expression<with_in> "]" | name:(identifier_name | PRIVATE_NAME))
         | #[name(ChainedStep)] object:optional_expression (arguments:arguments | selector:selector)
         // As in the specification, this is an early error. Else a semicolon could be inserted before the template.
         | #[name(TaggedChain)] tag:optional_expression template:template<tagged_text>;
    // A way with `#[same_line]` beats one without, so `async (` would always start an arrow function. With the mark
    // on both ways, they fork.
    #[fork] arguments -> (#[same_line] "(" | "(") elements:element ** ","? ")";
    #[inline] element -> assignment_expression<with_in> | spread_element;
    spread_element -> "..." value:assignment_expression<with_in>;

    #[fork] primary_expression
        -> "this" | "null" | "true" | "false" | INTEGER | NUMBER | STRING | REGEX
         | identifier
         | array_literal
         | object_literal
         | function_expression
         | class_expression
         | template<TEMPLATE_TEXT>
         | parenthesized_expression;
    parenthesized_expression -> "(" inner:expression<with_in> ")";
    array_literal -> "[" (elements:element? ",")* elements:element? "]";
    object_literal -> "{" properties:property_definition ** ","? "}";
    property_definition
        -> identifier
         | #[name(KeyedProperty)] key:property_name ":" value:assignment_expression<with_in>
         | method_definition<property_name>
         | spread_element;
    #[label("a property name")]
    property_name
        -> identifier_name | STRING | INTEGER | NUMBER
         | #[name(ComputedName)] "[" key:assignment_expression<with_in> "]";

    template<Text> -> TEMPLATE_START (texts:Text | SUBSTITUTION_START values:expression<with_in> "}")* TEMPLATE_END;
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
