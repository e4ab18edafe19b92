//! The modules of the crate around a file, as far as the search for fragments needs them.
//!
//! A file is read only when a path leads into it. No macro is expanded, so what one declares stays unseen.

use super::calls::{macro_names, rust_tokens};
use crate::io::text::Text;
use grammar_core::syntax::cfg::{self, Setting};
use grammar_core::syntax::fragments::{Fragment, Import, ImportForm, use_tree};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use std::collections::HashMap;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ScopeId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FragmentId(pub usize);

/// A module, or any other pair of braces.
#[derive(Default)]
struct Scope {
    parent: Option<ScopeId>,
    /// A block sees the names around it, and a module does not.
    is_block: bool,
    /// Those that `#[cfg]` leaves out come last, so that `#[cfg(test)] mod tests` is still found.
    items: Vec<Item>,
}

#[derive(Clone)]
pub struct Item {
    /// `None` for a glob.
    pub name: Option<String>,
    pub kind: ItemKind,
    is_enabled: bool,
}

#[derive(Clone)]
pub enum ItemKind {
    Module(ScopeId),
    /// `mod name;`, with the places where its file may be.
    File(Vec<ModuleFile>),
    Fragment(FragmentId),
    Import(Import),
}

#[derive(Clone)]
pub struct ModuleFile {
    path: PathBuf,
    /// Where the files of its own modules are.
    folder: PathBuf,
}

impl ModuleFile {
    /// A crate's root, a `mod.rs` or a file named by `#[path]`, whose modules lie beside it.
    fn among_its_modules(path: PathBuf) -> Self {
        Self { folder: path.parent().unwrap_or(&path).to_owned(), path }
    }
}

/// What the items of one scope need to know of the file that they are in.
struct Place<'a> {
    scope: ScopeId,
    /// Where the files of modules may be.
    folders: Vec<PathBuf>,
    /// What a `#[path]` is relative to.
    base: PathBuf,
    /// The names of `fragment!`.
    macros: &'a [String],
    is_in_main_file: bool,
}

pub struct Modules<'a> {
    settings: &'a [Setting],
    /// The canonical paths of the files that may be read, unless any may.
    only: Option<&'a [PathBuf]>,
    scopes: Vec<Scope>,
    fragments: Vec<(Fragment, ScopeId)>,
    /// The file that the command was given, unless that is standard input.
    main_path: Option<PathBuf>,
    /// The braces of that file, outer ones first.
    main_scopes: Vec<(Range<usize>, ScopeId)>,
    has_sought_root: bool,
    /// The module of each file, by its canonical path.
    files: HashMap<PathBuf, Result<ScopeId, String>>,
    /// The other files that hold fragments, each with the name that its spans give for it.
    pub fragment_files: Vec<(String, Arc<Text>)>,
}

const MAIN: ScopeId = ScopeId(0);

impl<'a> Modules<'a> {
    /// Starts with `text`, which stands for the file at `path`.
    pub fn new(text: &Text, path: &Path, settings: &'a [Setting], only: Option<&'a [PathBuf]>) -> Self {
        let main_path = path.canonicalize().ok().filter(|_| path != Path::new("-"));
        let mut modules = Self {
            settings,
            only,
            scopes: vec![Scope::default()],
            fragments: Vec::new(),
            files: main_path.iter().map(|path| (path.clone(), Ok(MAIN))).collect(),
            main_path,
            main_scopes: Vec::new(),
            has_sought_root: false,
            fragment_files: Vec::new(),
        };
        // Whether the file is a crate's root is not known yet, so its modules may be in either place.
        let base = modules.main_path.as_deref().and_then(Path::parent).map(Path::to_owned);
        let folders = modules.main_path.iter().map(|path| path.with_extension("")).chain(base.clone()).collect();
        modules.scan_file(rust_tokens(text).unwrap_or_default(), MAIN, folders, base.unwrap_or_default());
        modules
    }

    /// The innermost scope at `offset` of the main file.
    pub fn scope_at(&self, offset: usize) -> ScopeId {
        self.main_scopes.iter().rfind(|(range, _)| range.contains(&offset)).map_or(MAIN, |&(_, scope)| scope)
    }

