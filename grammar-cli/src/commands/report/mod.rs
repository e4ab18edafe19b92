//! `grammar report`: one HTML page that needs no other file and runs no script.

mod anchors;
mod attributes;
mod diagram;
mod quota;
mod rules;
mod tables;

use crate::analysis::classes::Classes;
use crate::analysis::differences::DIFFERENCES_SHOWN;
use crate::draw::html::Html;
use crate::draw::{THEME, conflicts};
use crate::failure::Outcome;
use crate::io::output::Output;
use crate::io::overwrite;
use crate::load::compiled::CompiledGrammar;
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use anchors::Anchors;
use annotate_snippets::Renderer;
use clap::Args;
use grammar_core::print::{self, RewrittenGrammar};
use grammar_core::select;
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use std::path::{Path, PathBuf};

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n",
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
);

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Write the page to this file instead of standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        self.output.iter().try_for_each(|target| overwrite::refuse(&self.selection.file, target))?;
        let grammar_file = GrammarFile::load(&self.selection)?;
        grammar_file.print_errors();
        if !grammar_file.grammars.is_empty() {
            out.deliver(self.output.as_deref(), &page(&grammar_file))?;
        }
        grammar_file.verdict()
    }
}

fn page(grammar_file: &GrammarFile) -> String {
    // Only the file's own name, so that a page can be passed on without the path to it.
    let file = Path::new(&grammar_file.text.name).file_name().unwrap_or_default().to_string_lossy();
    let mut contents = Html::default();
    let mut main = Html::default();
    for (index, compiled) in grammar_file.grammars.iter().enumerate() {
        let anchors = Anchors::new(compiled, index == 0);
        let mut chapter =
            Chapter { grammar_file, compiled, anchors: &anchors, contents: &mut contents, main: &mut main };
        chapter.heading(&file);
        chapter.sections();
    }
    let mut html = Html::default();
    html.markup(HEAD).markup("<style>\n").markup(THEME).markup(include_str!("style.css")).markup("</style>\n");
    html.leaf("title", format_args!("{file}: grammar report")).markup("</head>\n<body>");
    html.element("nav", |html| html.append(contents)).markup("\n").element("main", |html| html.append(main));
    html.markup("</body></html>\n");
    html.finish()
}

/// The part of the page about one grammar.
struct Chapter<'a> {
    grammar_file: &'a GrammarFile,
    compiled: &'a CompiledGrammar,
    anchors: &'a Anchors,
    contents: &'a mut Html,
    main: &'a mut Html,
}

