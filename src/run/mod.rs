//! Units, parts, journals, merging and auditing. This module knows no mathematics.

mod job;
mod part;

pub use crate::text::{Line, Lines, read_lines};
#[cfg(test)]
pub(crate) use job::compute_all;
pub(crate) use job::{Job, Tally};
pub use part::Part;
