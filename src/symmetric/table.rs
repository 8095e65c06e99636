//! A system as the multiplication table of its quasigroup.

use super::MAX_ORDER;

/// A row fills one 256-bit vector.
pub(super) const WIDTH: usize = 32;

/// A byte for each point.
pub(super) type Row = [u8; WIDTH];

/// The identity permutation.
pub(super) fn identity() -> Row {
    std::array::from_fn(|point| point as u8)
}

/// The product ab is the third point of the block through a and b, and aa = a.
#[derive(Clone, Debug)]
#[repr(C, align(32))]
pub(super) struct Table {
    /// Row a is the permutation x → ax. It fixes the padding past the order.
    pub(super) rows: [Row; MAX_ORDER],
    pub(super) order: usize,
}

impl Table {
    /// A table with no blocks yet.
    pub(super) fn new(order: usize) -> Self {
        Self {
            rows: [identity(); MAX_ORDER],
            order,
        }
    }

    /// Enters a block, over whatever its pairs held before.
    pub(super) fn set(&mut self, [a, b, c]: [u8; 3]) {
        for (x, y, z) in [(a, b, c), (b, c, a), (c, a, b)] {
            self.rows[usize::from(x)][usize::from(y)] = z;
            self.rows[usize::from(y)][usize::from(x)] = z;
        }
    }

    pub(super) fn product(&self, a: u8, b: u8) -> u8 {
        self.rows[usize::from(a)][usize::from(b)]
    }

    /// The blocks in increasing order.
    pub(super) fn blocks(&self) -> Vec<[u8; 3]> {
        let order = self.order as u8;
        let mut blocks = Vec::with_capacity(self.order * self.order / 6);
        for a in 0..order {
            let through = (a + 1..order).map(|b| [a, b, self.product(a, b)]);
            blocks.extend(through.filter(|&[_, b, c]| b < c));
        }
        blocks
    }
}
