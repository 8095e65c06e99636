//! Triple systems, whole and partial.

mod configuration;
mod numbers;
mod system;

pub use configuration::*;
pub(crate) use numbers::{MAX_ORDER, admissible, binomial, factorial, why_no_system};
pub use system::*;