impl Chapter<'_> {
    fn heading(&mut self, file: &str) {
        let compiled = self.compiled;
        let anchor = self.anchors.of("section", "top");
        self.contents.element("h2", |html| _ = html.link(&anchor, compiled.name()));
        self.main
            .element_with("h1", &[("id", &anchor)], |html| _ = html.markup("Grammar ").leaf("code", compiled.name()));
        self.main.leaf("p class=quiet", format_args!("{file}, line {}: {}", compiled.line, compiled.size_text()));
        if let Some(classes) = Classes::of(compiled) {
            overview(self.main, &classes, compiled.compilation.grammar.options.backend);
        }
    }

    fn section(&mut self, title: &'static str, content: impl FnOnce(&mut Html)) {
        let anchor = self.anchors.of("section", title.to_lowercase().replace(' ', "-"));
        self.contents.element("p", |html| _ = html.link(&anchor, title));
        self.main.markup("\n").element_with("section", &[("id", &anchor)], |html| content(html.leaf("h2", title)));
    }

    fn sections(&mut self) {
        let compiled = self.compiled;
        let anchors = self.anchors;
        let file = &compiled.compilation.file;
        let grammar = &compiled.compilation.grammar;
        self.problems();
        self.section("Rules", |html| rules::rules(html, file, grammar, anchors));
        if rules::declared_tokens(grammar).next().is_some() {
            self.section("Tokens", |html| rules::tokens(html, grammar, anchors));
        }
        if !grammar.levels.is_empty() {
            self.section("Precedence", |html| rules::precedence(html, grammar));
        }
        if compiled.is_well_formed() {
            self.analyses();
        }
        self.contents.element("ul", |html| {
            for definitions in rules::grouped(file) {
                html.element("li", |html| anchors.mention(html, &definitions[0].name.text));
            }
        });
    }

    fn problems(&mut self) {
        let compiled = self.compiled;
        let text = &self.grammar_file.text;
        let explanations = compiled.explanations();
        if !explanations.is_empty() {
            self.section("Conflicts", |html| {
                if compiled.compilation.parser.is_some() {
                    html.paragraph("p", "The grammar's options allow these.");
                }
                explanations
                    .iter()
                    .for_each(|it| conflicts::draw(html, text, &compiled.compilation.grammar, it, "conflict"));
            });
        }
        let forks = compiled.forks();
        if !forks.is_empty() {
            self.section("Forks", |html| {
                html.paragraph(
                    "p",
                    "Here the parser follows each way until only one is left. If both succeed, the preferred one wins.",
                );
                forks.iter().for_each(|it| conflicts::draw(html, text, &compiled.compilation.grammar, it, "fork"));
            });
        }
        let is_drawn = |code: &str| !explanations.is_empty() && code == "conflict";
        let others: Vec<_> = compiled.messages.iter().filter(|message| !is_drawn(message.code)).collect();
        if !others.is_empty() {
            self.section("Errors and warnings", |html| {
                others.iter().for_each(|message| _ = html.leaf("pre", message.render(text, &Renderer::plain())));
            });
        }
    }

    /// The sets, and the tables of both families where the grammar has them: they teach most side by side.
    fn analyses(&mut self) {
        let compiled = self.compiled;
        let anchors = self.anchors;
        let compilation = &compiled.compilation;
        let own = compiled.tables();
        let wants_predictive = own.is_none_or(|own| own.top_down.is_none());
        let spare = compilation
            .lexer
            .as_ref()
            .filter(|_| wants_predictive)
            .and_then(|lexer| select::select(&compilation.grammar, lexer, Some(Backend::Ll1)).ok());
        let predictive: Option<(_, &TopDown)> = match &spare {
            Some(parser) => parser.top_down.as_ref().map(|top_down| (&parser.analysis.grammar, top_down)),
            None => own.and_then(|own| Some((&own.analysis.grammar, own.top_down?))),
        };
        // The subcommands show the grammar's own back end unless they are asked for another.
        let predictive_option = if spare.is_some() { " --parser ll1" } else { "" };
        self.section("Sets", |html| {
            html.paragraph("p", "A rule is nullable if it can match nothing. FIRST has the tokens it can start with, and FOLLOW those that can come after it. `$` is the end of the input.");
            tables::sets(html, &compilation.grammar, &print::written_sets(&compilation.grammar), anchors, "sets");
            if let Some(rows) = predictive.and_then(|(grammar, parser)| RewrittenGrammar::new(grammar, parser).changed_sets()) {
                tables::sets(html.leaf("h3", "After rewriting"), &compilation.grammar, &rows, anchors, &format!("sets{predictive_option}"));
            }
        });
        if let Some((grammar, parser)) = predictive {
            self.section("Predictive table", |html| {
                tables::predictive(
                    html,
                    grammar,
                    &RewrittenGrammar::new(grammar, parser).predictive_rows(),
                    &format!("table{predictive_option}"),
                )
            });
        }
        if let Some(own) = own {
            let grammar = &own.analysis.grammar;
            let is_lalr = matches!(own.backend, Backend::Lalr | Backend::Backtrack);
            let table = tables::LrSection::new(grammar, print::states(grammar, &own.analysis.table), anchors);
            let subcommand = match own.top_down {
                None => "table",
                Some(_) if is_lalr => "table --parser lalr",
                Some(_) => "table --parser lr1",
            };
            self.section(if is_lalr { "LALR table" } else { "LR table" }, |html| table.write(html, subcommand));
        }
    }
}

fn overview(html: &mut Html, classes: &Classes, chosen: Option<Backend>) {
    html.element("div class=classes", |html| {
        for class in &classes.memberships {
            html.element(if class.holds { "div class=yes" } else { "div class=no" }, |html| {
                html.element("b", |html| _ = html.markup(if class.holds { "✓ " } else { "✗ not " }).text(class.name));
                html.paragraph("span", &class.detail);
            });
        }
    });
    let chosen = chosen.map(|backend| format!(" The options choose `{}`.", backend.name())).unwrap_or_default();
    html.paragraph("p", &(classes.auto_sentence() + &chosen));
    if !classes.differences.is_empty() {
        html.paragraph("p", "`lalr` would parse differently from `lr1`:");
        let shown = classes.differences.iter().take(DIFFERENCES_SHOWN);
        html.element("ul", |html| shown.for_each(|it| _ = html.paragraph("li", &it.sentence())));
        if classes.differences.len() > DIFFERENCES_SHOWN {
            html.paragraph("p", &format!("`grammar check --json` lists all {} places.", classes.differences.len()));
        }
    }
}
