//! Reads and parses a file and all that it imports.

use super::{Failure, Outcome, failure, reason};
use crate::base::source::SourceFile;
use crate::base::{Code, Diagnostic, FileId, HashMap, Sources, Span, Symbol, graph, limits};
use crate::format;
use crate::names::{Module, Modules, PRELUDE};
use crate::syntax::ast::{DeclKind, Ident};
use std::io::{self, Read};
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

#[derive(PartialEq, Eq, Hash)]
enum Key {
    Library(&'static str),
    Disk(PathBuf),
}

/// The texts that an editor has in place of files, by their `identity`.
pub type Unsaved = HashMap<PathBuf, Vec<u8>>;

/// The same for all names of a file, also of one that is not saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}

/// What can follow `import` in a file.
pub fn importable(path: &Path) -> Vec<String> {
    let beside = path.parent().and_then(|folder| folder.read_dir().ok()).into_iter().flatten().flatten();
    let beside = beside.filter(|entry| Some(&*entry.file_name()) != path.file_name());
    let mut names: Vec<String> =
        beside.filter_map(|entry| Some(entry.file_name().to_str()?.strip_suffix(".spg")?.to_owned())).collect();
    names.sort();
    names.into_iter().chain(library_modules()).collect()
}

fn library_modules() -> Vec<String> {
    LIBRARY.iter().map(|(known, _)| format!("std.{known}")).collect()
}

/// A copy of a module of the library may use what the library may, however it is laid out.
fn needs_library_rights(file: &SourceFile) -> bool {
    let is_privileged = |text: &str| text.contains("set_tail");
    let original = |text: &str| SourceFile::decode(String::new(), text.as_bytes(), true);
    is_privileged(&file.text)
        && LIBRARY.iter().any(|(_, text)| is_privileged(text) && format::same_program(file, &original(text)))
}

/// Enough to tell whether it is too large.
pub fn read_source(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_source(std::fs::File::open(path)?)
}

pub fn cannot_read(path: &Path, error: &io::Error) -> Failure {
    failure(format!("cannot read `{}`", path.display()), error)
}

pub fn load(path: &Path) -> Outcome<Loaded> {
    let bytes = read(path).map_err(|error| cannot_read(path, &error))?;
    Ok(load_bytes(path, &bytes, &Unsaved::default()))
}

/// As if the file at `path` held these bytes.
pub fn load_bytes(path: &Path, bytes: &[u8], unsaved: &Unsaved) -> Loaded {
    let mut loaded = Loaded::default();
    loaded.add(None, "std/prelude.spg".to_owned(), PRELUDE.as_bytes(), true);
    loaded.add_from_disk(None, path, bytes);

    let mut edges: Vec<(FileId, FileId, Span)> = Vec::new();
    let mut file = ROOT;
    while file.index() < loaded.modules.len() {
        let imports = loaded.modules[file].decls.iter().filter_map(|decl| match &decl.kind {
            DeclKind::Import(path) => Some((decl.name, path.clone())),
            _ => None,
        });
        for (name, path) in imports.collect::<Vec<_>>() {
            match loaded.import(file, name, &path, unsaved) {
                Ok(other) => edges.push((file, other, path[0].span.to(name.span))),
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
        let decls = crate::syntax::parse(id, &self.sources.files[id], &mut self.diagnostics);
        let is_library = is_library || needs_library_rights(&self.sources.files[id]);
        self.modules.push(Module { name, is_library, decls, imports: HashMap::default() })
    }

    fn add_from_disk(&mut self, name: Option<Symbol>, path: &Path, bytes: &[u8]) -> FileId {
        let id = self.add(name, path.display().to_string(), bytes, false);
        self.paths.insert(id, path.to_owned());
        self.known.insert(Key::Disk(identity(path)), id);
        id
    }

    fn import(
        &mut self,
        importer: FileId,
        name: Ident,
        path: &[Ident],
        unsaved: &Unsaved,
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
                let identity = identity(&file);
                let content = || unsaved.get(&identity).map_or_else(|| read(&file), |text| Ok(text.clone()));
                match self.known.get(&Key::Disk(identity.clone())).copied().ok_or_else(content) {
                    Ok(known) => known,
                    Err(Ok(bytes)) => self.add_from_disk(Some(name.name), &file, &bytes),
                    Err(Err(error)) => {
                        let missing = missing.here(format!("cannot read `{}`: {}", file.display(), reason(&error)));
                        let help = format!("the standard library's is `import std.{}`", name.name);
                        return Err(Box::new(if in_library.is_some() { missing.help(help) } else { missing }));
                    }
                }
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

    fn report_cycles(&mut self, edges: &[(FileId, FileId, Span)]) {
        let components = graph::components(self.modules.len(), edges.iter().map(|&(from, to, _)| (from, to)));
        for cycle in components.into_iter().filter(|component| component.cyclic).map(|component| component.members) {
            let inside = edges.iter().filter(|(from, to, _)| cycle.contains(from) && cycle.contains(to));
            let name = |file: &FileId| &self.sources.files[*file].name;
            let mut imports =
                inside.map(|(from, to, span)| (*span, format!("`{}` imports `{}`", name(from), name(to))));
            if let Some((span, text)) = imports.next() {
                let error = Diagnostic::new(Code::Import, span, "these imports form a cycle").here(text);
                let error = imports.fold(error, |error, (span, text)| error.label(span, text));
                self.diagnostics.push(error.help("move what they share into a module of its own"));
            }
        }
    }
}
