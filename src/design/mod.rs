//! Triple systems, whole and partial.

mod configuration;
mod numbers;
mod system;

pub use configuration::*;
pub(crate) use numbers::{admissible, binomial, factorial};
pub use system::*;
