//! Exact sums of products that pass 2^53, in `f64` lanes.

use super::vector::{MAX_LANES, Vector};

/// A whole number for each lane, modulo 2^128. That is exact for Z, which is below 2^127.
pub(super) type Wide = [i128; MAX_LANES];

/// The most products that a [`WideSum`] may take.
pub(super) const MAX_PRODUCTS: usize = 1 << 10;

/// The largest absolute value of one product.
pub(super) const MAX_PRODUCT: f64 = (1u128 << 84) as f64;

/// Between 2^95 and 2^96 the `f64` are the multiples of 2^43.
const ANCHOR: f64 = (3u128 << 94) as f64;

/// Keeps the sum as `high − ANCHOR + low`.
///
/// The products add up to at most 2^94, so `high` stays within [2^95, 2^96] and each rounding drops
/// an integer of at most 2^42. Those are recovered exactly, and add up to at most 2^52 in `low`.
#[derive(Clone, Copy)]
pub(super) struct WideSum<V> {
    high: V,
    low: V,
}

impl<V: Vector> WideSum<V> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self {
            high: V::splat(ANCHOR),
            low: V::zero(),
        }
    }

    #[inline(always)]
    pub(super) fn add_product(&mut self, left: V, right: V) {
        let high = left.fused(right, self.high);
        self.low = self.low + left.fused(right, self.high - high);
        self.high = high;
    }

    /// Adds the sum, times 2^`shift`, to `total`.
    #[inline(always)]
    pub(super) fn add_to(self, total: &mut Wide, shift: u32) {
        let steps = (self.high - V::splat(ANCHOR)) * V::splat(1.0 / (1u64 << 43) as f64);
        let (steps, low) = (steps.lanes(), self.low.lanes());
        for lane in 0..V::LANES {
            let sum = (i128::from(steps[lane] as i64) << 43) + i128::from(low[lane] as i64);
            total[lane] = total[lane].wrapping_add(sum.unbounded_shl(shift));
        }
    }
}
