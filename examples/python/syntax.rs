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

    // ----- Statements -----

    /// A module.
    pub file -> statement*;

    #[label("a statement")]
    statement -> compound_stmt | simple_stmts;
    simple_stmts -> simple_stmt ++ ";"? NEWLINE;
    block -> NEWLINE INDENT statement+ DEDENT | simple_stmts;

    #[label("a statement")]
    simple_stmt
        -> assignment | annotated_assignment | augmented_assignment | type_alias | star_expressions | return_stmt
         | import_name | import_from | raise_stmt | "pass" | del_stmt | yield_expr | assert_stmt | "break" | "continue"
         | global_stmt | nonlocal_stmt;

    compound_stmt -> function_def | if_stmt | class_def | with_stmt | for_stmt | try_stmt | while_stmt | match_stmt;

    // ----- Simple statements -----

    assignment -> (star_targets "=")+ annotated_rhs;
    annotated_assignment -> single_target ":" expression ("=" annotated_rhs)?;
    augmented_assignment -> single_target augassign annotated_rhs;
    annotated_rhs -> yield_expr | star_expressions;
    #[label("an augmented assignment")]
    augassign -> ("+=" | "-=" | "*=" | "@=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=" | "**=" | "//=");

    return_stmt -> "return" star_expressions?;
    raise_stmt -> "raise" (expression ("from" expression)?)?;
    global_stmt -> "global" NAME ++ ",";
    nonlocal_stmt -> "nonlocal" NAME ++ ",";
    del_stmt -> "del" del_target ++ ","?;
    assert_stmt -> "assert" expression ("," expression)?;

    import_name -> "import" dotted_as_name ++ ",";
    import_from -> "from" relative_module "import" import_from_targets;
    relative_module -> ("." | "...")* dotted_name | ("." | "...")+;
    import_from_targets -> "(" import_from_as_name ++ ","? ")" | import_from_as_name ++ "," | "*";
    import_from_as_name -> NAME ("as" NAME)?;
    dotted_as_name -> dotted_name ("as" NAME)?;
    dotted_name -> NAME ++ ".";

    // ----- Definitions -----

    decorator -> "@" named_expression NEWLINE;
    class_def -> decorator* "class" NAME type_params? ("(" arguments? ")")? ":" block;
    function_def
        -> decorator* "async"? "def" NAME type_params? "(" parameters<param, star_param>? ")" ("->" expression)?
           ":" block;

    // A `def` and a `lambda` differ only in their annotations. `P` is a parameter, and `S` the one after `*`.
    parameters<P, S> -> (positional<P> ("," star_etc<P, S>)? | star_etc<P, S>) ","?;
    // Once a positional parameter has a default, all later ones need one.
    #[inline] positional<P>
        -> P ++ "," ("," "/" ("," P ++ ",")?)? ("," with_default<P> ++ ",")?
         | (P ++ "," ",")? with_default<P> ++ "," "," "/" ("," with_default<P> ++ ",")?
         | with_default<P> ++ ",";
    #[inline] star_etc<P, S>
        -> "*" S ("," maybe_default<P> ++ ",")? ("," "**" P)?
         | "*" "," maybe_default<P> ++ "," ("," "**" P)?
         | "**" P;
    with_default<P> -> P "=" expression;
    maybe_default<P> -> P ("=" expression)?;
    param -> NAME (":" expression)?;
    star_param -> NAME (":" star_expression)?;

    type_alias -> TYPE NAME type_params? "=" expression;
    type_params -> "[" type_param ++ ","? "]";
    type_param
        -> NAME (":" expression)? ("=" expression)?
         | "*" NAME ("=" star_expression)?
         | "**" NAME ("=" expression)?;

    // ----- Control flow -----

    if_stmt -> "if" named_expression ":" block elif_block* else_block?;
    elif_block -> "elif" named_expression ":" block;
    else_block -> "else" ":" block;
    while_stmt -> "while" named_expression ":" block else_block?;
    for_stmt -> "async"? "for" star_targets "in" star_expressions ":" block else_block?;

    with_stmt -> "async"? "with" with_items ":" block;
    // `with (a, b):` has two items, and not one that is a tuple.
    with_items -> #[prefer] "(" with_item ++ ","? ")" | with_item ++ ",";
    #[fork] with_item -> expression ("as" star_target)?;

    try_stmt -> "try" ":" block (finally_block | (except_block+ | except_star_block+) else_block? finally_block?);
    except_block -> "except" (expression ("as" NAME)?)? ":" block;
    except_star_block -> "except" "*" expression ("as" NAME)? ":" block;
    finally_block -> "finally" ":" block;

    // ----- Pattern matching -----

    match_stmt -> MATCH subject_expr ":" NEWLINE INDENT case_block+ DEDENT;
    subject_expr -> star_named_expression "," star_named_expressions? | named_expression;
    case_block -> CASE patterns ("if" named_expression)? ":" block;

    #[label("a pattern")]
    patterns -> open_sequence_pattern | pattern;
    #[label("a pattern")]
    pattern -> as_pattern | or_pattern;
    as_pattern -> or_pattern "as" capture_pattern;
    or_pattern -> closed_pattern ++ "|";
    #[label("a pattern")]
    closed_pattern
        -> literal_pattern | capture_pattern | WILDCARD | attr | group_pattern | sequence_pattern | mapping_pattern
         | class_pattern;

    literal_pattern -> signed_number | complex_number | strings | "None" | "True" | "False";
    signed_number -> "-"? (INTEGER | FLOAT | IMAGINARY);
    complex_number -> "-"? (INTEGER | FLOAT) ("+" | "-") IMAGINARY;
    capture_pattern -> NAME;
    attr -> name_or_attr "." NAME;
    name_or_attr -> attr | NAME;
    group_pattern -> "(" pattern ")";

    sequence_pattern -> "[" maybe_star_pattern ** ","? "]" | "(" open_sequence_pattern? ")";
    open_sequence_pattern -> maybe_star_pattern "," maybe_star_pattern ** ","?;
    maybe_star_pattern -> star_pattern | pattern;
    star_pattern -> "*" (capture_pattern | WILDCARD);

    mapping_pattern
        -> "{" ((key_value_pattern ++ "," ("," double_star_pattern)? | double_star_pattern) ","?)? "}";
    key_value_pattern -> (literal_pattern | attr) ":" pattern;
    double_star_pattern -> "**" capture_pattern;

    class_pattern
        -> name_or_attr "(" ((pattern ++ "," ("," keyword_pattern ++ ",")? | keyword_pattern ++ ",") ","?)? ")";
    keyword_pattern -> (NAME | WILDCARD) "=" pattern;

    // ----- Expressions, from the loosest level to the tightest -----

    #[label("an expression")]
    star_expressions -> star_expression ++ ","?;
    #[label("an expression")]
    star_expression -> "*" bitwise_or | expression;
    star_named_expressions -> star_named_expression ++ ","?;
    #[label("an expression")]
    star_named_expression -> "*" bitwise_or | named_expression;
    #[label("an expression")]
    named_expression -> NAME ":=" expression | expression;
    yield_expr -> "yield" "from" expression | "yield" star_expressions?;

    #[label("an expression")]
    expression -> disjunction "if" disjunction "else" expression | disjunction | lambdef;
    lambdef -> "lambda" parameters<NAME, NAME>? ":" expression;
    #[label("an expression")]
    disjunction -> disjunction "or" conjunction | conjunction;
    #[label("an expression")]
    conjunction -> conjunction "and" inversion | inversion;
    #[label("an expression")]
    inversion -> "not" inversion | comparison;
    comparison -> bitwise_or (compare_op bitwise_or)+ | bitwise_or;
    #[label("a comparison")]
    compare_op -> ("==" | "!=" | "<=" | "<" | ">=" | ">" | "not"? "in" | "is" "not"?);
    #[label("an expression")]
    bitwise_or -> bitwise_or "|" bitwise_xor | bitwise_xor;
    #[label("an expression")]
    bitwise_xor -> bitwise_xor "^" bitwise_and | bitwise_and;
    #[label("an expression")]
    bitwise_and -> bitwise_and "&" shift_expr | shift_expr;
    #[label("an expression")]
    shift_expr -> shift_expr ("<<" | ">>") sum | sum;
    #[label("an expression")]
    sum -> sum ("+" | "-") term | term;
    #[label("an expression")]
    term -> term ("*" | "/" | "//" | "%" | "@") factor | factor;
    #[label("an expression")]
    factor -> ("+" | "-" | "~") factor | power;
    power -> await_primary "**" factor | await_primary;
    await_primary -> "await" primary | primary;

    primary -> attributeref | subscription | call | atom;
    attributeref -> primary "." NAME;
    subscription -> primary "[" (slice | starred_expression) ++ ","? "]";
    slice -> expression? ":" expression? (":" expression?)? | named_expression;
    call -> primary (genexp | "(" arguments? ")");

    // Each part starts with the first argument that the part before cannot hold.
    arguments
        -> (positional_arguments ("," starred_and_keywords)? ("," keywords_arguments)?
            | starred_and_keywords ("," keywords_arguments)?
            | keywords_arguments) ","?;
    #[inline] positional_arguments -> (named_expression | starred_expression) ++ ",";
    #[inline] starred_and_keywords -> keyword_item ("," (keyword_item | starred_expression) ++ ",")?;
    #[inline] keywords_arguments -> double_starred_expression ("," (keyword_item | double_starred_expression) ++ ",")?;
    keyword_item -> NAME "=" expression;
    starred_expression -> "*" expression;
    double_starred_expression -> "**" expression;

    // ----- Atoms -----

    atom
        -> NAME | "True" | "False" | "None" | "..." | INTEGER | FLOAT | IMAGINARY | strings
         | tuple | group | genexp | list | listcomp | dict | set | dictcomp | setcomp;

    group -> "(" (yield_expr | named_expression) ")";
    tuple -> "(" (star_named_expression "," star_named_expressions?)? ")";
    list -> "[" star_named_expressions? "]";
    set -> "{" star_named_expressions "}";
    dict -> "{" double_starred_kvpair ** ","? "}";
    double_starred_kvpair -> "**" bitwise_or | kvpair;
    kvpair -> expression ":" expression;

    genexp -> "(" named_expression for_if_clause+ ")";
    listcomp -> "[" named_expression for_if_clause+ "]";
    setcomp -> "{" named_expression for_if_clause+ "}";
    dictcomp -> "{" kvpair for_if_clause+ "}";
    for_if_clause -> "async"? "for" star_targets "in" disjunction ("if" disjunction)*;

    strings -> (string | fstring)+;
    string -> (STRING | EMPTY_SINGLE | EMPTY_DOUBLE);
    fstring
        -> (F_SINGLE | RF_SINGLE) fstring_middle<SINGLE_TEXT>* SINGLE_END
         | (F_DOUBLE | RF_DOUBLE) fstring_middle<DOUBLE_TEXT>* DOUBLE_END
         | (F_LONG_SINGLE | RF_LONG_SINGLE) fstring_middle<LONG_SINGLE_TEXT>* LONG_SINGLE_END
         | (F_LONG_DOUBLE | RF_LONG_DOUBLE) fstring_middle<LONG_DOUBLE_TEXT>* LONG_DOUBLE_END;
    #[inline] fstring_middle<TEXT> -> TEXT | ESCAPE | NAMED_ESCAPE | replacement_field;
    replacement_field -> FIELD_START annotated_rhs "="? conversion? (FIELD_END | FORMAT_START format_spec FORMAT_END);
    conversion -> "!" #[adjacent] NAME;
    format_spec -> fstring_middle<FORMAT_TEXT>*;

    // ----- Targets -----

    star_targets -> star_target ++ ","?;
    star_target -> "*" target | target;
    #[fork] target
        -> NAME | attributeref | subscription
         | "(" target ")"
         | "(" (star_target "," star_targets?)? ")"
         | "[" star_targets? "]";
    single_target -> NAME | attributeref | subscription | "(" single_target ")";
    #[fork] del_target
        -> NAME | attributeref | subscription | "(" del_target ** ","? ")" | "[" del_target ** ","? "]";
}
