//! Adapts a Markdown page of the manual to rustdoc, so that one text serves both.
//!
//! The pages link to one another by file name, and such a link would be dead in rustdoc. There, each page is a module
//! of `grammar::manual`, so `[recovery](errors.md#recovery)` becomes `[recovery](crate::manual::errors#recovery)`.
//! rustdoc copies no other files: a link to one keeps only its text, and an image is left out.

/// The text of `docs/NAME.md`, in the package that is being documented.
pub fn page(name: &str) -> Result<String, String> {
    let package = std::env::var("CARGO_MANIFEST_DIR").map_err(|error| format!("CARGO_MANIFEST_DIR: {error}"))?;
    let path = format!("{package}/docs/{name}.md");
    std::fs::read_to_string(&path).map(|markdown| for_rustdoc(&markdown)).map_err(|error| format!("{path}: {error}"))
}

fn for_rustdoc(markdown: &str) -> String {
    let mut adapted = String::new();
    let mut rest = markdown;
    while let Some(at) = rest.find(['`', ']']) {
        adapted.push_str(&rest[..at]);
        rest = &rest[at..];
        let link = rest.strip_prefix("](").and_then(|link| link.split_once(')'));
        if let (Some((target, after)), Some(opener)) = (link, adapted.rfind('[')) {
            close_link(&mut adapted, opener, target);
            rest = after;
        } else {
            let (unchanged, after) = rest.split_at(code_length(rest).unwrap_or(1));
            adapted.push_str(unchanged);
            rest = after;
        }
    }
    adapted + rest
}

/// The length of the code span or fenced block that `text` starts with.
fn code_length(text: &str) -> Option<usize> {
    let (fence, code) = text.split_at(text.find(|character| character != '`').filter(|&ticks| ticks > 0)?);
    Some(code.find(fence)? + 2 * fence.len())
}

/// Ends the link whose text `adapted` ends with, from the `[` at `opener` on.
fn close_link(adapted: &mut String, opener: usize, target: &str) {
    let page = target.split_once(".md").filter(|(name, _)| !name.contains('/'));
    if adapted[..opener].ends_with('!') {
        adapted.truncate(opener - 1);
    } else if let Some((name, section)) = page {
        adapted.push_str(&format!("](crate::manual::{name}{section})"));
    } else if target.starts_with('#') || target.contains("://") {
        adapted.push_str(&format!("]({target})"));
    } else {
        adapted.remove(opener);
    }
}

#[cfg(test)]
mod tests {
    use super::for_rustdoc;

    #[test]
    fn a_link_to_a_page_leads_to_its_module() {
        assert_eq!(
            for_rustdoc("[a](errors.md), [`b`](x.md#y)"),
            "[a](crate::manual::errors), [`b`](crate::manual::x#y)"
        );
    }

    #[test]
    fn other_files_are_not_linked() {
        assert_eq!(for_rustdoc("see [`benches/`](../benches/README.md).![A page](report.png)"), "see `benches/`.");
    }

    #[test]
    fn code_and_other_links_are_kept() {
        let markdown = "[a](#b) [c](https://d.org/e.md) `f[0](x)` ``[`](y)`` g]\n```rust\nh[1](`z`)\n```\n";
        assert_eq!(for_rustdoc(markdown), markdown);
    }
}
