//! Random grammars, with random white space and comments between their tokens.

use crate::Folder;
use proc_macro2::{TokenStream, TokenTree};

const BEFORE: &str = "fn  odd( ) {\t\n\t  grammar::grammar! {";
const AFTER: &str = "} }  // The end.";

/// Spaces mark where a gap may go. `~` is a space inside a token.
const LINES: [&str; 9] = [
    r#"# [ label ( "a~name" ) ] # [ mode ( main , text ) ] NAME = r"[a-z]+" ;"#,
    "# [ when ( | text | text . len ( ) > 1 ) ] LONG = r\"a\n~~b\" ;",
    r#"ignore "//" ;"#,
    r#"left "+" "-" '*' < UNARY > "a~rather~long~operator" "another~rather~long~operator" "and~a~third~long~one" "and~yet~one~more~of~them" ;"#,
    "indent A B C ;",
    r#"implied END before "}" ;"#,
    "use a :: { b , c :: d } ;",
    "# [ cfg ( any ( unix , feature = \"x\" ) ) ] use e ;",
    ";",
];
const HEADS: [&str; 5] = [
    "a",
    "pub ( crate ) < b >",
    "# [ inline ] list < T > : Vec < T >",
    "pub c : ( & 'input mut [ u8 ; 1 << 2 ] , Box < dyn Fn ( u8 ) -> u8 + Send > )",
    "r#use : :: std :: ops :: Range < usize >",
];
const SYMBOLS: [&str; 8] = [
    "a",
    "< b >",
    "list < a >",
    "\"/*\"",
    "'x'",
    "\"名前\"i",
    "error",
    "a_name_that_is_long_enough_to_fill_a_line_soon",
];
const ACTIONS: [&str; 5] = [
    "{ }",
    "{ f ( x ) ? }",
    "{ let y = \"two\n~~~lines\" ; y }",
    "{ match x { 0 => 'a' , _ => { loop { } } } }",
    "{~a_function_with_a_long_name(and_an_argument,~and_another_argument,~and_a_third)~}",
];

struct Writer {
    state: u64,
    text: String,
    comments: usize,
    /// One gap in this many is more than a space.
    calm: usize,
}

impl Writer {
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.state >> 33) as usize % bound
    }

    fn write(&mut self, tokens: &str) {
        for token in tokens.split(' ').filter(|token| !token.is_empty()) {
            self.text.push(' ');
            while self.below(self.calm) == 0 {
                let blank =
                    ["\n", "\n\n\n", "\t", "\n      ", "  ", "// N\n", "/* N */", "/* N\n /* */ */"][self.below(8)];
                self.comments += usize::from(blank.contains('N'));
                self.text += &blank.replace('N', &format!("comment{}.", self.comments));
            }
            self.text += &token.replace('~', " ");
        }
    }

    fn one_of(&mut self, choices: &[&str]) {
        let choice = choices[self.below(choices.len())];
        self.write(choice);
    }

    fn alternatives(&mut self, depth: usize) {
        for index in 0..=self.below(4) {
            self.write(if index == 0 { "" } else { "|" });
            if self.below(3) == 0 {
                self.one_of(&SYMBOLS);
                continue;
            }
            self.one_of(&["", "", "", "# [ prec ( UNARY ) ]", "at : @", "///~Docs.~~\n"]);
            for _ in 0..self.below(4) + usize::from(index == 0) {
                self.one_of(&["", "", "", "x :", "mut x @ at :", "# [ same_line ] x :", "! { f ( ) }"]);
                if depth < 3 && self.below(5) == 0 {
                    self.write("(");
                    self.alternatives(depth + 1);
                    self.write(")");
                } else {
                    self.one_of(&SYMBOLS);
                }
                self.one_of(&["", "", "", "?", "*", "+", "** \",\" ?", "* ++ a"]);
            }
            if self.below(2) == 0 {
                self.one_of(&ACTIONS);
            }
        }
    }
}

fn random_file(seed: u64) -> (String, usize) {
    let mut writer = Writer { state: seed, text: BEFORE.to_owned(), comments: 0, calm: [3, 12, 60][seed as usize % 3] };
    writer.one_of(&["", "# ! [ context < 'a > ( x : & 'a u8 ) ] # ! [ state ( n : u8 = 1 + 2 ) ] ;"]);
    let first_line = writer.below(LINES.len());
    for line in LINES.iter().cycle().skip(first_line).take(4) {
        writer.write(line);
        writer.one_of(&HEADS);
        writer.one_of(&["->", "->", "::=", "- >"]);
        writer.alternatives(0);
        writer.write(";");
    }
    (writer.text + AFTER, writer.comments)
}

/// The tokens as rustc's lexer has them, doc comments included.
fn tokens(stream: TokenStream) -> Vec<String> {
    let spelt = |token| match token {
        TokenTree::Group(group) => {
            [vec![format!("{:?}", group.delimiter())], tokens(group.stream()), vec![String::new()]].concat()
        }
        other => vec![other.to_string()],
    };
    stream.into_iter().flat_map(spelt).collect()
}

#[test]
fn tokens_comments_and_outside_bytes_stay_and_a_second_run_changes_nothing() {
    let setting = |name, default| std::env::var(name).map_or(default, |value| value.parse::<u64>().unwrap());
    let seeds = (0..24 * setting("GRAMMAR_TEST_SCALE", 1)).map(|index| index + (setting("GRAMMAR_TEST_SEED", 0) << 32));
    let files: Vec<_> = seeds.map(|seed| (format!("{seed}.rs"), random_file(seed))).collect();
    let folder = files.iter().fold(Folder::new(), |folder, (name, (source, _))| folder.with(name, source));
    let command: Vec<_> = ["fmt"].into_iter().chain(files.iter().map(|(name, _)| name.as_str())).collect();
    let format = || {
        folder.run(&command).ok();
        files.iter().map(|(name, _)| String::from_utf8(folder.read(name)).unwrap()).collect::<Vec<_>>()
    };
    let visible = |text: &str| text.split_whitespace().collect::<String>();
    for ((once, twice), (name, (source, comments))) in format().iter().zip(format()).zip(&files) {
        assert!(*once == twice, "{name} is unstable:\n{once}\n{twice}");
        assert!(once != source && once.starts_with(BEFORE) && once.ends_with(AFTER), "{name}:\n{once}");
        assert_eq!(tokens(once.parse().unwrap()), tokens(source.parse().unwrap()), "{name}");
        assert_eq!(visible(once), visible(source), "{name}");
        assert_eq!(once.matches(" comment").count(), *comments, "{name}");
    }
}
