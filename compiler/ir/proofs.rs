//! What the checker has proved of an accepted program, for the back end.

use super::FunctionId;
use super::demand::Demands;
use crate::base::HashSet;

/// The default proves nothing, and is true of any program.
#[derive(Default)]
pub struct Proofs {
    /// The functions whose calls the checker has counted on to return, so that it has checked what follows them.
    pub returning: HashSet<FunctionId>,
    /// `None` if the checker has reached a limit.
    pub demands: Option<Demands>,
}
