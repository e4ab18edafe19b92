//! The grammar of Python 3.13, in the order and mostly with the names of the language reference's "Full Grammar
//! specification".
//!
//! The reference is a PEG, whose parser backtracks. Here the parser forks, and only for these questions:
//!
//! | Text | Is either | Or | Marked |
//! | --- | --- | --- | --- |
//! | `(a, b.c)` | An expression | A target, as before `=` | `target` and `del_target` |
//! | `with (a, b)` | Two items | A tuple, if `as` follows | `with_item` |
//! | `match (a)` | A call | A statement, if a block follows | `MATCH` and `TYPE` |

grammar::grammar! {
    #![views(ast)]

    // ----- Lines -----

    indent NEWLINE INDENT DEDENT;
    ignore r"#[^\r\n]*";
    // A continued line must go on, if only with a line end.
    #[before(r"(?s).")] ignore r"\\(\r\n?|\n)";
    ignore "\x0C";

    // ----- Names and numbers -----

    // Python 3.13 knows Unicode 15.1.
    #[label("a name")] NAME = r"[\p{XID_Start}_&&\p{Age=15.1}][\p{XID_Continue}&&\p{Age=15.1}]*";
    #[fork] MATCH = "match";
    #[fork] TYPE = "type";
    // These two need no fork: where they can be keywords, they are.
    #[soft] CASE = "case";
    #[soft] WILDCARD = "_";

    #[label("an integer")]
    INTEGER = r"[1-9](_?[0-9])*|0(_?0)*|0[bB](_?[01])+|0[oO](_?[0-7])+|0[xX](_?[0-9a-fA-F])+";
    #[label("a float")]
    FLOAT = r"(?x) ( ([0-9](_?[0-9])*)? \. [0-9](_?[0-9])* | [0-9](_?[0-9])* \. ) ([eE][+-]? [0-9](_?[0-9])*)?
                 | [0-9](_?[0-9])* [eE][+-]? [0-9](_?[0-9])*";
    #[label("an imaginary number")]
    IMAGINARY = r"(?x) ( ([0-9](_?[0-9])*)? \. [0-9](_?[0-9])* | [0-9](_?[0-9])* \.? ) ([eE][+-]? [0-9](_?[0-9])*)?
                       [jJ]";

    // ----- Strings -----

    #[label("a string")]
    STRING = r#"(?xs) (?i: [rub] | rb | br )?
                ( ' ([^'\\\r\n] | \\. | \\\r\n)+ '  |  ''' ('{0,2} ([^'\\] | \\.))* '''
                | " ([^"\\\r\n] | \\. | \\\r\n)+ "  |  """ ("{0,2} ([^"\\] | \\.))* """ )"#;
    // Three quotes always open a long string, even if nothing closes it.
    #[label("a string")] #[not_before("'")] EMPTY_SINGLE = r"(?i:[rub]|rb|br)?''";
    #[label("a string")] #[not_before("\"")] EMPTY_DOUBLE = r#"(?i:[rub]|rb|br)?"""#;

    // An f-string has a mode for each kind of quote, and another if it is raw.
    #[label("a string")] #[push(single)] F_SINGLE = "f'"i;
    #[label("a string")] #[push(double)] F_DOUBLE = "f\""i;
    #[label("a string")] #[push(long_single)] F_LONG_SINGLE = "f'''"i;
    #[label("a string")] #[push(long_double)] F_LONG_DOUBLE = "f\"\"\""i;
    #[label("a string")] #[push(raw_single)] RF_SINGLE = r"(?i:rf|fr)'";
    #[label("a string")] #[push(raw_double)] RF_DOUBLE = r#"(?i:rf|fr)""#;
    #[label("a string")] #[push(raw_long_single)] RF_LONG_SINGLE = r"(?i:rf|fr)'''";
    #[label("a string")] #[push(raw_long_double)] RF_LONG_DOUBLE = r#"(?i:rf|fr)""""#;

    #[mode(single, raw_single)] #[pop] SINGLE_END = "'";
    #[mode(double, raw_double)] #[pop] DOUBLE_END = "\"";
    #[mode(long_single, raw_long_single)] #[pop] LONG_SINGLE_END = "'''";
    #[mode(long_double, raw_long_double)] #[pop] LONG_DOUBLE_END = "\"\"\"";

    #[label("text")] #[mode(single, raw_single)] SINGLE_TEXT = r"([^{}\\'\r\n]|\{\{|\}\})+";
    #[label("text")] #[mode(double, raw_double)] DOUBLE_TEXT = r#"([^{}\\"\r\n]|\{\{|\}\})+"#;
    #[label("text")] #[mode(long_single, raw_long_single)] LONG_SINGLE_TEXT = r"([^{}\\']|\{\{|\}\})+|'";
    #[label("text")] #[mode(long_double, raw_long_double)] LONG_DOUBLE_TEXT = r#"([^{}\\"]|\{\{|\}\})+|""#;
    #[label("text")] #[mode(format)] FORMAT_TEXT = r"[^{}\\]+";

    #[mode(single, double, long_single, long_double, raw_single, raw_double, raw_long_single, raw_long_double, format)]
    #[label("text")] ESCAPE = r"\\([^{}]|\r\n)?";
    #[mode(single, double, long_single, long_double, format)]
    #[label("text")] NAMED_ESCAPE = r"\\N\{[a-zA-Z0-9 -]+\}";

    // In a rule, the literals mean these three.
    OPEN_BRACE = "{";
    CLOSE_BRACE = "}";
    COLON = ":";
    #[mode(single, double, long_single, long_double, raw_single, raw_double, raw_long_single, raw_long_double, format)]
    #[push(main)] FIELD_START = "{";
    // Only the grammar knows whether `}` and `:` belong to the field, or to brackets inside it.
    #[soft] #[pop] FIELD_END = "}";
    #[soft] #[pop] #[push(format)] FORMAT_START = ":";
    #[mode(format)] #[pop] FORMAT_END = "}";
    // In `f"{x:=5}"`, the format is `=5`.
    #[soft] WALRUS = ":=";

    // The rules say how operators bind. This line only gives them one name in messages.
    #[label("an operator")] precedence "or" "and" "|" "^" "&" "<<" ">>" "+" "-" "*" "/" "//" "%" "@" "**";

    // ----- Statements -----

    /// A module.
    pub file -> body:statement*;

    #[label("a statement")]
    statement -> compound_stmt | simple_stmts;
    simple_stmts -> statements:simple_stmt ++ ";"? NEWLINE;
    block -> #[name(Indented)] NEWLINE INDENT body:statement+ DEDENT | simple_stmts;

    #[label("a statement")]
    simple_stmt
        -> assignment | annotated_assignment | augmented_assignment | type_alias | star_expressions | return_stmt
         | import_name | import_from | raise_stmt | "pass" | del_stmt | yield_expr | assert_stmt | "break" | "continue"
         | global_stmt | nonlocal_stmt;

    compound_stmt -> function_def | if_stmt | class_def | with_stmt | for_stmt | try_stmt | while_stmt | match_stmt;

    // ----- Simple statements -----

    assignment -> (targets:star_targets "=")+ value:annotated_rhs;
    annotated_assignment -> target:single_target ":" annotation:expression ("=" value:annotated_rhs)?;
    augmented_assignment -> target:single_target operator:augassign value:annotated_rhs;
    annotated_rhs -> yield_expr | star_expressions;
    #[label("an augmented assignment")]
    augassign -> ("+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=");

    return_stmt -> "return" value:star_expressions?;
    raise_stmt -> "raise" (exception:expression ("from" cause:expression)?)?;
    global_stmt -> "global" names:NAME ++ ",";
    nonlocal_stmt -> "nonlocal" names:NAME ++ ",";
    del_stmt -> "del" targets:del_target ++ ","?;
    assert_stmt -> "assert" test:expression ("," message:expression)?;

    import_name -> "import" modules:dotted_as_name ++ ",";
    import_from -> "from" module:relative_module "import" targets:import_from_targets;
    relative_module
        -> #[name(NamedModule)] dots:("." | "...")* name:dotted_name
         | #[name(Package)] dots:("." | "...")+;
    import_from_targets
        -> #[name(EnclosedNames)] "(" names:import_from_as_name ++ ","? ")"
         | #[name(BareNames)] names:import_from_as_name ++ ","
         | #[name(AllNames)] "*";
    import_from_as_name -> name:NAME ("as" alias:NAME)?;
    dotted_as_name -> name:dotted_name ("as" alias:NAME)?;
    dotted_name -> parts:NAME ++ ".";

    // ----- Definitions -----

    decorator -> "@" value:named_expression NEWLINE;
    class_def
        -> decorators:decorator* "class" name:NAME type_params:type_params? ("(" bases:arguments? ")")? ":" body:block;
    function_def
        -> decorators:decorator* modifier:"async"? "def" name:NAME type_params:type_params?
           "(" parameters:parameters<param, star_param>? ")" ("->" returns:expression)? ":" body:block;

    // A `def` and a `lambda` differ only in their annotations. `P` is a parameter, and `S` the one after `*`.
    parameters<P, S> -> (positional<P> ("," star_etc<P, S>)? | star_etc<P, S>) ","?;
    // Once a positional parameter has a default, all later ones need one.
    #[inline] positional<P>
        -> required:P ++ "," ("," slash:"/" ("," required:P ++ ",")?)? ("," optional:with_default<P> ++ ",")?
         | (required:P ++ "," ",")? optional:with_default<P> ++ "," "," slash:"/" ("," optional:with_default<P> ++ ",")?
         | optional:with_default<P> ++ ",";
    #[inline] star_etc<P, S>
        -> "*" vararg:S ("," keyword_only:maybe_default<P> ++ ",")? ("," "**" kwarg:P)?
         | "*" "," keyword_only:maybe_default<P> ++ "," ("," "**" kwarg:P)?
         | "**" kwarg:P;
    with_default<P> -> parameter:P "=" default:expression;
    maybe_default<P> -> parameter:P ("=" default:expression)?;
    param -> name:NAME (":" annotation:expression)?;
    star_param -> name:NAME (":" annotation:star_expression)?;

    type_alias -> TYPE name:NAME type_params:type_params? "=" value:expression;
    type_params -> "[" items:type_param ++ ","? "]";
    type_param
        -> #[name(TypeVar)] name:NAME (":" bound:expression)? ("=" default:expression)?
         | #[name(TypeVarTuple)] "*" name:NAME ("=" default:star_expression)?
         | #[name(ParamSpec)] "**" name:NAME ("=" default:expression)?;

    // ----- Control flow -----

    if_stmt -> "if" test:named_expression ":" body:block elifs:elif_block* otherwise:else_block?;
    elif_block -> "elif" test:named_expression ":" body:block;
    else_block -> "else" ":" body:block;
    while_stmt -> "while" test:named_expression ":" body:block otherwise:else_block?;
    for_stmt
        -> modifier:"async"? "for" targets:star_targets "in" values:star_expressions ":" body:block
           otherwise:else_block?;

    with_stmt -> modifier:"async"? "with" items:with_items ":" body:block;
    // `with (a, b):` has two items, and not one that is a tuple.
    with_items
        -> #[name(EnclosedItems)] #[prefer] "(" items:with_item ++ ","? ")"
         | #[name(BareItems)] items:with_item ++ ",";
    #[fork] with_item -> context:expression ("as" target:star_target)?;

    try_stmt
        -> "try" ":" body:block
           ( finally:finally_block
           | (handlers:except_block+ | group_handlers:except_star_block+) otherwise:else_block? finally:finally_block? );
    except_block -> "except" (class:expression ("as" name:NAME)?)? ":" body:block;
    except_star_block -> "except" "*" class:expression ("as" name:NAME)? ":" body:block;
    finally_block -> "finally" ":" body:block;

    // ----- Pattern matching -----

    match_stmt -> MATCH subject:subject_expr ":" NEWLINE INDENT cases:case_block+ DEDENT;
    subject_expr
        -> #[name(Subjects)] first:star_named_expression "," rest:star_named_expressions?
         | named_expression;
    case_block -> CASE patterns:patterns ("if" guard:named_expression)? ":" body:block;

    #[label("a pattern")]
    patterns -> open_sequence_pattern | pattern;
    #[label("a pattern")]
    pattern -> as_pattern | or_pattern;
    as_pattern -> pattern:or_pattern "as" name:capture_pattern;
    or_pattern -> choices:closed_pattern ++ "|";
    #[label("a pattern")]
    closed_pattern
        -> literal_pattern | capture_pattern | WILDCARD | attr | group_pattern | sequence_pattern | mapping_pattern
         | class_pattern;

    literal_pattern -> signed_number | complex_number | strings | "None" | "True" | "False";
    signed_number -> sign:"-"? number:(INTEGER | FLOAT | IMAGINARY);
    complex_number -> sign:"-"? real:(INTEGER | FLOAT) operator:("+" | "-") imaginary:IMAGINARY;
    capture_pattern -> name:NAME;
    attr -> object:name_or_attr "." name:NAME;
    name_or_attr -> attr | NAME;
    group_pattern -> "(" pattern:pattern ")";

    sequence_pattern
        -> #[name(ListPattern)] "[" items:maybe_star_pattern ** ","? "]"
         | #[name(TuplePattern)] "(" items:open_sequence_pattern? ")";
    open_sequence_pattern -> items:maybe_star_pattern "," items:maybe_star_pattern ** ","?;
    maybe_star_pattern -> star_pattern | pattern;
    star_pattern -> "*" (name:capture_pattern | WILDCARD);

    mapping_pattern
        -> "{" ((items:key_value_pattern ++ "," ("," rest:double_star_pattern)? | rest:double_star_pattern) ","?)? "}";
    key_value_pattern -> (literal:literal_pattern | constant:attr) ":" pattern:pattern;
    double_star_pattern -> "**" name:capture_pattern;

    class_pattern
        -> class:name_or_attr "("
           ((positional:pattern ++ "," ("," keywords:keyword_pattern ++ ",")? | keywords:keyword_pattern ++ ",") ","?)?
           ")";
    keyword_pattern -> name:(NAME | WILDCARD) "=" pattern:pattern;

    // ----- Expressions, from the loosest level to the tightest -----

    #[label("an expression")]
    star_expressions -> items:star_expression ++ ","?;
    #[label("an expression")]
    star_expression -> #[name(Starred)] "*" value:bitwise_or | expression;
    star_named_expressions -> items:star_named_expression ++ ","?;
    #[label("an expression")]
    star_named_expression -> #[name(Starred)] "*" value:bitwise_or | named_expression;
    #[label("an expression")]
    named_expression -> #[name(Walrus)] name:NAME ":=" value:expression | expression;
    yield_expr -> #[name(YieldFrom)] "yield" "from" source:expression | #[name(Yield)] "yield" value:star_expressions?;

    #[label("an expression")]
    expression
        -> #[name(Conditional)] then:disjunction "if" test:disjunction "else" otherwise:expression
         | disjunction
         | lambdef;
    lambdef -> "lambda" parameters:parameters<NAME, NAME>? ":" body:expression;
    #[label("an expression")]
    disjunction -> #[name(Or)] left:disjunction "or" right:conjunction | conjunction;
    #[label("an expression")]
    conjunction -> #[name(And)] left:conjunction "and" right:inversion | inversion;
    #[label("an expression")]
    inversion -> #[name(Not)] "not" operand:inversion | comparison;
    comparison -> #[name(Compare)] operands:bitwise_or (operators:compare_op operands:bitwise_or)+ | bitwise_or;
    #[label("a comparison")]
    compare_op -> ("==" | "!=" | "<=" | "<" | ">=" | ">" | "not"? "in" | "is" "not"?);
    #[label("an expression")]
    bitwise_or -> #[name(BitOr)] left:bitwise_or "|" right:bitwise_xor | bitwise_xor;
    #[label("an expression")]
    bitwise_xor -> #[name(BitXor)] left:bitwise_xor "^" right:bitwise_and | bitwise_and;
    #[label("an expression")]
    bitwise_and -> #[name(BitAnd)] left:bitwise_and "&" right:shift_expr | shift_expr;
    #[label("an expression")]
    shift_expr -> #[name(Shift)] left:shift_expr operator:("<<" | ">>") right:sum | sum;
    #[label("an expression")]
    sum -> #[name(Additive)] left:sum operator:("+" | "-") right:term | term;
    #[label("an expression")]
    term -> #[name(Multiplicative)] left:term operator:("*" | "/" | "//" | "%" | "@") right:factor | factor;
    #[label("an expression")]
    factor -> #[name(Unary)] operator:("+" | "-" | "~") operand:factor | power;
    power -> #[name(Raised)] base:await_primary "**" exponent:factor | await_primary;
    await_primary -> #[name(Await)] "await" operand:primary | primary;

    primary -> attributeref | subscription | call | atom;
    attributeref -> object:primary "." name:NAME;
    subscription -> object:primary "[" indices:(slice | starred_expression) ++ ","? "]";
    slice -> #[name(Bounds)] lower:expression? ":" upper:expression? (":" step:expression?)? | named_expression;
    call -> function:primary (generator:genexp | "(" arguments:arguments? ")");

    // Each part starts with the first argument that the part before cannot hold.
    arguments
        -> ( positional_arguments ("," starred_and_keywords)? ("," keywords_arguments)?
           | starred_and_keywords ("," keywords_arguments)?
           | keywords_arguments ) ","?;
    #[inline] positional_arguments -> (plain:named_expression | starred:starred_expression) ++ ",";
    #[inline] starred_and_keywords
        -> keywords:keyword_item ("," (keywords:keyword_item | starred:starred_expression) ++ ",")?;
    #[inline] keywords_arguments
        -> mappings:double_starred_expression
           ("," (keywords:keyword_item | mappings:double_starred_expression) ++ ",")?;
    keyword_item -> name:NAME "=" value:expression;
    starred_expression -> "*" value:expression;
    double_starred_expression -> "**" value:expression;

    // ----- Atoms -----

    atom
        -> NAME | "True" | "False" | "None"
         | #[name(Ellipsis)] "..."
         | INTEGER | FLOAT | IMAGINARY | strings
         | tuple | group | genexp | list | listcomp | dict | set | dictcomp | setcomp;

    group -> "(" (yielded:yield_expr | value:named_expression) ")";
    tuple -> "(" (first:star_named_expression "," rest:star_named_expressions?)? ")";
    list -> "[" items:star_named_expressions? "]";
    set -> "{" items:star_named_expressions "}";
    dict -> "{" items:double_starred_kvpair ** ","? "}";
    double_starred_kvpair -> #[name(DoubleStarred)] "**" value:bitwise_or | kvpair;
    kvpair -> key:expression ":" value:expression;

    genexp -> "(" element:named_expression clauses:for_if_clause+ ")";
    listcomp -> "[" element:named_expression clauses:for_if_clause+ "]";
    setcomp -> "{" element:named_expression clauses:for_if_clause+ "}";
    dictcomp -> "{" element:kvpair clauses:for_if_clause+ "}";
    for_if_clause -> modifier:"async"? "for" targets:star_targets "in" values:disjunction ("if" tests:disjunction)*;

    strings -> literals:(string | fstring)+;
    string -> (STRING | EMPTY_SINGLE | EMPTY_DOUBLE);
    fstring
        -> ( (F_SINGLE | RF_SINGLE) fstring_middle<SINGLE_TEXT>* SINGLE_END
           | (F_DOUBLE | RF_DOUBLE) fstring_middle<DOUBLE_TEXT>* DOUBLE_END
           | (F_LONG_SINGLE | RF_LONG_SINGLE) fstring_middle<LONG_SINGLE_TEXT>* LONG_SINGLE_END
           | (F_LONG_DOUBLE | RF_LONG_DOUBLE) fstring_middle<LONG_DOUBLE_TEXT>* LONG_DOUBLE_END );
    #[inline] fstring_middle<TEXT> -> texts:(TEXT | ESCAPE | NAMED_ESCAPE) | fields:replacement_field;
    replacement_field
        -> FIELD_START value:annotated_rhs equals:"="? conversion:conversion?
           (FIELD_END | FORMAT_START format:format_spec FORMAT_END);
    conversion -> "!" #[adjacent] name:NAME;
    format_spec -> fstring_middle<FORMAT_TEXT>*;

    // ----- Targets -----

    star_targets -> items:star_target ++ ","?;
    star_target -> #[name(StarredTarget)] "*" target:target | target;
    #[fork] target
        -> NAME | attributeref | subscription
         | #[name(EnclosedTarget)] "(" target:target ")"
         | #[name(TupleTarget)] "(" (first:star_target "," rest:star_targets?)? ")"
         | #[name(ListTarget)] "[" items:star_targets? "]";
    single_target -> NAME | attributeref | subscription | #[name(EnclosedSingleTarget)] "(" target:single_target ")";
    #[fork] del_target
        -> NAME | attributeref | subscription
         | #[name(DelTuple)] "(" items:del_target ** ","? ")"
         | #[name(DelList)] "[" items:del_target ** ","? "]";
}
