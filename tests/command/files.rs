//! Files as people save them.

use crate::{CALCULATOR, Folder, assert_has, run};

/// `text` in every form that must mean the same. It has the word `cafe` in a comment.
fn forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let (before, after) = text.split_once("cafe").unwrap();
    vec![
        ("byte-order mark", marked.clone().into()),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("no final line end", text.trim_end().into()),
        ("UTF-16 LE", marked.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-16 BE", marked.encode_utf16().flat_map(u16::to_be_bytes).collect()),
        ("UTF-16 without a mark", text.encode_utf16().flat_map(u16::to_le_bytes).collect()),
        ("UTF-32", marked.chars().flat_map(|it| u32::from(it).to_le_bytes()).collect()),
        ("Latin-1", [before.as_bytes(), b"caf\xe9", after.as_bytes()].concat()),
    ]
}

#[test]
fn every_form_of_a_grammar_gives_the_same_result() {
    let rust = CALCULATOR.replace("    pub expr", "    /// cafe\n    pub expr");
    let faulty = rust.replace("n:INT", "n:INTEGER");
    for (command, source) in
        [("check", &*rust), ("check", &faulty), ("report", &rust), ("import", "/* cafe */\n%%\ns: 'a' | s 'b';\n")]
    {
        let clean = run(command, source, &[]);
        for (form, bytes) in forms(source).into_iter().chain([("CR", source.replace('\n', "\r").into())]) {
            assert_eq!(run(command, bytes, &[]), clean, "{command}, {form}");
        }
    }
}

#[test]
fn every_form_of_an_input_gives_the_same_tree() {
    for (form, bytes) in forms("1 + # cafe\n2\n") {
        let tree = Folder::new().with("g", CALCULATOR).with("in", bytes).run(&["parse", "g", "in", "--sexp"]).ok();
        assert_eq!(tree, "(expr (expr \"1\") \"+\" (expr \"2\"))\n", "{form}");
    }
}

#[test]
fn a_byte_that_would_need_a_guess_is_named() {
    assert_has(&run("check", b"\ns -> \"caf\xe9\";", &[]).fails(1), &["g:2:10", "0xE9", "UTF-8"]);
    assert_has(&run("check", b"caf\xe9 -> \"a\";", &[]).fails(1), &["g:1:4", "0xE9"]);
    assert_has(&run("import", b"%%\ns: '\xe9';", &[]).fails(1), &["g:2:5", "0xE9"]);
    assert_has(&run("check", b"\xff\xfes\0 ", &[]).fails(1), &["UTF-16", "cut short"]);
    for grammar in [r#"s -> r"\S+";"#, r#"s -> "café";"#] {
        let folder = Folder::new().with("g", grammar).with("in", b"caf\xe9");
        assert_has(&folder.run(&["parse", "g", "in"]).fails(1), &["in:1:4", "0xE9"]);
    }
}

#[test]
fn check_warns_of_a_rust_file_that_rustc_would_refuse() {
    let found = Folder::new().with("g.rs", b"// caf\xe9\ngrammar! { s -> \"a\" }").run(&["check", "g.rs"]);
    assert_has(&found.err, &["rustc reads only UTF-8"]);
    found.ok();
}

#[test]
fn parse_warns_of_lone_carriage_returns() {
    assert_has(&run("parse", CALCULATOR, &["--text", "1 # one\r+ 2"]).err, &["CR alone"]);
}

#[test]
fn the_input_file_is_never_written_over() {
    for (command, source) in [("report", CALCULATOR), ("import", "%%\ns: 'a';\n")] {
        let folder = Folder::new().with("g", source).with("copy", source);
        let file = folder.0.join("g");
        let mut names = vec!["g", "./g", file.to_str().unwrap()];
        #[cfg(unix)]
        {
            std::os::unix::fs::symlink("g", folder.0.join("soft")).unwrap();
            std::fs::hard_link(&file, folder.0.join("hard")).unwrap();
            names.extend(["soft", "hard"]);
            let redirected =
                folder.command(&[command, "-", "-o", "g"]).stdin(std::fs::File::open(&file).unwrap()).output();
            assert_eq!(redirected.unwrap().status.code(), Some(2));
        }
        for name in names {
            assert_has(&folder.run(&[command, "g", "--output", name]).fails(2), &[name, "is the input file"]);
        }
        assert_eq!(std::fs::read_to_string(&file).unwrap(), source);
        folder.run(&[command, "g", "--output", "copy"]).ok();
    }
    let folder = Folder::new().with("002.txt", CALCULATOR);
    assert_has(&folder.run(&["generate", "002.txt", "--output", "."]).fails(2), &["002.txt is the input file"]);
    assert_eq!(std::fs::read_to_string(folder.0.join("002.txt")).unwrap(), CALCULATOR);
}
