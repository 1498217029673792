//! The interpreter as the judge of the checker and of binaries. The driver brings the C compilers and runs what they
//! make.

#[cfg(any(fuzzing, test))]
pub mod bytes;
pub mod comments;
pub mod ending;
pub mod reduce;
pub mod summary;
pub mod trial;
