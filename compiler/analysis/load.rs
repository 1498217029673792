//! Parses a file and all that it imports.

use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, HashMap, Sources, Span, Symbol, graph, limits};
use crate::names::{Module, Modules, PRELUDE};
use crate::syntax::ast::{DeclKind, Ident};
use crate::syntax::{self, Tree};
use std::path::{Path, PathBuf};

/// Each module's name and source.
const LIBRARY: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/stdlib.rs"));

/// It comes right after the prelude.
pub const ROOT: FileId = FileId::from_raw_unchecked(1);

#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    pub modules: Modules,
    pub diagnostics: Vec<Diagnostic>,
    /// The files that were read from disk, as they were named.
    pub paths: HashMap<FileId, PathBuf>,
    known: HashMap<Key, FileId>,
}

/// An `import`.
struct Edge {
    from: FileId,
    to: FileId,
    span: Span,
}

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Library(&'static str),
    Disk(PathBuf),
}

/// Where imported files come from.
pub trait Files {
    /// The same for all names of a file, also of one that is not saved yet.
    fn identity(&self, path: &Path) -> PathBuf;

    /// Or else why it cannot be read.
    fn read(&self, path: &Path) -> Result<Vec<u8>, String>;
}

/// For a text that can import only the standard library.
pub struct NoFiles;

impl Files for NoFiles {
    fn identity(&self, path: &Path) -> PathBuf {
        path.to_owned()
    }

    fn read(&self, _: &Path) -> Result<Vec<u8>, String> {
        Err("there are no other files".to_owned())
    }
}

/// As they are written after `import`.
pub fn library_modules() -> Vec<String> {
    LIBRARY.iter().map(|(known, _)| format!("std.{known}")).collect()
}

/// A copy of a module of the library may use what the library may, however it is laid out.
fn needs_library_rights(file: &SourceFile, tree: &Tree) -> bool {
    let is_privileged = |text: &str| text.contains("set_tail");
    let original = |text: &str| {
        syntax::parse(FileId::default(), &SourceFile::decode(String::new(), text.as_bytes(), true), &mut Vec::new())
    };
    is_privileged(&file.text)
        && LIBRARY.iter().any(|(_, text)| is_privileged(text) && syntax::same_program(tree, &original(text)))
}

/// As if the file at `path` held these bytes.
pub fn load(path: &Path, bytes: &[u8], files: &dyn Files) -> Loaded {
    let mut loaded = Loaded::default();
    loaded.add(None, "std/prelude.spg".to_owned(), PRELUDE.as_bytes(), true);
    loaded.add_from_disk(None, path, files.identity(path), bytes);

    let mut edges: Vec<Edge> = Vec::new();
    let mut file = ROOT;
    while file.index() < loaded.modules.len() {
        let imports = loaded.modules[file].tree.imports().filter_map(|decl| {
            let DeclKind::Import(path) = decl.kind() else { return None };
            Some((decl.name, path))
        });
        for (name, path) in imports.collect::<Vec<_>>() {
            match loaded.import(file, name, &path, files) {
                Ok(other) => edges.push(Edge { from: file, to: other, span: path[0].span.to(name.span) }),
                Err(error) => loaded.diagnostics.push(*error),
            }
        }
        file += 1;
    }
    loaded.report_cycles(&edges);
    loaded
}

impl Loaded {
    fn add(&mut self, name: Option<Symbol>, file_name: String, bytes: &[u8], is_library: bool) -> FileId {
        let is_too_big = bytes.len() > limits::FILE_BYTES;
        let id =
            self.sources.files.push(SourceFile::decode(file_name, if is_too_big { &[] } else { bytes }, is_library));
        if is_too_big {
            let message = format!("this file is larger than {} MiB", limits::FILE_BYTES >> 20);
            self.diagnostics.push(Diagnostic::new(Code::Limit, Span { file: id, start: 0, end: 0 }, message));
        }
        let tree = syntax::parse(id, &self.sources.files[id], &mut self.diagnostics);
        let is_library = is_library || needs_library_rights(&self.sources.files[id], &tree);
        self.modules.push(Module { name, is_library, tree, imports: HashMap::default() })
    }

    fn add_from_disk(&mut self, name: Option<Symbol>, path: &Path, identity: PathBuf, bytes: &[u8]) -> FileId {
        let id = self.add(name, path.display().to_string(), bytes, false);
        self.paths.insert(id, path.to_owned());
        self.known.insert(Key::Disk(identity), id);
        id
    }

    fn import(
        &mut self,
        importer: FileId,
        name: Ident,
        path: &[Ident],
        files: &dyn Files,
    ) -> Result<FileId, Box<Diagnostic>> {
        let span = path[0].span.to(name.span);
        let parts: Vec<&str> = path.iter().map(|part| part.name.as_str()).collect();
        let missing = Diagnostic::new(Code::Name, span, format!("cannot find the module `{}`", parts.join(".")));
        let in_library = LIBRARY.iter().find(|(known, _)| *known == name.name.as_str());
        let id = match (&parts[..], in_library) {
            (["std", _], Some(&(module, text))) => {
                self.known.get(&Key::Library(module)).copied().unwrap_or_else(|| {
                    let id = self.add(Some(name.name), format!("std/{module}.spg"), text.as_bytes(), true);
                    self.known.insert(Key::Library(module), id);
                    id
                })
            }
            (["std", ..], _) => {
                let modules = library_modules();
                let missing = missing.note(format!("the standard library has {}", modules.join(", ")));
                return Err(Box::new(missing.suggest(&parts.join("."), modules.iter().map(String::as_str))));
            }
            _ => {
                let folder = self.paths.get(&importer).and_then(|path| path.parent()).unwrap_or(Path::new(""));
                let file = folder.join(parts.join("/") + ".spg");
                self.file(name.name, &file, files).map_err(|reason| {
                    let missing = missing.here(format!("cannot read `{}`: {reason}", file.display()));
                    let help = format!("the standard library's is `import std.{}`", name.name);
                    Box::new(if in_library.is_some() { missing.help(help) } else { missing })
                })?
            }
        };
        match self.modules[importer].imports.insert(name.name, id) {
            Some(other) if other != id => Err(Box::new(Diagnostic::new(
                Code::Import,
                span,
                format!("two modules are imported as `{}`", name.name),
            ))),
            _ => Ok(id),
        }
    }

    /// It is read and parsed only once.
    fn file(&mut self, name: Symbol, path: &Path, files: &dyn Files) -> Result<FileId, String> {
        let identity = files.identity(path);
        match self.known.get(&Key::Disk(identity.clone())) {
            Some(&known) => Ok(known),
            None => Ok(self.add_from_disk(Some(name), path, identity, &files.read(path)?)),
        }
    }

    fn report_cycles(&mut self, edges: &[Edge]) {
        let name = |file: FileId| &self.sources.files[file].name;
        let told = |edge: &Edge| format!("`{}` imports `{}`", name(edge.from), name(edge.to));
        for component in graph::components(self.modules.len(), edges.iter().map(|edge| (edge.from, edge.to))) {
            if !component.cyclic {
                continue;
            }
            let members = &component.members;
            let mut inside = edges.iter().filter(|edge| members.contains(&edge.from) && members.contains(&edge.to));
            let Some(first) = inside.next() else { continue };
            let mut error = Diagnostic::new(Code::Import, first.span, "these imports form a cycle").here(told(first));
            for edge in inside {
                error = error.label(edge.span, told(edge));
            }
            self.diagnostics.push(error.help("move what they share into a module of its own"));
        }
    }
}
