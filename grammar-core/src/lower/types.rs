//! Interns types, so that values of one type can share a stack.

use crate::model::value::{Type, TypeKind};
use crate::support::collections::Map;
use crate::support::ids::{IdVec, TypeId};
use crate::syntax::snippet;
use proc_macro2::TokenStream;

pub(super) struct Types {
    pub all: IdVec<TypeId, Type>,
    known: Map<(String, Vec<TypeId>), TypeId>,
}

impl Types {
    pub fn new() -> Self {
        let built_in = [TypeKind::Unit, TypeKind::Text, TypeKind::Span, TypeKind::Unknown];
        let all = built_in.into_iter().map(|kind| Type { kind, nameable: true }).collect();
        Self { all, known: Map::from_iter([(("()".to_owned(), Vec::new()), TypeId::UNIT)]) }
    }

    fn intern(&mut self, text: String, kind: TypeKind) -> TypeId {
        let parts = kind.parts();
        let nameable = parts.iter().all(|&part| self.all[part].nameable);
        *self.known.get_or_make((text, parts), |_| self.all.push(Type { kind, nameable }))
    }

    pub fn written(&mut self, tokens: &TokenStream, arguments: Vec<(String, TypeId)>) -> TypeId {
        let mut text = snippet::identity(tokens);
        for (parameter, ty) in &arguments {
            if *parameter == text {
                return *ty;
            }
        }
        text.extend(arguments.iter().map(|(parameter, _)| format!(";{parameter}")));
        self.intern(text, TypeKind::Written(tokens.clone(), arguments))
    }

    pub fn option(&mut self, of: TypeId) -> TypeId {
        self.intern("?".to_owned(), TypeKind::Option(of))
    }

    pub fn list(&mut self, of: TypeId) -> TypeId {
        self.intern("*".to_owned(), TypeKind::List(of))
    }

    pub fn inferred(&mut self) -> TypeId {
        self.all.push(Type { kind: TypeKind::Inferred, nameable: false })
    }
}
