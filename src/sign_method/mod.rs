//! The sign-sum method: a weighted sum over leaves Γ of
//!
//! ```text
//! C(Γ) = mean over the sign matrices s of σ(s) · P_k(τ(s)) / k! · Z_Γ(s).
//! ```
//!
//! At order 21 that is 32 leaves and about 10^7 two-graphs. `docs/sign-sum.md` has the proofs.

pub mod bench;
mod canonical;
mod classes;
#[cfg(test)]
mod faults;
mod job;
mod leave;
mod plain;
mod plan;
mod roots;
mod subsets;
#[cfg(test)]
mod tests;
mod totals;
mod tree;
mod tuned;
mod two_graph;

#[cfg(test)]
pub(crate) use faults::Fault;
pub(crate) use job::SignJob;
pub use totals::LeafCount;
pub(crate) use totals::SignTotals;
