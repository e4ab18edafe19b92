//! Builds HTML in which the user's text cannot become markup: only `&'static str` is taken as markup.

use crate::io::text::printable;
use std::fmt::Display;

#[derive(Default)]
pub struct Html(String);

fn escape(text: &str) -> String {
    let lines: Vec<_> = text.split('\n').map(printable).collect();
    lines.join("\n").replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

impl Html {
    pub fn finish(self) -> String {
        self.0
    }

    pub fn markup(&mut self, markup: &'static str) -> &mut Self {
        self.0.push_str(markup);
        self
    }

    pub fn append(&mut self, other: Self) {
        self.0.push_str(&other.0);
    }

    pub fn text(&mut self, text: impl Display) -> &mut Self {
        self.0.push_str(&escape(&text.to_string()));
        self
    }

    /// Adds a drawing. The library escapes its labels.
    pub fn diagram(&mut self, diagram: &railroad::Diagram<impl railroad::Node>) {
        // Inside HTML, namespaces are implied.
        let namespaces = [" xmlns=\"http://www.w3.org/2000/svg\"", " xmlns:xlink=\"http://www.w3.org/1999/xlink\""];
        let svg = namespaces.into_iter().fold(diagram.to_string(), |svg, namespace| svg.replacen(namespace, "", 1));
        self.0.push_str(&svg.replace("<a xlink:href=", "<a href=").replace('\n', ""));
    }

    /// `tag` is a name, and perhaps fixed attributes.
    pub fn element_with(
        &mut self,
        tag: &'static str,
        attributes: &[(&'static str, &dyn Display)],
        content: impl FnOnce(&mut Self),
    ) -> &mut Self {
        self.markup("<").markup(tag);
        for &(name, value) in attributes {
            self.markup(" ").markup(name).markup("=\"").text(value).markup("\"");
        }
        content(self.markup(">"));
        self.markup("</").markup(tag.split(' ').next().unwrap_or(tag)).markup(">")
    }

    pub fn element(&mut self, tag: &'static str, content: impl FnOnce(&mut Self)) -> &mut Self {
        self.element_with(tag, &[], content)
    }

    /// An element that holds only text.
    pub fn leaf(&mut self, tag: &'static str, text: impl Display) -> &mut Self {
        self.element(tag, |html| _ = html.text(text))
    }

    pub fn link(&mut self, anchor: &str, text: impl Display) -> &mut Self {
        self.element_with("a", &[("href", &format_args!("#{anchor}"))], |html| _ = html.text(text))
    }

    /// A sentence in which backquotes mark code.
    pub fn prose(&mut self, sentence: &str) -> &mut Self {
        let parts: Vec<_> = sentence.split('`').collect();
        // An odd backquote belongs to the grammar's own text.
        if parts.len().is_multiple_of(2) {
            return self.text(sentence);
        }
        for (index, part) in parts.into_iter().enumerate() {
            if index % 2 == 0 {
                self.text(part)
            } else {
                self.leaf("code", part)
            };
        }
        self
    }

    pub fn paragraph(&mut self, tag: &'static str, sentence: &str) -> &mut Self {
        self.element(tag, |html| _ = html.prose(sentence))
    }

    /// A table that scrolls by itself, with one row of headings.
    pub fn table(&mut self, headings: &[&'static str], rows: impl FnOnce(&mut Self)) {
        self.element("div class=scroll", |html| {
            html.element("table", |html| {
                html.element("thead", |html| {
                    _ = html.element("tr", |html| headings.iter().for_each(|it| _ = html.leaf("th", it)))
                });
                html.element("tbody", rows);
            });
        });
    }

    pub fn tokens(&mut self, names: &[String]) {
        names.iter().for_each(|name| _ = self.leaf("code class=token", name).markup(" "));
    }
}
