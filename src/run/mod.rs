//! Units, parts, journals, merging and auditing. This module knows no mathematics.

mod job;

#[cfg(test)]
pub(crate) use job::compute_all;
pub(crate) use job::{Job, Tally};
