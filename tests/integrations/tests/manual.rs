//! The Markdown pages: their links lead somewhere, and they read the same as files and in rustdoc.
//!
//! rustdoc checks links to items itself, but not the `#section` of a link, so this test does.

use std::fs;
use std::path::{Path, PathBuf};

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

fn read(path: &Path) -> String {
    fs::read_to_string(path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files in and below `folder` with this extension, apart from hidden and built ones.
fn files(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let mut found = Vec::new();
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_string_lossy();
        if path.is_dir() && !name.starts_with('.') && name != "target" {
            found.extend(files(&path, extension));
        } else if path.extension().is_some_and(|found| found == extension) {
            found.push(path);
        }
    }
    found.sort();
    found
}

/// Each line that is not a fence, with the language of the code block that it is in.
fn lines(markdown: &str) -> impl Iterator<Item = (&str, Option<&str>)> {
    let mut language = None;
    markdown.lines().filter_map(move |line| match line.trim_start().strip_prefix("```") {
        Some(opened) => {
            language = if language.is_some() { None } else { Some(opened) };
            None
        }
        None => Some((line, language)),
    })
}

fn prose(markdown: &str) -> impl Iterator<Item = &str> {
    lines(markdown).filter_map(|(line, language)| language.is_none().then_some(line))
}

/// The targets of the links and images.
fn links(markdown: &str) -> Vec<String> {
    let text = prose(markdown).collect::<Vec<_>>().join("\n");
    let outside_code: String = text.split('`').step_by(2).collect();
    outside_code.split("](").skip(1).filter_map(|rest| Some(rest.split_once(')')?.0.to_owned())).collect()
}

/// The anchors that GitHub and rustdoc make of the headings.
fn anchors(markdown: &str) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&character| character.is_alphanumeric() || "-_".contains(character)).collect()
    };
    prose(markdown).filter(|line| line.starts_with('#')).map(anchor).collect()
}

fn leads_somewhere(page: &Path, link: &str) -> bool {
    let (file, section) = link.split_once('#').map_or((link, None), |(file, section)| (file, Some(section)));
    let target = if file.is_empty() { page.to_owned() } else { page.with_file_name(file) };
    target.exists() && section.is_none_or(|section| anchors(&read(&target)).iter().any(|anchor| anchor == section))
}

#[test]
fn dead_links_are_found() {
    assert_eq!(links("[a](b.md) `c[0](d)`\n```rust\ne[1](f)\n```\n![g\nh](i.png)"), ["b.md", "i.png"]);
    let page = root().join("docs/errors.md");
    for live in ["limits.md", "#recovery", "limits.md#of-inputs", "../README.md"] {
        assert!(leads_somewhere(&page, live), "{live}");
    }
    for dead in ["limit.md", "#of-inputs", "limits.md#recovery", "README.md"] {
        assert!(!leads_somewhere(&page, dead), "{dead}");
    }
}

#[test]
fn no_page_has_a_dead_link() {
    let mut dead = Vec::new();
    for page in files(&root(), "md") {
        let local = links(&read(&page)).into_iter().filter(|link| !link.contains("://"));
        dead.extend(local.filter(|link| !leads_somewhere(&page, link)).map(|link| (page.clone(), link)));
    }
    assert_eq!(dead, []);
}

#[test]
fn doc_comments_link_to_sections_that_exist() {
    let mut checked = 0;
    for source in files(&root().join("src"), "rs") {
        for link in links(&read(&source).replace("```", "")) {
            let Some((name, section)) = link.strip_prefix("manual::").and_then(|link| link.split_once('#')) else {
                continue;
            };
            assert!(leads_somewhere(&root().join(format!("docs/{name}.md")), &format!("#{section}")), "{link}");
            checked += 1;
        }
    }
    assert!(checked > 0);
}

#[test]
fn every_page_is_in_rustdoc_and_in_the_readme() {
    let modules = read(&root().join("src/manual/mod.rs"));
    let listed = links(&read(&root().join("README.md")));
    for page in files(&root().join("docs"), "md") {
        let name = page.file_stem().unwrap().to_string_lossy();
        assert!(modules.contains(&format!("    {name}: \"")), "add `{name}` to the pages in src/manual/mod.rs");
        assert!(listed.contains(&format!("docs/{name}.md")), "add `{name}` to the table in README.md");
    }
}

/// rustdoc hides a line that starts with `# `, but a Markdown viewer shows it.
#[test]
fn no_snippet_has_a_hidden_line() {
    for page in files(&root(), "md") {
        for (line, language) in lines(&read(&page)) {
            let is_hidden =
                language.is_some_and(|name| name.starts_with("rust")) && line.trim_start().starts_with("# ");
            assert!(!is_hidden, "{}: `{line}` would show; use `unwrap`, or write out `fn main`", page.display());
        }
    }
}
