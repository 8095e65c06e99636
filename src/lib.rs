//! Exact counts of Steiner triple systems.

mod check;
mod count;
mod design;
mod error;
mod estimate;
mod graph;
mod graph_method;
mod run;
mod sign_method;
mod simd;
mod symmetric;
mod text;

pub use check::Check;
pub use count::*;
pub use design::*;
pub use error::{Error, Result};
pub use estimate::*;
pub use graph::*;
pub use graph_method::*;
pub use run::*;
pub use sign_method::*;

/// Property tests draw the same cases on every run.
#[cfg(test)]
fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(21),
        failure_persistence: None,
        ..Default::default()
    }
}
