//! The systems with a nontrivial automorphism group.

use crate::run::{Job, Tally};

pub(crate) struct SymmetricJob;

impl SymmetricJob {
    pub(crate) fn new(_: usize) -> Self {
        Self
    }

    pub(crate) fn totals(&self, _: &Tally) -> (std::collections::BTreeMap<u64, num_bigint::BigInt>, Vec<crate::Check>) {
        Default::default()
    }
}

impl Job for SymmetricJob {
    fn definition(&self) -> String {
        String::new()
    }

    fn unit_count(&self) -> usize {
        1
    }

    fn compute(&self, _: usize, _: crate::simd::Simd) -> crate::Result<Tally> {
        Err(crate::Error::Failed("the symmetric systems are not built yet: use --labelled-only".into()))
    }
}
