//! What an analysis is for, and what follows from that.

use super::load::ROOT;
use crate::base::FileId;

#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Check,
    ListTypes,
    Dump,
    Build,
    Run,
    RunUnchecked,
    /// An editor's diagnostics, and all its requests about the same text.
    Edit,
    /// An editor's completions, which are about a text with a placeholder in it.
    Complete,
}

/// What the first file must have.
pub enum Start {
    Main,
    MainOrExport,
    MainOrPublic,
}

/// The last thing that is worked out.
pub enum Depth {
    Types,
    Program,
    Verdict,
}

impl Goal {
    pub(super) fn start(self) -> Start {
        match self {
            Goal::Run | Goal::RunUnchecked => Start::Main,
            Goal::Build => Start::MainOrExport,
            Goal::Check | Goal::ListTypes | Goal::Dump | Goal::Edit | Goal::Complete => Start::MainOrPublic,
        }
    }

    pub(super) fn depth(self) -> Depth {
        match self {
            Goal::Complete => Depth::Types,
            Goal::RunUnchecked => Depth::Program,
            Goal::Check | Goal::ListTypes | Goal::Dump | Goal::Build | Goal::Run | Goal::Edit => Depth::Verdict,
        }
    }

    pub(super) fn reads_past_syntax_errors(self) -> bool {
        match self {
            Goal::Edit | Goal::Complete => true,
            Goal::Check | Goal::ListTypes | Goal::Dump | Goal::Build | Goal::Run | Goal::RunUnchecked => false,
        }
    }

    /// Whether the syntax trees and the typed tree outlive their phases.
    pub(super) fn keeps_trees(self) -> bool {
        match self {
            Goal::Dump | Goal::Edit | Goal::Complete => true,
            Goal::Check | Goal::ListTypes | Goal::Build | Goal::Run | Goal::RunUnchecked => false,
        }
    }

    /// Whether each function of the file also gets an instance at type variables, whose type can be shown.
    pub(super) fn shows_generic_functions_of(self, file: FileId) -> bool {
        match self {
            Goal::Edit => true,
            Goal::ListTypes => file == ROOT,
            Goal::Check | Goal::Dump | Goal::Build | Goal::Run | Goal::RunUnchecked | Goal::Complete => false,
        }
    }
}
