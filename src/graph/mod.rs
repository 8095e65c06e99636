//! Graphs, their formats, and their generation.

mod adjacency;
mod degrees;
mod format;
mod generate;
mod group;
mod labelled;
mod random;

pub use adjacency::Graph;
pub(crate) use adjacency::members;
pub use degrees::DegreeSequence;
pub(crate) use generate::Generator;
pub(crate) use random::{SwitchChain, random_graph};
