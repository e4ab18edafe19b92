//! Draws a conflict or a fork: its two readings, side by side.

use super::derivation;
use super::html::Html;
use crate::io::message::Location;
use crate::io::text::Text;
use grammar_core::conflicts::{Explanation, Reading, Verdict};
use grammar_core::model::Grammar;

/// Draws `explanation`, which is a "conflict" or a "fork" as `noun` says.
pub fn draw(html: &mut Html, text: &Text, grammar: &Grammar, explanation: &Explanation, noun: &str) {
    let Explanation { kind, tokens, verdict, readings, places, fix, .. } = explanation;
    let is_fork = noun == "fork";
    html.element(if is_fork { "article class=\"conflict fork\"" } else { "article class=conflict" }, |html| {
        html.paragraph("h3", &format!("{} {noun} on {}", kind.name(), tokens.join(", ")));
        html.paragraph(
            "p",
            match verdict {
                Verdict::Ambiguous if is_fork => "Both ways can succeed: this one input has two derivations.",
                Verdict::CommonPrefix if is_fork => {
                    "These inputs are the same up to the marked token, so the parser follows both ways."
                }
                Verdict::Ambiguous => "The grammar is ambiguous: this one input has two derivations.",
                Verdict::CommonPrefix => {
                    "These inputs are the same up to the marked token. More look-ahead may tell them apart."
                }
                Verdict::MergedContexts => {
                    "These inputs differ before the marked token, in a way that this back end does not remember."
                }
                Verdict::Unknown => "The search for an example ran out of steps.",
            },
        );
        readings.iter().for_each(|readings| side_by_side(html, grammar, readings));
        html.element("ul class=places", |html| {
            for place in places {
                let line = Location::of(place.span, text).map(|place| format!(" {}", place.line_text(text)));
                html.element("li", |html| {
                    _ = html.leaf("code", &place.text).leaf("span class=quiet", line.unwrap_or_default())
                });
            }
        });
        if let Some(fix) = fix {
            html.element("div class=fix", |html| {
                html.element("p", |html| _ = html.leaf("b", "Fix: ").prose(&fix.advice));
                if !fix.lines.is_empty() {
                    html.leaf("pre", fix.lines.join("\n"));
                }
                if let Some(lost) = &fix.loses {
                    html.element("p", |html| _ = html.text("That makes this a syntax error: ").leaf("code", lost));
                }
            });
        }
    });
}

fn side_by_side(html: &mut Html, grammar: &Grammar, readings: &[Reading; 2]) {
    let last_row = readings.iter().map(|reading| derivation::depth(&reading.derivation)).max().unwrap_or(0);
    let is_rule = |symbol: &str| grammar.rules.iter().any(|rule| rule.name == symbol);
    html.element("div class=readings", |html| {
        for reading in readings {
            html.element("figure", |html| {
                html.paragraph("figcaption", &reading.choice);
                derivation::draw(html, &reading.derivation, last_row, &is_rule);
                html.element("p class=example", |html| {
                    _ = html.leaf("span class=quiet", "input ").leaf("code", &reading.example)
                });
            });
        }
    });
}
