//! Whole Steiner triple systems.

use std::fmt;

/// A Steiner triple system on the points 0, 1, …, v − 1.
///
/// It displays as three letters for each block, with `a` for the point 0 and no separators.
/// [`SymmetricClasses::list`](crate::SymmetricClasses::list) has an example.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct TripleSystem {
    order: usize,
    blocks: Vec<[u8; 3]>,
}

impl TripleSystem {
    /// The blocks must be those of a system on at most 26 points, in increasing order.
    pub(crate) fn new(order: usize, blocks: Vec<[u8; 3]>) -> Self {
        debug_assert!(order <= 26 && 6 * blocks.len() == order * (order - 1) && blocks.is_sorted());
        Self { order, blocks }
    }

    /// The number of points, v.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The blocks in increasing order, each with its points in increasing order.
    pub fn blocks(&self) -> &[[u8; 3]] {
        &self.blocks
    }
}

impl fmt::Display for TripleSystem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let points = self.blocks.as_flattened().iter();
        f.pad(
            &points
                .map(|point| char::from(b'a' + point))
                .collect::<String>(),
        )
    }
}
