//! `grammar fmt`: its style, and its care for the file.

mod random;

use crate::{CALCULATOR, Folder, assert_has};

const UNTIDY: &str = "// é\nfn f() {  grammar!{a->\"x\"/* é */;b->a}  }\n";
const TIDY: &str = "// é\nfn f() {  grammar!{\n    a -> \"x\" /* é */;\n    b -> a\n}  }\n";

impl Folder {
    fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.0.join(name)).unwrap()
    }
}

#[track_caller]
fn formatted(source: impl AsRef<[u8]>) -> Vec<u8> {
    let folder = Folder::new().with("g", source);
    folder.run(&["fmt", "g"]).ok();
    folder.run(&["fmt", "--check", "g"]).ok();
    folder.read("g")
}

#[track_caller]
fn check(source: &str, expected: &str) {
    assert_eq!(String::from_utf8(formatted(source)).unwrap(), expected);
}

#[test]
fn it_writes_the_style_of_the_manual() {
    check(CALCULATOR, CALCULATOR);
    check(include_str!("untidy.txt"), include_str!("tidy.txt"));
}

#[test]
fn a_bare_grammar_starts_at_the_margin() {
    check("\n  // Sums.\n  use a :: b; e->e \"+\" t|\nt ;", "// Sums.\nuse a::b;\n\ne\n    -> e \"+\" t\n     | t;\n");
}

#[test]
fn the_encoding_and_the_line_ends_stay() {
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect();
    type Encoding<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encoding; 6] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{}\x1a", text.replace('\n', "\r\n")).into(),
        &|text| text.replace('\n', "\r").into(),
        &|text| text.chars().map(|character| character as u8).chain("// \u{fffd}".bytes()).collect(),
        &|text| utf16(&format!("\u{feff}{text}")),
        &|text| format!("#!/usr/bin/env run\n{text}").into(),
    ];
    for encode in encodings {
        assert_eq!(formatted(encode(UNTIDY)), encode(TIDY));
    }
}

#[test]
fn check_only_reports() {
    let folder = Folder::new().with("a.rs", UNTIDY).with("b.rs", TIDY);
    let run = folder.run(&["fmt", "--check", "a.rs", "b.rs"]);
    assert_eq!((run.status, &*run.out, &*run.err), (Some(1), "a.rs:2: not formatted\n", ""));
    assert_eq!(folder.read("a.rs"), UNTIDY.as_bytes());
}

#[test]
fn a_file_that_cannot_be_read_is_left_and_the_others_are_done() {
    let faulty = [("open.rs", format!("{UNTIDY} (")), ("slip.rs", format!("{UNTIDY} grammar! {{ a->b c->d; }}"))];
    let folder =
        faulty.iter().fold(Folder::new().with("good.rs", UNTIDY), |folder, (name, text)| folder.with(name, text));
    assert_has(
        &folder.run(&["fmt", "open.rs", "slip.rs"]).fails(1),
        &["open.rs:3:2", "never closed", "a second arrow"],
    );
    assert_has(&folder.run(&["fmt", "missing.rs", "open.rs", "good.rs"]).fails(2), &["cannot read missing.rs"]);
    faulty.iter().for_each(|(name, text)| assert_eq!(folder.read(name), text.as_bytes()));
    assert_eq!(folder.read("good.rs"), TIDY.as_bytes());
    assert_eq!(std::fs::read_dir(&folder.0).unwrap().count(), 3);
}

#[test]
fn rust_without_a_whole_grammar_is_left_alone() {
    for source in
        ["fn  main( ) {}", "other!{ a->b }", "//! Nothing.\n\n\n", "macro_rules! m { ($x:tt) => { grammar!{a->$x} } }"]
    {
        let folder = Folder::new().with("a.rs", source);
        folder.run(&["fmt", "a.rs"]).ok();
        assert_eq!(folder.read("a.rs"), source.as_bytes());
    }
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::new().with("g", UNTIDY);
    let output = folder.command(&["fmt", "-"]).stdin(std::fs::File::open(folder.0.join("g")).unwrap()).output();
    assert_eq!(crate::Run::from(output.unwrap()).ok(), TIDY);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_stay() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = Folder::new().with("real.rs", UNTIDY).with("locked.rs", UNTIDY);
    for (name, mode) in [("real.rs", 0o750), ("locked.rs", 0o444)] {
        std::fs::set_permissions(folder.0.join(name), PermissionsExt::from_mode(mode)).unwrap();
    }
    symlink("real.rs", folder.0.join("link.rs")).unwrap();
    assert_has(&folder.run(&["fmt", "link.rs", "locked.rs"]).fails(2), &["cannot write locked.rs: it is read-only"]);
    assert!(folder.0.join("link.rs").is_symlink());
    assert_eq!(folder.0.join("real.rs").metadata().unwrap().permissions().mode() & 0o777, 0o750);
    assert_eq!([folder.read("real.rs"), folder.read("locked.rs")], [TIDY.as_bytes(), UNTIDY.as_bytes()]);
}
