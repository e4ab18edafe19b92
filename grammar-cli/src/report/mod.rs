//! `grammar report`: one HTML page that needs no other file and runs no script.

mod conflicts;
mod derivation;
mod diagram;
mod html;
mod quota;
mod rules;
mod tables;

use crate::arguments::Report;
use crate::check::{self, classes::Classes, differences::DIFFERENCES_SHOWN};
use crate::failure::Outcome;
use crate::output::Output;
use crate::project::{Project, Unit};
use crate::{overwrite, views};
use annotate_snippets::Renderer;
use grammar_core::select;
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use html::Html;
use std::collections::HashSet;
use std::fmt::Display;
use std::path::Path;

const HEAD: &str = concat!(
    "<!DOCTYPE html>\n<html lang=en><head><meta charset=utf-8>\n",
    "<meta name=viewport content=\"width=device-width, initial-scale=1\">\n",
    "<meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'\">\n",
    "<style>\n",
    include_str!("style.css"),
    "</style>\n",
);

pub fn run(arguments: &Report, out: &mut Output) -> Outcome {
    arguments.output.iter().try_for_each(|target| overwrite::refuse(&arguments.selection.file, target))?;
    let project = Project::load(&arguments.selection)?;
    project.print_errors();
    if !project.units.is_empty() {
        out.deliver(arguments.output.as_deref(), &page(&project))?;
    }
    project.verdict()
}

/// The link targets of one grammar.
struct Anchors {
    /// Keeps the grammars of one page apart.
    prefix: String,
    rules: HashSet<String>,
    tokens: HashSet<String>,
}

impl Anchors {
    fn new(unit: &Unit, is_first: bool) -> Self {
        let tokens = unit.compilation.grammar.tokens.iter().filter_map(|token| Some(token.name.as_ref()?.text.clone()));
        Self {
            prefix: if is_first { String::new() } else { format!("g{}-", unit.number) },
            rules: unit.compilation.file.rules.iter().map(|rule| rule.name.text.clone()).collect(),
            tokens: tokens.collect(),
        }
    }

    fn of(&self, kind: &str, name: impl Display) -> String {
        format!("{}{kind}-{name}", self.prefix)
    }

    fn rule(&self, name: &str) -> Option<String> {
        self.rules.contains(name).then(|| self.of("rule", name))
    }

    fn token(&self, name: &str) -> Option<String> {
        self.tokens.contains(name).then(|| self.of("token", name))
    }

    /// Writes a rule's name, as a link if it has a diagram.
    fn mention(&self, html: &mut Html, rule: &str) {
        match self.rule(rule.split('<').next().unwrap_or(rule)) {
            Some(anchor) => html.link(&anchor, rule),
            None => html.text(rule),
        };
    }
}

fn page(project: &Project) -> String {
    // Only the file's own name, so that a page can be passed on without the path to it.
    let file = Path::new(&project.text.name).file_name().unwrap_or_default().to_string_lossy();
    let mut contents = Html::default();
    let mut main = Html::default();
    for (index, unit) in project.units.iter().enumerate() {
        let anchors = Anchors::new(unit, index == 0);
        let mut chapter = Chapter { project, unit, anchors: &anchors, contents: &mut contents, main: &mut main };
        chapter.heading(&file);
        chapter.sections();
    }
    let mut html = Html::default();
    html.markup(HEAD).leaf("title", format_args!("{file}: grammar report")).markup("</head>\n<body>");
    html.element("nav", |html| html.append(contents)).markup("\n").element("main", |html| html.append(main));
    html.markup("</body></html>\n");
    html.finish()
}

/// The part of the page about one grammar.
struct Chapter<'a> {
    project: &'a Project,
    unit: &'a Unit,
    anchors: &'a Anchors,
    contents: &'a mut Html,
    main: &'a mut Html,
}

impl Chapter<'_> {
    fn heading(&mut self, file: &str) {
        let unit = self.unit;
        let anchor = self.anchors.of("section", "top");
        self.contents.element("h2", |html| _ = html.link(&anchor, unit.name()));
        self.main.element_with("h1", &[("id", &anchor)], |html| _ = html.markup("Grammar ").leaf("code", unit.name()));
        self.main.leaf("p class=quiet", format_args!("{file}, line {}: {}", unit.line, check::size(unit)));
        if let Some(classes) = check::classes(unit) {
            overview(self.main, &classes, unit.compilation.grammar.options.backend);
        }
    }

    fn section(&mut self, title: &'static str, content: impl FnOnce(&mut Html)) {
        let anchor = self.anchors.of("section", title.to_lowercase().replace(' ', "-"));
        self.contents.element("p", |html| _ = html.link(&anchor, title));
        self.main.markup("\n").element_with("section", &[("id", &anchor)], |html| content(html.leaf("h2", title)));
    }

    fn sections(&mut self) {
        let unit = self.unit;
        let anchors = self.anchors;
        let file = &unit.compilation.file;
        let grammar = &unit.compilation.grammar;
        self.problems();
        self.section("Rules", |html| rules::rules(html, file, grammar, anchors));
        if rules::declared_tokens(grammar).next().is_some() {
            self.section("Tokens", |html| rules::tokens(html, grammar, anchors));
        }
        if !grammar.levels.is_empty() {
            self.section("Precedence", |html| rules::precedence(html, grammar));
        }
        if unit.is_well_formed() {
            self.analyses();
        }
        self.contents.element("ul", |html| {
            for definitions in rules::grouped(file) {
                html.element("li", |html| anchors.mention(html, &definitions[0].name.text));
            }
        });
    }

    fn problems(&mut self) {
        let unit = self.unit;
        let text = &self.project.text;
        let explanations = unit.explanations();
        if !explanations.is_empty() {
            self.section("Conflicts", |html| {
                if unit.compilation.parser.is_some() {
                    html.paragraph("p", "The grammar's options allow these.");
                }
                explanations.iter().for_each(|it| conflicts::conflict(html, text, &unit.compilation.grammar, it));
            });
        }
        let is_drawn = |code: &str| !explanations.is_empty() && code == "conflict";
        let others: Vec<_> = unit.messages.iter().filter(|message| !is_drawn(message.code)).collect();
        if !others.is_empty() {
            self.section("Errors and warnings", |html| {
                others.iter().for_each(|message| _ = html.leaf("pre", message.render(text, &Renderer::plain())));
            });
        }
    }

    /// The sets, and the tables of both families where the grammar has them: they teach most side by side.
    fn analyses(&mut self) {
        let unit = self.unit;
        let anchors = self.anchors;
        let compilation = &unit.compilation;
        let own = unit.tables();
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
            tables::sets(html, &compilation.grammar, &views::written_sets(&compilation.grammar), anchors, "sets");
            if let Some(rows) = predictive.and_then(|(grammar, parser)| views::rewritten_sets(grammar, parser)) {
                tables::sets(html.leaf("h3", "After rewriting"), &compilation.grammar, &rows, anchors, &format!("sets{predictive_option}"));
            }
        });
        if let Some((grammar, parser)) = predictive {
            self.section("Predictive table", |html| {
                tables::predictive(
                    html,
                    grammar,
                    &views::predictive_rows(grammar, parser),
                    &format!("table{predictive_option}"),
                )
            });
        }
        if let Some(own) = own {
            let grammar = &own.analysis.grammar;
            let is_lalr = matches!(own.backend, Backend::Lalr | Backend::Backtrack);
            let table = tables::LrSection::new(grammar, views::states(grammar, &own.analysis.table), anchors);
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