    /// Takes the main file, which is a bare grammar, for a block in the root of the nearest crate.
    pub fn adopt_bare_grammar(&mut self) {
        self.scopes[MAIN.0].is_block = true;
        self.scopes[MAIN.0].parent = self.possible_roots().into_iter().find_map(|root| self.load(&root, None).ok());
        self.has_sought_root = true;
    }

    pub fn items(&self, scope: ScopeId) -> &[Item] {
        &self.scopes[scope.0].items
    }

    pub fn fragment(&self, id: FragmentId) -> &(Fragment, ScopeId) {
        &self.fragments[id.0]
    }

    /// The scope whose names a block sees too.
    pub fn around_block(&self, scope: ScopeId) -> Option<ScopeId> {
        self.scopes[scope.0].parent.filter(|_| self.scopes[scope.0].is_block)
    }

    /// What `self` means in `scope`.
    pub fn module_of(&self, scope: ScopeId) -> ScopeId {
        std::iter::successors(Some(scope), |&scope| self.around_block(scope)).last().unwrap_or(scope)
    }

    /// What `super` means in `scope`.
    pub fn parent_of(&mut self, scope: ScopeId) -> Option<ScopeId> {
        let module = self.module_of(scope);
        if module == MAIN && !std::mem::replace(&mut self.has_sought_root, true) {
            self.seek_root();
        }
        self.scopes[module.0].parent.map(|parent| self.module_of(parent))
    }

    /// What `crate` means in `scope`.
    pub fn root_of(&mut self, scope: ScopeId) -> ScopeId {
        let mut module = self.module_of(scope);
        while let Some(parent) = self.parent_of(module) {
            module = parent;
        }
        module
    }

    /// The module of a `mod name;` in `parent`. The error says why its file cannot be read.
    pub fn open(&mut self, name: &str, places: &[ModuleFile], parent: ScopeId) -> Result<ScopeId, String> {
        match places.iter().find(|file| self.can_read(file)) {
            Some(file) => self.load(file, Some(parent)),
            None if self.only.is_some() => {
                Err(format!("the saved file does not use the module `{name}`, so it is not read"))
            }
            None => Err(format!("the file of the module `{name}` is not found")),
        }
    }

    pub fn paths_read(&self) -> Vec<PathBuf> {
        self.files.keys().cloned().collect()
    }

    fn can_read(&self, file: &ModuleFile) -> bool {
        let is_among = |paths: &[PathBuf]| file.path.canonicalize().is_ok_and(|path| paths.contains(&path));
        file.path.is_file() && self.only.is_none_or(is_among)
    }

    fn load(&mut self, file: &ModuleFile, parent: Option<ScopeId>) -> Result<ScopeId, String> {
        let path = file.path.canonicalize().map_err(|cause| format!("cannot read {}: {cause}", file.path.display()))?;
        if let Some(known) = self.files.get(&path) {
            return known.clone();
        }
        let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
        let text = Text::read_source(path.strip_prefix(here).unwrap_or(&path)).map_err(|failure| failure.to_string());
        let loaded = text.and_then(|text| {
            let tokens = rust_tokens(&text)
                .map_err(|offset| format!("{} cannot be read as Rust, from line {}", text.name, text.line(offset)))?;
            let source = tokens.clone().into_iter().next().map(|token| token.span().file());
            let known_fragments = self.fragments.len();
            let scope = self.add_scope(parent, false);
            self.scan_file(tokens, scope, vec![file.folder.clone()], path.parent().unwrap_or(&path).to_owned());
            let source = source.filter(|_| self.fragments.len() > known_fragments);
            self.fragment_files.extend(source.map(|source| (source, Arc::new(text))));
            Ok(scope)
        });
        self.files.insert(path, loaded.clone());
        loaded
    }

