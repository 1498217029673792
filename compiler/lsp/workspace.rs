//! The open documents, each with the analysis of its latest revision.

use super::host::Host;
use super::positions;
use super::revision::{Analysed, Edited, Reader, Revision};
use super::texts::{Document, Texts};
use super::wire::Location;
use crate::analysis::{Analysis, Goal};
use crate::base::{FileId, Span};
use lsp_types::Range;
use std::collections::{BTreeMap, BTreeSet};

pub struct Workspace<'h> {
    pub host: &'h dyn Host,
    pub texts: Texts,
    /// By URI. After `refresh` each document has one.
    revisions: BTreeMap<String, Revision>,
}

/// A document with its imports.
pub struct Program<'a> {
    pub document: &'a Document,
    pub analysed: &'a Analysed,
    pub workspace: &'a Workspace<'a>,
}

impl<'h> Workspace<'h> {
    pub fn new(host: &'h dyn Host) -> Workspace<'h> {
        Workspace { host, texts: Texts::default(), revisions: BTreeMap::new() }
    }

    /// Analyses each document whose text or imports have changed, and gives their URIs.
    pub fn refresh(&mut self) -> BTreeSet<String> {
        let Workspace { host, texts, revisions } = self;
        revisions
            .retain(|uri, revision| texts.documents.get(uri).is_some_and(|it| revision.is_current(it, texts, *host)));
        let mut renewed = BTreeSet::new();
        for (uri, document) in &texts.documents {
            if !revisions.contains_key(uri) {
                revisions.insert(uri.clone(), Revision::new(document, texts, *host));
                renewed.insert(uri.clone());
            }
        }
        renewed
    }

    /// For an open document, after `refresh`. The error is what the compiler said as it crashed.
    pub fn program(&self, uri: &str) -> Result<Program<'_>, String> {
        let analysed = self.revisions[uri].analysed.as_ref()?;
        Ok(Program { document: &self.texts.documents[uri], analysed, workspace: self })
    }

    /// What the document would come to after an edit. It is not kept.
    pub fn analyse_edited(&self, document: &Document, edited: Edited, goal: Goal) -> Analysis {
        Reader::new(&self.texts, self.host, Some(edited)).analyse(document, goal)
    }
}

impl Program<'_> {
    pub fn analysis(&self) -> &Analysis {
        &self.analysed.analysis
    }

    /// An open file keeps the spelling that the editor gave it.
    pub fn uri(&self, file: FileId) -> Option<String> {
        let Workspace { host, texts, .. } = self.workspace;
        let Some(path) = self.analysis().paths.get(&file) else {
            return host.library_copy(&self.analysis().sources.files[file]).map(|path| positions::uri(&path));
        };
        let identity = host.identity(path);
        let same = texts.documents.iter().filter(|(_, document)| document.identity == identity);
        let open = same.max_by_key(|(_, document)| document.path == *path);
        Some(open.map_or_else(|| positions::uri(path), |(uri, _)| uri.clone()))
    }

    pub fn range(&self, span: Span) -> Range {
        positions::range(&self.analysis().sources.files[span.file], span)
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location { uri: self.uri(span.file)?, range: self.range(span) })
    }
}
