//! Every command and the editor get their program from here, as one value that owns all that was found and can be kept.

mod analyse;
mod checked;
mod dump;
mod goal;
mod load;
mod outline;
mod runnable;
mod stack;

#[cfg(test)]
pub use analyse::COUNT;
pub use analyse::{Analysis, Typed, VisibleNames};
pub use dump::PHASES;
pub use goal::Goal;
pub use load::{Files, ROOT, library_modules};
pub use runnable::Runnable;
pub use stack::{panic_message, spawn_with_large_stack, with_large_stack};
