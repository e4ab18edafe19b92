//! Resolves the names in each term, and checks its arguments. The result is the term's [shape](super::shapes).

use super::lowering::Lowering;
use super::shapes::{Occurrence, Scope, Shape, ShapeId};
use crate::diagnostic::Span;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::model::marks::Restriction;
use crate::support::collections::CollectVec;
use crate::support::ids::TokenId;
use crate::syntax::{Alternative, LevelMember, Marks, Name, Term, TermKind};

/// Names of nested instances can double at each level.
const LONGEST_NAME: usize = 120;

/// Whether an alternative is nothing but its symbols.
fn is_plain(alternative: &Alternative) -> bool {
    let has_attributes = alternative.prec.is_some() || alternative.fork || alternative.weight.is_some();
    let has_code = alternative.action.is_some() || !alternative.effects.is_empty();
    !has_attributes && !has_code && !alternative.broken
}

impl<'a> Lowering<'a> {
    pub(super) fn intern(
        &mut self,
        shape: Shape<'a>,
        span: Span,
        group: &'a [Alternative],
        scope: &Scope<'a>,
    ) -> ShapeId {
        if let Some(&id) = self.shape_ids.get(&shape) {
            return id;
        }
        let parts = match &shape {
            Shape::Undefined | Shape::Token(_) => Vec::new(),
            Shape::Rule(_, arguments) => arguments.clone(),
            Shape::PlainGroup(alternatives) => alternatives.concat(),
            Shape::UniqueGroup(_, scope) => scope.iter().map(|&(_, argument)| argument).collect_vec(),
            &Shape::Optional(part) | &Shape::MaybeEmpty(part) | &Shape::Trailing(part, _) | &Shape::Marked(_, part) => {
                vec![part]
            }
            &Shape::List { item, separator, .. } => [item].into_iter().chain(separator).collect_vec(),
        };
        let depth = parts.iter().map(|part| self.shapes[part.0].depth + 1).max().unwrap_or(0);
        let mut name = self.shape_name(&shape);
        if let Some((end, _)) = name.char_indices().nth(LONGEST_NAME).filter(|_| depth > 0) {
            name.replace_range(end.., "…");
        }
        let occurrence =
            Occurrence { shape: shape.clone(), name, span, alternatives: group, scope: scope.clone(), depth };
        self.shapes.push(occurrence);
        self.shape_ids.insert(shape, ShapeId(self.shapes.len() - 1));
        ShapeId(self.shapes.len() - 1)
    }

    fn shape_name(&self, shape: &Shape<'a>) -> String {
        let name = |id: &ShapeId| self.shapes[id.0].name.as_str();
        let joined = |ids: &[ShapeId], separator| ids.iter().map(name).collect_vec().join(separator);
        let list = |id: &ShapeId, sign: &str| {
            let (inner, mark) = match &self.shapes[id.0].shape {
                Shape::Trailing(inner, _) => (inner, "?"),
                _ => (id, ""),
            };
            match &self.shapes[inner.0].shape {
                Shape::List { item, separator: Some(separator), .. } => {
                    format!("{} {sign}{sign} {}{mark}", name(item), name(separator))
                }
                Shape::List { item, separator: None, .. } => format!("{}{sign}", name(item)),
                _ => String::new(),
            }
        };
        match shape {
            Shape::Undefined | Shape::UniqueGroup(..) | Shape::Marked(..) => String::new(),
            &Shape::Token(token) => {
                let token = &self.tokens.all[token];
                let named = token.name.as_ref().map(|name| name.text.clone());
                named.or(token.pattern.as_ref().map(ToString::to_string)).or(token.label.clone()).unwrap_or_default()
            }
            Shape::Rule(rule, arguments) if arguments.is_empty() => (*rule).to_owned(),
            Shape::Rule(rule, arguments) => format!("{rule}<{}>", joined(arguments, ", ")),
            Shape::PlainGroup(alternatives) => {
                let text = |ids: &Vec<_>| if ids.is_empty() { "ε".to_owned() } else { joined(ids, " ") };
                format!("({})", alternatives.iter().map(text).collect_vec().join(" | "))
            }
            Shape::Optional(item) => format!("{}?", name(item)),
            Shape::List { item, separator: None, .. } => format!("{}+", name(item)),
            Shape::List { item, separator: Some(separator), .. } => format!("{} ++ {}", name(item), name(separator)),
            Shape::Trailing(inner, _) => format!("{}?", name(inner)),
            Shape::MaybeEmpty(inner) => list(inner, "*"),
        }
    }

    pub(super) fn shape(&mut self, term: &'a Term, scope: &Scope<'a>) -> ShapeId {
        let shape = self.shape_under_marks(term, scope);
        if self.file.options.views.is_some() {
            self.term_shapes.insert((term, scope.clone()), shape);
        }
        if term.marks.is_empty() {
            return shape;
        }
        let mut restriction = self.restriction(&term.marks, scope);
        if let Shape::Marked(inner, _) = &self.shapes[shape.0].shape {
            restriction = restriction.and(inner);
        }
        let bare = self.unmarked(shape);
        let marked = self.intern(Shape::Marked(restriction, bare), term.span, &[], scope);
        self.shapes[marked.0].name = format!("({}{})", term.marks, self.shapes[bare.0].name);
        marked
    }

