//! `report`.

use crate::{AMBIGUOUS, CALCULATOR, TEXTBOOK, assert_has, run};

/// The values of every attribute that `start` opens.
fn values<'a>(page: &'a str, start: &str) -> Vec<&'a str> {
    page.split(start).skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn the_page_is_whole_and_every_link_leads_somewhere() {
    let page = run("report", format!("{CALCULATOR}\ngrammar! {{ {TEXTBOOK} }}"), &[]).ok();
    assert_has(
        &page,
        &["<h2>Sets</h2>", "<h2>Predictive table</h2>", "ACTION", "GOTO", "href=\"#token-INT\"", "href=\"#g2-rule-F\""],
    );
    assert_eq!(page.matches("Railroad diagram of").count(), 4);
    let mut ids = values(&page, " id=\"");
    for link in values(&page, "href=\"") {
        assert!(ids.contains(&link.strip_prefix('#').unwrap()), "{link}");
    }
    ids.sort_unstable();
    assert!(ids.windows(2).all(|pair| pair[0] != pair[1]));
    assert!(!page.contains("<script") && !page.contains("http:") && !page.contains("src="));
}

#[test]
fn a_conflict_is_drawn_both_ways() {
    let found = run("report", AMBIGUOUS, &[]);
    assert_eq!(found.status, Some(1));
    let mut trees = values(&found.out, "aria-label=\"(");
    trees.sort_unstable();
    assert_eq!(trees, ["e (e e &quot;+&quot; e) &quot;+&quot; e)", "e e &quot;+&quot; (e e &quot;+&quot; e))"]);
    let allowed = run("report", format!("#![conflicts(shift_reduce = 1)] {AMBIGUOUS}"), &[]).ok();
    assert_eq!(allowed.matches("<svg class=derivation").count(), 2);
}

#[test]
fn grammar_text_stays_text() {
    let tokens = r#"#[label("<blink>")] TAG = r"<blink x='`'>"; UNUSED = "</style><blink>";"#;
    for rules in
        [r#"e -> e "</script><blink>" e | TAG;"#, r#"left "<blink>"; e -> e "<blink>" e | TAG "</script><blink>";"#]
    {
        let page = run("report", format!("{tokens} {rules}"), &[]).out;
        assert_has(&page, &["&lt;/script&gt;&lt;blink&gt;"]);
        assert!(!page.contains("<blink") && !page.contains("</script"), "{page}");
    }
}

#[test]
fn attributes_that_steer_the_parser_are_shown() {
    let source = r#"
        #![ambiguity(first)]
        NAME = r"[a-z]+"; #[fork] MATCH = "match"; #[switch(text)] QUOTE = "'"; #[mode(text)] TEXT = r".+";
        implied END after NAME; implied EOF at_end;
        left "<blink>";
        s -> #[prefer(2)] e END | #[fork] MATCH #[same_line] ("a" | "b") | #[prec("<blink>")] QUOTE #[lazy] TEXT+ EOF;
        #[operators] e -> #[right] e "^" e | NAME;
    "#;
    let page = run("report", source, &[]).ok();
    assert_has(&page, &["badge>#[operators]<", "also tried as the next best token", "switches to mode text"]);
    assert_has(&page, &["implied by a line end after NAME", "at the end of the input"]);
    // Once in the diagram, and once in the text.
    for attribute in ["#[prefer(2)]", "#[fork]", "#[right]", "#[same_line]", "#[lazy]", "#[prec("] {
        assert!(page.matches(attribute).count() >= 2, "{attribute}");
    }
    assert!(!page.contains("<blink"));
}

/// `count` rules in which `#` is the rule's number and `@` the next one's, and a last rule.
fn chain(count: usize, rule: &str) -> String {
    let link = |index: usize| rule.replace('#', &index.to_string()).replace('@', &(index + 1).to_string());
    (0..count).map(link).collect::<String>() + &format!("r{count} -> \"x\";")
}

#[test]
fn long_sets_are_cut_and_counted() {
    let page = run("report", chain(500, r#"r# -> r@ | "k#";"#), &[]).ok();
    assert_has(&page, &["<code>grammar sets</code> prints them whole", "<code>grammar table</code> prints them whole"]);
    let first = page.split("r0</a></th><td>no</td><td>").nth(1).unwrap().split("</td>").next().unwrap();
    let shown = first.matches("<code").count();
    assert_has(first, &[&format!("… {} more", 501 - shown)]);
    assert!(page.matches("<code class=token>").count() <= 100_000);
    assert!(!run("report", CALCULATOR, &[]).ok().contains('…'));
}

#[test]
fn long_prefixes_and_items_keep_what_is_next_to_the_dot() {
    for source in [chain(1000, r#"r# -> "(" r@ ")";"#), format!("s -> {};", r#""(" "#.repeat(900))] {
        let page = run("report", source, &[]).ok();
        assert_has(&page, &["<code>… &quot;(&quot;", "<code>grammar table --parser lr1</code> prints them whole"]);
        assert!(page.matches("&quot;(&quot;").count() < 310_000);
    }
}

#[test]
fn a_fork_is_drawn_both_ways() {
    let page = run("report", r#"#[fork] p -> "a" p "a" | "b";  p -> "a" "b" "a" "c";"#, &[]).ok();
    assert_has(&page, &["<h2>Forks</h2>", "shift/reduce fork on"]);
    assert_eq!(page.matches("class=derivation").count(), 2);
    assert!(!page.contains("<h2>Conflicts</h2>"));
}
