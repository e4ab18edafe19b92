//! Declares a view for each rule and each named alternative, and chooses the names in Rust.

use super::geometry::is_choice_of_patterns;
use crate::diagnostic::{Diagnostic, problems};
use crate::lower::lowering::Lowering;
use crate::model::views::View;
use crate::support::collections::{CollectVec, Map, Set};
use crate::syntax::{Alternative, Pattern, RuleDecl, TermKind};
use proc_macro2::{Span, TokenStream};

/// What a rule's alternatives are called.
pub(super) struct Declared {
    /// The index of its view. An inlined rule has none if it is a mere choice, like a group.
    pub view: Option<usize>,
    /// For a rule of several alternatives, the variant of each that has a name.
    pub variants: Vec<Option<DeclaredVariant>>,
}

pub(super) struct DeclaredVariant {
    pub name: String,
    /// The index of its own struct, if it has a `#[name]`.
    pub view: Option<usize>,
}

pub(super) struct Declarations<'a> {
    pub views: Vec<View>,
    pub rules: Map<&'a str, Declared>,
    taken: Set<String>,
}

impl<'a> Declarations<'a> {
    pub fn new(lowering: &Lowering<'a>, errors: &mut Vec<Diagnostic>) -> Self {
        let kinds = lowering.grammar.entries.first().map(|entry| entry.item_name("Symbol"));
        let taken = kinds.into_iter().chain(["Self", "partial", "__rt"].map(String::from)).collect();
        let mut declarations = Self { views: Vec::new(), rules: Map::new(), taken };
        // Rules come first, so that they keep their own names.
        let rules = lowering.definitions.values().filter(|definitions| !definitions.is_empty()).collect_vec();
        let views = rules.iter().map(|definitions| declarations.rule(lowering, definitions)).collect_vec();
        let mut uses = Map::<String, usize>::new();
        for name in lowering.file.rules.iter().flat_map(|rule| &rule.alternatives).flat_map(|it| &it.name) {
            *uses.get_or_default(name.text.clone()) += 1;
        }
        for (definitions, view) in rules.into_iter().zip(views) {
            let rule = definitions[0].name.text.as_str();
            let variants = view.map(|view| declarations.variants(lowering, rule, view, &uses, errors));
            declarations.rules.insert(rule, Declared { view, variants: variants.unwrap_or_default() });
        }
        declarations
    }

    /// Adds a view without a body. A name that is taken gets a `_` after it.
    pub fn add(
        &mut self,
        mut name: String,
        parameters: Vec<String>,
        source: String,
        docs: TokenStream,
        span: Span,
    ) -> usize {
        while !self.taken.insert(name.clone()) {
            name.push('_');
        }
        self.views.push(View {
            name,
            parameters,
            source,
            docs,
            span,
            body: None,
            variant: None,
            instances: Vec::new(),
        });
        self.views.len() - 1
    }

    fn rule(&mut self, lowering: &Lowering<'a>, definitions: &[&RuleDecl]) -> Option<usize> {
        let RuleDecl { name, parameters, .. } = definitions[0];
        let alternatives = lowering.alternatives_of(&name.text);
        let has_no_names = alternatives.iter().all(|alternative| alternative.name.is_none());
        let needs_names = alternatives.len() > 1 && alternatives.iter().any(|it| variant_name(lowering, it).is_none());
        if lowering.is_inline(&name.text) && (has_no_names && needs_names || is_choice_of_patterns(&alternatives)) {
            return None;
        }
        let docs = definitions.iter().map(|definition| definition.docs.clone()).collect();
        let parameters = parameter_names(parameters.iter().map(|parameter| parameter.text.as_str()));
        Some(self.add(camel_case(&name.text), parameters, name.text.clone(), docs, name.ident.span()))
    }

    /// `uses` tells how often each `#[name]` is given in the whole grammar.
    fn variants(
        &mut self,
        lowering: &Lowering<'a>,
        rule: &str,
        view: usize,
        uses: &Map<String, usize>,
        errors: &mut Vec<Diagnostic>,
    ) -> Vec<Option<DeclaredVariant>> {
        let alternatives = lowering.alternatives_of(rule);
        if alternatives.len() == 1 {
            return Vec::new();
        }
        let mut seen = Set::new();
        let variant = |(number, alternative): (usize, &Alternative)| {
            let Some(mut name) = variant_name(lowering, alternative) else {
                errors.extend((!alternative.broken).then(|| problems::unnamed_alternative(alternative.span, rule)));
                return None;
            };
            if ["Self", "self", "super", "crate", "_"].contains(&name.as_str()) {
                name.push('_');
            }
            if !seen.insert(name.clone()) {
                let span = alternative.name.as_ref().map_or(alternative.span, |given| given.span());
                errors.push(problems::variant_twice(span, rule, &name));
                return None;
            }
            let own_view = alternative.name.as_ref().map(|given| {
                let is_shared = uses[&given.text] > 1 || self.taken.contains(&name);
                let prefix = if is_shared { self.views[view].name.as_str() } else { "" };
                let source = format!("{rule} -> {alternative}");
                let parameters = self.views[view].parameters.clone();
                let own = self.add(
                    format!("{prefix}{name}"),
                    parameters,
                    source,
                    alternative.docs.clone(),
                    given.ident.span(),
                );
                self.views[own].variant = Some(number);
                own
            });
            Some(DeclaredVariant { name, view: own_view })
        };
        alternatives.into_iter().enumerate().map(variant).collect_vec()
    }
}

/// Its `#[name]`, or else the name of its only symbol.
fn variant_name(lowering: &Lowering, alternative: &Alternative) -> Option<String> {
    if let Some(given) = &alternative.name {
        return Some(given.text.clone());
    }
    let [only] = &alternative.items[..] else { return None };
    match &only.term.kind {
        TermKind::Name(name, _) => Some(camel_case(&name.text)),
        TermKind::Error => Some("Error".to_owned()),
        TermKind::Pattern(written) => {
            let mut tokens =
                lowering.tokens.all.iter().filter(|token| token.pattern.as_ref() == Some(&written.pattern));
            let name = tokens.find_map(|token| token.name.as_ref()).map(|name| name.text.as_str());
            name.or_else(|| keyword(&written.pattern)).map(camel_case)
        }
        _ => None,
    }
}

/// The text of a literal that is a word.
fn keyword(pattern: &Pattern) -> Option<&str> {
    let Pattern::Literal { bytes, .. } = pattern else { return None };
    let is_word =
        bytes.first()?.is_ascii_alphabetic() && bytes.iter().all(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
    std::str::from_utf8(bytes).ok().filter(|_| is_word)
}

/// Distinct names for type parameters.
pub(super) fn parameter_names<'n>(parameters: impl Iterator<Item = &'n str>) -> Vec<String> {
    let mut names = Vec::new();
    for mut name in parameters.map(camel_case) {
        while name == "Self" || names.contains(&name) {
            name.push('_');
        }
        names.push(name);
    }
    names
}

/// `PrintCall` for `print_call`, `printCall` and `PRINT_CALL`.
pub(super) fn camel_case(name: &str) -> String {
    let mut camel = String::new();
    for word in name.split('_') {
        let is_all_capitals = !word.contains(char::is_lowercase);
        let mut letters = word.chars();
        camel.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        camel.extend(letters.map(|letter| if is_all_capitals { letter.to_ascii_lowercase() } else { letter }));
    }
    if camel.starts_with(char::is_alphabetic) { camel } else { format!("__{camel}") }
}