    /// The files that Cargo would take for roots in the folders around the main file, nearest first.
    fn possible_roots(&self) -> Vec<ModuleFile> {
        let mut roots = Vec::new();
        for folder in self.main_path.iter().flat_map(|path| path.ancestors().skip(1)) {
            roots.extend(["lib.rs", "main.rs"].map(|name| folder.join(name)));
            if ["bin", "tests", "examples", "benches"].iter().any(|name| folder.ends_with(name)) {
                let entries = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
                let mut targets: Vec<_> = entries.filter(|path| path.extension() == Some("rs".as_ref())).collect();
                targets.sort();
                roots.extend(targets);
            }
            if folder.join("Cargo.toml").is_file() {
                roots.extend(["src/lib.rs", "src/main.rs"].map(|name| folder.join(name)));
                break;
            }
        }
        roots.into_iter().map(ModuleFile::among_its_modules).filter(|root| self.can_read(root)).collect()
    }

    /// Finds the `mod` line that names the main file. If there is none, the file is a root itself.
    fn seek_root(&mut self) {
        let Some(main) = self.main_path.clone() else { return };
        let is_main = |file: &ModuleFile| file.path.canonicalize().is_ok_and(|path| path == main);
        let leads_there = |file: &ModuleFile| file.folder.canonicalize().is_ok_and(|folder| main.starts_with(folder));
        let roots = self.possible_roots().into_iter().filter(|root| !is_main(root));
        let mut pending: Vec<_> = roots.rev().map(|root| (root, None)).collect();
        while let Some((file, parent)) = pending.pop() {
            if is_main(&file) {
                self.scopes[MAIN.0].parent = parent;
                return;
            }
            let first_new = self.scopes.len();
            _ = self.load(&file, parent);
            for (index, scope) in self.scopes.iter().enumerate().skip(first_new) {
                let files = scope.items.iter().flat_map(|item| match &item.kind {
                    ItemKind::File(places) => &places[..],
                    _ => &[],
                });
                let files = files.filter(|file| self.can_read(file) && (is_main(file) || leads_there(file)));
                pending.extend(files.map(|file| (file.clone(), Some(ScopeId(index)))));
            }
        }
    }

    fn add_scope(&mut self, parent: Option<ScopeId>, is_block: bool) -> ScopeId {
        self.scopes.push(Scope { parent, is_block, items: Vec::new() });
        ScopeId(self.scopes.len() - 1)
    }

    fn scan_file(&mut self, tokens: TokenStream, scope: ScopeId, folders: Vec<PathBuf>, base: PathBuf) {
        let macros = &macro_names(&tokens, "fragment");
        let mut pending = vec![(tokens, Place { scope, folders, base, macros, is_in_main_file: scope == MAIN })];
        while let Some((tokens, place)) = pending.pop() {
            self.scan(&tokens.into_iter().collect::<Vec<_>>(), &place, &mut pending);
            self.scopes[place.scope.0].items.sort_by_key(|item| !item.is_enabled);
        }
    }

