//! Units, parts, journals, merging and auditing. This module knows no mathematics.

mod audit;
pub mod bench;
mod files;
mod format;
mod job;
mod ledger;
mod part;
mod runner;
mod status;
#[cfg(test)]
mod tests;

pub use audit::AuditedUnit;
pub(crate) use audit::audit;
pub(crate) use files::{first_header, journals};
pub(crate) use format::Header;
#[cfg(test)]
pub(crate) use job::compute_all;
pub(crate) use job::{Job, Tally};
pub(crate) use ledger::{Ledger, Work};
pub use part::Part;
pub use runner::Event;
pub(crate) use runner::{Setting, reserve, run};
pub use status::Status;
