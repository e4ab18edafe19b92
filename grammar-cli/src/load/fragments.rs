//! Follows a grammar's `use` lines to the fragments of its crate, as rustc would but for privacy.

use super::calls::Call;
use super::modules::{FragmentId, ItemKind, Modules, ScopeId, plain};
use crate::io::text::Text;
use grammar_core::syntax::cfg::{self, Setting};
use grammar_core::syntax::fragments::{self, Found, Import};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

/// Settles the `#[cfg]` attributes of `calls` and links their fragments. `text`, which stands for the file at `path`,
/// learns of the other files that their spans now point into.
///
/// A path that cannot be followed becomes an error of the grammar. Returns the files that were read. With `only`, no
/// others are.
pub fn link(
    calls: &mut [Call],
    text: &mut Text,
    path: &Path,
    settings: &[Setting],
    only: Option<&[PathBuf]>,
) -> Vec<PathBuf> {
    let mut linker = None;
    for call in calls {
        call.body = cfg::settle(&call.body, &mut |predicate| cfg::holds(predicate, settings) == Some(true));
        let imports = fragments::imports(&call.body);
        if imports.is_empty() {
            continue;
        }
        let linker = linker.get_or_insert_with(|| Linker::new(Modules::new(text, path, settings, only)));
        if call.is_bare {
            linker.modules.adopt_bare_grammar();
        }
        let scope = linker.modules.scope_at(call.place.start);
        call.body = fragments::link(&call.body, imports.iter().map(|import| linker.follow(import, scope)).collect());
    }
    let Some(Linker { modules, .. }) = linker else { return Vec::new() };
    let read = modules.paths_read();
    text.fragment_files = modules.fragment_files;
    read
}

/// Rust keeps the names of modules and of macros apart.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Modules,
    Fragments,
}

#[derive(Clone, Copy)]
enum Target {
    Module(ScopeId),
    Fragment(FragmentId),
}

/// What a name stands for, if anything, or why that cannot be told.
type Lookup = Result<Option<Target>, String>;

struct Linker<'a> {
    modules: Modules<'a>,
    /// The lookups for the path in hand. One that is under way finds nothing, which ends any cycle of imports.
    lookups: HashMap<(ScopeId, String, Namespace), Lookup>,
    /// The text of each fragment, or `None` while it is being gathered.
    texts: HashMap<FragmentId, Option<Found>>,
}

impl<'a> Linker<'a> {
    fn new(modules: Modules<'a>) -> Self {
        Self { modules, lookups: HashMap::new(), texts: HashMap::new() }
    }

    fn follow(&mut self, import: &Import, scope: ScopeId) -> Found {
        let cannot = |why: &str| format!("cannot follow `use {import}`: {why}");
        self.lookups.clear();
        let Some(Target::Fragment(id)) = self.path(import, scope, Namespace::Fragments).map_err(|why| cannot(&why))?
        else {
            let name = import.segments.last().map(plain).unwrap_or_default();
            return Err(cannot(&format!("no `fragment!` named `{name}` is written there")));
        };
        if let Some(known) = self.texts.get(&id) {
            return known.clone().unwrap_or_else(|| Err(cannot("fragments cannot use each other in a cycle")));
        }
        self.texts.insert(id, None);
        let (fragment, home) = self.modules.fragment(id).clone();
        let used = fragments::imports(&fragment.statements).iter().map(|import| self.follow(import, home)).collect();
        let found = Ok(fragment.parts(&id.0.to_string(), used));
        self.texts.insert(id, Some(found.clone()));
        found
    }

    /// What `import` means in `scope`, with its last name looked up in `namespace`.
    fn path(&mut self, import: &Import, scope: ScopeId, namespace: Namespace) -> Lookup {
        let mut target = None;
        for (index, segment) in import.segments.iter().enumerate() {
            let is_last = index + 1 == import.segments.len();
            let namespace = if is_last { namespace } else { Namespace::Modules };
            let module = if let Some(Target::Module(module)) = target { module } else { scope };
            let name = plain(segment);
            target = match &*name {
                _ if import.is_global => None,
                "crate" => Some(Target::Module(self.modules.root_of(module))),
                "self" => Some(Target::Module(self.modules.module_of(module))),
                "super" => {
                    let parent = self.modules.parent_of(module);
                    Some(Target::Module(parent.ok_or("no `mod` line is found that makes this file part of a crate")?))
                }
                _ if index == 0 => self.in_sight(scope, &name, namespace)?,
                _ => self.member(module, &name, namespace)?,
            };
            if target.is_none() && namespace == Namespace::Modules {
                return Err(match index {
                    0 => format!("`{name}` is not a module here, and the command does not look into other crates"),
                    _ => format!("no module `{name}` is written there"),
                });
            }
        }
        Ok(target)
    }

    /// Looks in `scope`, and then in the blocks and the module around it.
    fn in_sight(&mut self, scope: ScopeId, name: &str, namespace: Namespace) -> Lookup {
        match (self.member(scope, name, namespace)?, self.modules.around_block(scope)) {
            (None, Some(around)) => self.in_sight(around, name, namespace),
            (found, _) => Ok(found),
        }
    }

    fn member(&mut self, scope: ScopeId, name: &str, namespace: Namespace) -> Lookup {
        let key = (scope, name.to_owned(), namespace);
        if let Some(known) = self.lookups.get(&key) {
            return known.clone();
        }
        self.lookups.insert(key.clone(), Ok(None));
        let found = self.search(scope, name, namespace);
        self.lookups.insert(key, found.clone());
        found
    }

    fn search(&mut self, scope: ScopeId, name: &str, namespace: Namespace) -> Lookup {
        let items = |name: Option<&str>| {
            self.modules.items(scope).iter().filter(|item| item.name.as_deref() == name).cloned().collect::<Vec<_>>()
        };
        let mut outcome = Ok(None);
        // A name that is written out hides one from a glob.
        for item in [items(Some(name)), items(None)].concat() {
            let found = match (&item.kind, namespace) {
                (&ItemKind::Module(module), Namespace::Modules) => Ok(Some(Target::Module(module))),
                (ItemKind::File(places), Namespace::Modules) => {
                    self.modules.open(name, places, scope).map(|module| Some(Target::Module(module)))
                }
                (&ItemKind::Fragment(id), Namespace::Fragments) => Ok(Some(Target::Fragment(id))),
                (ItemKind::Import(import), _) if item.name.is_some() => self.path(import, scope, namespace),
                (ItemKind::Import(glob), _) => match self.path(glob, scope, Namespace::Modules) {
                    Ok(Some(Target::Module(module))) => self.member(module, name, namespace),
                    // It may be that of another crate, or of an enum.
                    _ => Ok(None),
                },
                _ => Ok(None),
            };
            match found {
                Ok(Some(_)) => return found,
                _ => outcome = outcome.and(found),
            }
        }
        outcome
    }
}