    /// Notes the items among `tokens`, and adds the groups that may hold more to `pending`.
    fn scan<'p>(&mut self, tokens: &[TokenTree], place: &Place<'p>, pending: &mut Vec<(TokenStream, Place<'p>)>) {
        use TokenTree::{Group, Ident, Punct};
        let mut attributes = Attributes::default();
        let mut rest = tokens;
        loop {
            let mut found = Vec::new();
            let mut length = 1;
            match rest {
                [] => return,
                [Punct(hash), Group(attribute), after @ ..] if hash.as_char() == '#' => {
                    attributes.note(attribute, self.settings);
                    rest = after;
                    continue;
                }
                [Ident(word), Ident(name), Group(body), ..] if word == "mod" => {
                    let folder = attributes.path.clone().unwrap_or_else(|| plain(name));
                    let folders: Vec<_> = place.folders.iter().map(|outer| outer.join(&folder)).collect();
                    let scope = self.enter(body, place, false);
                    let base = folders.iter().find(|folder| folder.is_dir()).cloned().unwrap_or_default();
                    pending.push((body.stream(), Place { scope, folders, base, ..*place }));
                    found.push((Some(plain(name)), ItemKind::Module(scope)));
                    length = 3;
                }
                [Ident(word), Ident(name), ..] if word == "mod" => {
                    found.push((Some(plain(name)), ItemKind::File(module_files(&plain(name), &attributes, place))));
                }
                [Ident(word), after @ ..] if word == "use" => {
                    let is_in_path =
                        |token: &&TokenTree| !matches!(token, Punct(sign) if ";<".contains(sign.as_char()));
                    let tree: Vec<_> = after.iter().take_while(is_in_path).cloned().collect();
                    length += tree.len();
                    found.extend(use_tree(tree.into_iter().collect()).into_iter().flatten().map(imported));
                }
                [Ident(name), Punct(bang), Group(body), ..]
                    if bang.as_char() == '!' && place.macros.iter().any(|known| name == known) =>
                {
                    let body = cfg::settle(&body.stream(), &mut |it| cfg::holds(it, self.settings) == Some(true));
                    if let Ok(fragment) = Fragment::read(body) {
                        found.push((Some(plain(&fragment.name)), ItemKind::Fragment(FragmentId(self.fragments.len()))));
                        self.fragments.push((fragment, place.scope));
                    }
                    length = 3;
                }
                // The `use` lines of a grammar import nothing into Rust, and nor do those of other macros.
                [Ident(name), Punct(bang), Group(_), ..] if bang.as_char() == '!' && name != "if" => length = 3,
                [Group(group), ..] => {
                    let scope = self.enter(group, place, true);
                    let folders = place.folders.clone();
                    pending.push((group.stream(), Place { scope, folders, base: place.base.clone(), ..*place }));
                }
                _ => {}
            }
            let item = |(name, kind)| Item { name, kind, is_enabled: !attributes.is_disabled };
            self.scopes[place.scope.0].items.extend(found.into_iter().map(item));
            let ends_item = match &rest[length - 1] {
                Group(group) => group.delimiter() == Delimiter::Brace,
                token => matches!(token, Punct(sign) if sign.as_char() == ';'),
            };
            if ends_item {
                attributes = Attributes::default();
            }
            rest = &rest[length..];
        }
    }

    fn enter(&mut self, group: &Group, place: &Place, is_block: bool) -> ScopeId {
        let scope = self.add_scope(Some(place.scope), is_block);
        self.main_scopes.extend(place.is_in_main_file.then(|| (group.span().byte_range(), scope)));
        scope
    }
}

/// What the attributes before an item say.
#[derive(Default)]
struct Attributes {
    is_disabled: bool,
    path: Option<String>,
}

impl Attributes {
    fn note(&mut self, attribute: &Group, settings: &[Setting]) {
        match &attribute.stream().into_iter().collect::<Vec<_>>()[..] {
            [TokenTree::Ident(name), TokenTree::Group(predicate)] if name == "cfg" => {
                self.is_disabled |= cfg::holds(predicate.stream(), settings) == Some(false);
            }
            [TokenTree::Ident(name), _, TokenTree::Literal(path)] if name == "path" => {
                self.path = path.to_string().split('"').nth(1).map(str::to_owned);
            }
            _ => {}
        }
    }
}

/// `name` without any `r#`.
pub fn plain(name: &Ident) -> String {
    name.to_string().trim_start_matches("r#").to_owned()
}

fn module_files(name: &str, attributes: &Attributes, place: &Place) -> Vec<ModuleFile> {
    if let Some(path) = &attributes.path {
        return vec![ModuleFile::among_its_modules(place.base.join(path))];
    }
    let files = |folder: PathBuf| {
        [folder.with_extension("rs"), folder.join("mod.rs")].map(|path| ModuleFile { path, folder: folder.clone() })
    };
    place.folders.iter().flat_map(|outer| files(outer.join(name))).collect()
}

/// The name that `import` brings in, and the item for it.
fn imported(mut import: Import) -> (Option<String>, ItemKind) {
    if import.segments.len() > 1 {
        import.segments.pop_if(|last| last == "self");
    }
    let name = match &import.form {
        ImportForm::Plain => import.segments.last().map(plain),
        ImportForm::Renamed(name) => Some(plain(name)),
        ImportForm::Glob => None,
    };
    (name, ItemKind::Import(import))
}
