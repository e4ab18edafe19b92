//! Finds where a line of preprocessed text came from.
//!
//! The marker `# 12 "stdio.h"`, or `#line 12 "stdio.h"`, says that the next line is line 12 of that file.

struct Marker<'a> {
    /// The number of the line after the marker, in the preprocessed text.
    next_line: usize,
    /// The number of that line in `file`.
    original_line: usize,
    /// A marker that names no file keeps that of the one before.
    file: Option<&'a str>,
}

/// The markers of one text, in order.
pub struct LineMarkers<'a>(Vec<Marker<'a>>);

impl<'a> LineMarkers<'a> {
    pub fn find(text: &'a str) -> Self {
        let mut markers: Vec<Marker> = Vec::new();
        for (line, next_line) in text.lines().zip(2..) {
            if let Some((original_line, file)) = read_marker(line) {
                let file = file.or(markers.last().and_then(|last| last.file));
                markers.push(Marker { next_line, original_line, file });
            }
        }
        Self(markers)
    }

    /// The origin of a line as `FILE:LINE`, if a marker comes before it.
    pub fn origin(&self, line: usize) -> Option<String> {
        let marker = self.0[..self.0.partition_point(|marker| marker.next_line <= line)].last()?;
        let number = marker.original_line.saturating_add(line - marker.next_line);
        Some(match marker.file {
            Some(file) => format!("{}:{number}", file.replace(char::is_control, "\u{FFFD}")),
            None => format!("line {number}"),
        })
    }
}

fn read_marker(line: &str) -> Option<(usize, Option<&str>)> {
    let directive = line.trim_start().strip_prefix('#')?.trim_start();
    let arguments = directive.strip_prefix("line").unwrap_or(directive);
    let number = arguments.split_whitespace().next()?.parse().ok()?;
    let file = arguments.split_once('"').and_then(|(_, rest)| rest.rsplit_once('"')).map(|(file, _)| file);
    Some((number, file))
}