    fn restriction(&mut self, marks: &'a Marks, scope: &Scope<'a>) -> Restriction {
        let excluded = marks.not_first.iter().filter_map(|member| self.excluded_token(member, scope)).collect_vec();
        Restriction::default().and(&Restriction { placement: marks.placement, excluded })
    }

    fn excluded_token(&mut self, member: &'a LevelMember, scope: &Scope<'a>) -> Option<TokenId> {
        let name = match member {
            LevelMember::Pattern(written) => return Some(self.tokens.in_place(written)),
            LevelMember::Name(name) => name,
        };
        let token = match scope.iter().find(|&&(parameter, _)| parameter == name.text) {
            Some(&(_, argument)) => self.token_of(argument),
            None => self.tokens.by_name.get(&*name.text).copied(),
        };
        if token.is_none() && !self.file.broken.contains(&name.text) {
            self.report_once(member, self.tokens.needs_token(name, "`#[not_first]`", self.errors.len()));
        }
        token
    }

    fn shape_under_marks(&mut self, term: &'a Term, scope: &Scope<'a>) -> ShapeId {
        let shape = match &term.kind {
            TermKind::Name(name, arguments) => {
                if let Some(&(_, argument)) = scope.iter().find(|&&(parameter, _)| parameter == name.text) {
                    self.check_arguments(term, name, 0, arguments.len());
                    return argument;
                }
                self.named(term, name, arguments, scope)
            }
            TermKind::Pattern(written) => Shape::Token(self.tokens.in_place(written)),
            TermKind::Error => Shape::Token(TokenId::ERROR),
            TermKind::Group(alternatives) => return self.group_shape(term, alternatives, scope),
            TermKind::Optional(item) => Shape::Optional(self.shape(item, scope)),
            TermKind::Repeat(repeat) => {
                let item = self.shape(&repeat.item, scope);
                let separator = repeat.separator.as_ref().map(|separator| self.shape(separator, scope));
                let mut shape = Shape::List { item, separator, is_lazy: repeat.lazy };
                if let Some(separator) = separator.filter(|_| repeat.trailing) {
                    shape = Shape::Trailing(self.intern(shape, term.span, &[], scope), separator);
                }
                if repeat.may_be_empty { Shape::MaybeEmpty(self.intern(shape, term.span, &[], scope)) } else { shape }
            }
        };
        self.intern(shape, term.span, &[], scope)
    }

    fn group_shape(&mut self, term: &'a Term, alternatives: &'a [Alternative], scope: &Scope<'a>) -> ShapeId {
        for name in alternatives.iter().flat_map(|alternative| &alternative.name) {
            self.report_once(name, problems::name_in_group(name.span()));
        }
        if !alternatives.iter().all(is_plain) {
            let id = self.intern(Shape::UniqueGroup(term, scope.clone()), term.span, alternatives, scope);
            self.shapes[id.0].name = term.to_string();
            return id;
        }
        let mut items = |alternative: &'a Alternative| {
            alternative.items.iter().map(|item| self.shape(&item.term, scope)).collect_vec()
        };
        let shapes = alternatives.iter().map(&mut items).collect_vec();
        match &shapes[..] {
            [only] if only.len() == 1 => only[0],
            _ => self.intern(Shape::PlainGroup(shapes), term.span, alternatives, scope),
        }
    }

    fn check_arguments(&mut self, term: &Term, name: &Name, wanted: usize, given: usize) -> bool {
        if wanted != given {
            self.report_once(term, problems::argument_count(term.span, &name.text, wanted, given));
        }
        wanted == given
    }

    fn named(&mut self, term: &'a Term, name: &'a Name, arguments: &'a [Term], scope: &Scope<'a>) -> Shape<'a> {
        if let Some(&token) = self.tokens.by_name.get(&*name.text) {
            self.check_arguments(term, name, 0, arguments.len());
            return Shape::Token(token);
        }
        let Some(definitions) = self.definitions.get(&*name.text) else {
            if !self.file.broken.contains(&name.text) && self.undefined.insert(&name.text) {
                let parameters = scope.iter().map(|&(parameter, _)| parameter);
                let known = self.definitions.keys().chain(self.tokens.by_name.keys()).copied().chain(parameters);
                let known = known.chain(self.file.spare.iter().map(String::as_str));
                let known = known.take(if self.undefined.count() > problems::SUGGESTIONS { 0 } else { usize::MAX });
                self.errors.push(if self.file.disabled.contains(&name.text) {
                    problems::disabled_name(name.span(), &name.text)
                } else {
                    problems::undefined_name(name.span(), &name.text, known)
                });
            }
            return Shape::Undefined;
        };
        if !self.check_arguments(term, name, definitions[0].parameters.len(), arguments.len()) {
            return Shape::Undefined;
        }
        let arguments = arguments.iter().map(|argument| self.shape(argument, scope)).collect_vec();
        if arguments.iter().any(|argument| self.shapes[argument.0].depth > limits::NESTING) {
            self.give_up(problems::endless_instances(term.span, &name.text));
        }
        if self.gave_up && !arguments.is_empty() { Shape::Undefined } else { Shape::Rule(&name.text, arguments) }
    }
}
