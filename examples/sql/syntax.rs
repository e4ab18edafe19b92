//! A subset of SQLite's language. The grammar has no types or actions: it is parsed into a tree.
//!
//! Not covered: window frames, triggers, virtual tables, `ALTER`, `PRAGMA` and the other administrative statements.

grammar::grammar! {
    #[label("a name")]
    NAME = r#"[A-Za-z_[^\x00-\x7F]][0-9A-Za-z_$[^\x00-\x7F]]*|"([^"]|"")*"|`([^`]|``)*`|\[[^\]]*\]"#;
    #[label("a string")]
    STRING = r"'([^']|'')*'";
    #[label("a blob")]
    BLOB = r"[xX]'([0-9A-Fa-f]{2})*'";
    #[label("a number")]
    NUMBER = r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?|0[xX][0-9A-Fa-f]+";
    #[label("a parameter")]
    PARAMETER = r"\?[0-9]*|[:@$][0-9A-Za-z_]+";
    ignore r"--.*";
    ignore r"/\*([^*]|\*+[^*/])*\*+/";

    // These words are keywords only where the grammar can take them, so a column can be called `key` or `end`.
    #[soft] ABORT = "ABORT"i;
    #[soft] ACTION = "ACTION"i;
    #[soft] ALWAYS = "ALWAYS"i;
    #[soft] ASC = "ASC"i;
    #[soft] BEGIN = "BEGIN"i;
    #[soft] BY = "BY"i;
    #[soft] CASCADE = "CASCADE"i;
    #[soft] CAST = "CAST"i;
    #[soft] CONFLICT = "CONFLICT"i;
    #[soft] CROSS = "CROSS"i;
    #[soft] DESC = "DESC"i;
    #[soft] DO = "DO"i;
    #[soft] END = "END"i;
    #[soft] FAIL = "FAIL"i;
    #[soft] FILTER = "FILTER"i;
    #[soft] FIRST = "FIRST"i;
    #[soft] FULL = "FULL"i;
    #[soft] GENERATED = "GENERATED"i;
    #[soft] GLOB = "GLOB"i;
    #[soft] IF = "IF"i;
    #[soft] IGNORE = "IGNORE"i;
    #[soft] INNER = "INNER"i;
    #[soft] KEY = "KEY"i;
    #[soft] LAST = "LAST"i;
    #[soft] LEFT = "LEFT"i;
    #[soft] LIKE = "LIKE"i;
    #[soft] MATCH = "MATCH"i;
    #[soft] NATURAL = "NATURAL"i;
    #[soft] NO = "NO"i;
    #[soft] NULLS = "NULLS"i;
    #[soft] OFFSET = "OFFSET"i;
    #[soft] OUTER = "OUTER"i;
    #[soft] OVER = "OVER"i;
    #[soft] PARTITION = "PARTITION"i;
    #[soft] RECURSIVE = "RECURSIVE"i;
    #[soft] REGEXP = "REGEXP"i;
    #[soft] REPLACE = "REPLACE"i;
    #[soft] RESTRICT = "RESTRICT"i;
    #[soft] RIGHT = "RIGHT"i;
    #[soft] ROLLBACK = "ROLLBACK"i;
    #[soft] ROWID = "ROWID"i;
    #[soft] STORED = "STORED"i;
    #[soft] STRICT = "STRICT"i;
    #[soft] TEMP = "TEMP"i;
    #[soft] TEMPORARY = "TEMPORARY"i;
    #[soft] VIEW = "VIEW"i;
    #[soft] VIRTUAL = "VIRTUAL"i;
    #[soft] WITH = "WITH"i;
    #[soft] WITHOUT = "WITHOUT"i;

    // After a join, `ON` starts its condition and never an `ON CONFLICT`.
    right "ON"i;

    left "OR"i;
    left "AND"i;
    precedence "NOT"i;
    #[label("an operator")] left "<" "<=" ">" ">=";
    #[label("an operator")] left "&" "|" "<<" ">>";
    #[label("an operator")] left "+" "-";
    #[label("an operator")] left "*" "/" "%";
    #[label("an operator")] left "||" "->" "->>";
    left "COLLATE"i;
    precedence SIGN;

    pub script -> statement? (";" statement?)*;

    #[label("a statement")]
    statement
        -> with? (select | insert | update | delete)
         | create_table | create_index | create_view | drop | transaction;

    parenthesized<T> -> "(" T ++ "," ")";
    table_name -> (NAME ".")? NAME;
    local_table -> NAME;
    alias -> "AS"i? (NAME | STRING);

    // Queries

    query -> with? select;
    with -> WITH RECURSIVE? common_table ++ ",";
    common_table -> NAME parenthesized<NAME>? "AS"i "(" query ")";

    select -> select_core (compound select | order_by? limit?) | values (compound select)?;
    select_core -> "SELECT"i ("DISTINCT"i | "ALL"i)? result ++ "," from? where? group_by? ("HAVING"i expr)?;
    values -> "VALUES"i parenthesized<expr> ++ ",";
    compound -> "UNION"i "ALL"i? | "INTERSECT"i | "EXCEPT"i;
    result -> "*" | NAME "." "*" | expr alias?;
    where -> "WHERE"i expr;
    group_by -> "GROUP"i BY expr ++ ",";
    order_by -> "ORDER"i BY ordering ++ ",";
    ordering -> expr (ASC | DESC)? (NULLS (FIRST | LAST))?;
    limit -> "LIMIT"i expr ((OFFSET | ",") expr)?;

    from -> "FROM"i source join*;
    source -> (table_name | NAME "(" expr ** "," ")" | "(" query ")" | "(" source join* ")") alias?;
    join -> #[prec("ON"i)] join_operator source ("ON"i expr | "USING"i parenthesized<NAME>)?;
    join_operator -> "," | NATURAL? ((LEFT | RIGHT | FULL) OUTER? | INNER | CROSS)? "JOIN"i;

    // Changes

    insert
        -> ("INSERT"i ("OR"i resolution)? | REPLACE) "INTO"i target parenthesized<NAME>?
           (query upsert* | "DEFAULT"i "VALUES"i) returning?;
    upsert -> "ON"i CONFLICT (parenthesized<ordering> where?)? DO ("NOTHING"i | "UPDATE"i set where?);
    update -> "UPDATE"i ("OR"i resolution)? target set from? where? returning?;
    delete -> "DELETE"i "FROM"i target where? returning?;

    target -> table_name ("AS"i NAME)?;
    set -> "SET"i ((NAME | parenthesized<NAME>) "=" expr) ++ ",";
    returning -> "RETURNING"i result ++ ",";
    resolution -> ABORT | FAIL | IGNORE | REPLACE | ROLLBACK;
    transaction -> (BEGIN | "COMMIT"i | END | ROLLBACK) "TRANSACTION"i?;

    // Definitions

    create_table
        -> "CREATE"i temporary? "TABLE"i new_name
           ("(" column ("," column)* ("," table_constraint)* ")" (STRICT | WITHOUT ROWID) ** "," | "AS"i query);
    create_index -> "CREATE"i "UNIQUE"i? "INDEX"i new_name "ON"i local_table parenthesized<ordering> where?;
    create_view -> "CREATE"i temporary? VIEW new_name parenthesized<NAME>? "AS"i query;
    drop -> "DROP"i ("TABLE"i | "INDEX"i | VIEW) (IF "EXISTS"i)? table_name;

    temporary -> TEMP | TEMPORARY;
    new_name -> (IF "NOT"i "EXISTS"i)? table_name;
    column -> NAME type? (("CONSTRAINT"i NAME)? column_constraint)*;
    type -> NAME+ ("(" signed_number ("," signed_number)? ")")?;
    signed_number -> ("+" | "-")? NUMBER;

    column_constraint
        -> "PRIMARY"i KEY (ASC | DESC)? on_conflict? "AUTOINCREMENT"i?
         | ("NOT"i? "NULL"i | "UNIQUE"i) on_conflict?
         | "CHECK"i "(" expr ")"
         | "DEFAULT"i (signed_number | STRING | BLOB | "NULL"i | NAME | "(" expr ")")
         | "COLLATE"i NAME
         | (GENERATED ALWAYS)? "AS"i "(" expr ")" (STORED | VIRTUAL)?
         | references;
    table_constraint
        -> ("CONSTRAINT"i NAME)?
           ( ("PRIMARY"i KEY | "UNIQUE"i) parenthesized<ordering> on_conflict?
           | "CHECK"i "(" expr ")"
           | "FOREIGN"i KEY parenthesized<NAME> references );
    on_conflict -> "ON"i CONFLICT resolution;
    references -> "REFERENCES"i local_table parenthesized<NAME>? ("ON"i ("DELETE"i | "UPDATE"i) reaction)*;
    reaction -> "SET"i ("NULL"i | "DEFAULT"i) | CASCADE | RESTRICT | NO ACTION;

    // Expressions. `test` is a level of its own, since `BETWEEN … AND` and `IS NOT` reuse the words of `expr`.

    #[label("an expression")]
    expr -> expr ("OR"i | "AND"i) expr | "NOT"i expr | test;

    test
        -> test ("=" | "==" | "!=" | "<>" | "IS"i "NOT"i? ("DISTINCT"i "FROM"i)?) value
         | test "NOT"i? (LIKE | GLOB | REGEXP | MATCH) value ("ESCAPE"i value)?
         | test "NOT"i? "BETWEEN"i value "AND"i value
         | test "NOT"i? "IN"i ("(" (query | expr ** ",") ")" | table_name)
         | test ("ISNULL"i | "NOTNULL"i | "NOT"i "NULL"i)
         | value;

    #[label("an expression")]
    value
        -> value ("<" | "<=" | ">" | ">=" | "&" | "|" | "<<" | ">>") value
         | value ("+" | "-" | "*" | "/" | "%" | "||" | "->" | "->>") value
         | value "COLLATE"i NAME
         | #[prec(SIGN)] ("+" | "-" | "~") value
         | NUMBER | STRING | BLOB | PARAMETER | "NULL"i
         | NAME ("." NAME ("." NAME)?)?
         | NAME "(" ("*" | "DISTINCT"i? expr ** ",") ")" (FILTER "(" where ")")? (OVER window)?
         | CAST "(" expr "AS"i type ")"
         | "CASE"i expr? ("WHEN"i expr "THEN"i expr)+ ("ELSE"i expr)? END
         | "EXISTS"i? "(" query ")"
         | "(" expr ++ "," ")";
    window -> "(" (PARTITION BY expr ++ ",")? order_by? ")";
}
