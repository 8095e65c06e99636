//! The last axis of U: an entry for each point o.

use super::super::halves::Halves;
use super::lemma::POINT_VECTORS;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Row<H>(pub(super) [H; POINT_VECTORS]);

impl<H: Halves> Row<H> {
    #[inline(always)]
    pub(super) fn zero() -> Self {
        Self([H::zero(); POINT_VECTORS])
    }

    #[inline(always)]
    pub(super) fn plus(mut self, other: &Self) -> Self {
        for at in 0..POINT_VECTORS {
            self.0[at] = self.0[at] + other.0[at];
        }
        self
    }

    #[inline(always)]
    pub(super) fn minus(mut self, other: &Self) -> Self {
        for at in 0..POINT_VECTORS {
            self.0[at] = self.0[at] - other.0[at];
        }
        self
    }

    /// The greater of Σ |y_o| over the even and over the odd points, in the low halves.
    #[inline(always)]
    pub(super) fn norm(self) -> H {
        let [a, b, c, d, e, f] = self.0;
        let halves = (a.abs() + b.abs() + c.abs()) + (d.abs() + e.abs() + f.abs());
        halves.max(halves.highs())
    }

    /// Σ y_o, in the high halves.
    #[inline(always)]
    pub(super) fn sum(&self) -> H {
        let [a, b, c, d, e, f] = self.0;
        let halves = (a + b + c) + (d + e + f);
        halves + halves.lows()
    }

    #[inline(always)]
    pub(super) fn prefetch(&self) {
        prefetch(self.0.as_ptr());
    }

    /// Calls `put` with each point, and the entries of both rows for it side by side.
    #[inline(always)]
    pub(super) fn zip(&self, other: &Self, mut put: impl FnMut(usize, H)) {
        for at in 0..POINT_VECTORS {
            let [even, odd] = self.0[at].transposed(other.0[at]);
            put(2 * at, even);
            put(2 * at + 1, odd);
        }
    }
}

pub(super) const CACHE_LINE: usize = 64;

/// Whether the vector at this place of an aligned array is the first of its cache line.
#[inline(always)]
pub(super) fn starts_line<H>(at: usize) -> bool {
    (at * size_of::<H>()).is_multiple_of(CACHE_LINE)
}

/// Asks for as many vectors as a row has.
#[inline(always)]
pub(super) fn prefetch<H: Halves>(start: *const H) {
    for at in 0..POINT_VECTORS {
        if starts_line::<H>(at) {
            H::prefetch(start.wrapping_add(at));
        }
    }
}
