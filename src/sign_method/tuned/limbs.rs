//! Tensors of integers of any size, as limbs in `f64` lanes, with a bound on each limb.
//!
//! Most tensors have one limb. A tensor is split only when the bounds of a step demand it, so the
//! wide path is the narrow path run on more limbs.

use std::ops::{Deref, DerefMut};

use super::vector::Vector;

/// Limb j has the weight 2^(`LIMB_BITS`·j).
pub(super) const LIMB_BITS: u32 = 18;
const RADIX: f64 = (1u64 << LIMB_BITS) as f64;

/// The bound that splitting can always reach.
pub(super) const DIGIT: f64 = RADIX / 2.0;

/// No sum may pass this. It is half of what `f64` holds, which leaves room for a carry and for the
/// rounding of the bounds themselves.
pub(super) const MAX_SUM: f64 = (1u64 << 52) as f64;

pub(super) struct Limb<V> {
    /// Slot 0 is zero, the entries follow, and the last slot takes unwanted products.
    pub(super) slots: Slots<V>,
    /// No entry is larger in absolute value.
    pub(super) bound: f64,
    /// Whether `bound` is as low as it can be made by looking at the entries.
    pub(super) tight: bool,
}

impl<V: Vector> Limb<V> {
    fn entries(&mut self) -> &mut [V] {
        let end = self.slots.len() - 1;
        &mut self.slots[1..end]
    }

    fn tighten(&mut self) {
        let entries = self.entries();
        self.bound = V::enabled(
            #[inline(always)]
            || {
                let mut greatest = [V::zero(); 4];
                for chunk in entries.chunks(4) {
                    for (greatest, &entry) in greatest.iter_mut().zip(chunk) {
                        *greatest = greatest.max_abs(entry);
                    }
                }
                let [a, b, c, d] = greatest;
                a.max_abs(b).max_abs(c.max_abs(d)).greatest()
            },
        );
        self.tight = true;
    }

    /// Leaves a digit in each entry, and moves the rest to the next limb.
    fn carry_into(&mut self, next: &mut Self) {
        let (entries, above) = (self.entries(), next.entries());
        V::enabled(
            #[inline(always)]
            || {
                for (entry, above) in entries.iter_mut().zip(above) {
                    let (digit, carry) = split(*entry, RADIX);
                    (*entry, *above) = (digit, *above + carry);
                }
            },
        );
        next.bound += self.bound / RADIX + 1.0;
        next.tight = false;
        (self.bound, self.tight) = (DIGIT, true);
    }
}

/// The remainder and the nearest quotient of `value` by `radix`, a power of two from 4 up.
#[inline(always)]
pub(super) fn split<V: Vector>(value: V, radix: f64) -> (V, V) {
    // Around 1.5·2^52 the `f64` are the integers, so adding it rounds.
    let rounder = V::splat(1.5 * MAX_SUM);
    let quotient = value.mul_add(V::splat(1.0 / radix), rounder) - rounder;
    (quotient.mul_add(V::splat(-radix), value), quotient)
}

pub(super) struct Tensor<V> {
    pub(super) limbs: Vec<Limb<V>>,
}

impl<V: Vector> Tensor<V> {
    pub(super) fn bound(&self) -> f64 {
        self.limbs.iter().map(|limb| limb.bound).fold(0.0, f64::max)
    }

    /// Lowers the bounds by looking at the entries. Returns whether any was still loose.
    pub(super) fn tighten(&mut self) -> bool {
        let loose = self.limbs.iter_mut().filter(|limb| !limb.tight);
        loose.map(Limb::tighten).count() > 0
    }

    /// Splits limbs until the bound is at most `target`, which must be at least [`DIGIT`].
    pub(super) fn split_to(&mut self, target: f64, pool: &mut Pool<V>) {
        let mut index = 0;
        while index < self.limbs.len() {
            if self.limbs[index].bound > target {
                if index + 1 == self.limbs.len() {
                    self.limbs
                        .push(pool.zeros(self.limbs[index].slots.len() - 2));
                }
                let (lower, upper) = self.limbs.split_at_mut(index + 1);
                lower[index].carry_into(&mut upper[0]);
            }
            index += 1;
        }
    }
}

/// The start of a buffer, which may have held a longer limb before.
pub(super) struct Slots<V> {
    buffer: Vec<V>,
    length: usize,
}

impl<V> Deref for Slots<V> {
    type Target = [V];

    #[inline(always)]
    fn deref(&self) -> &[V] {
        &self.buffer[..self.length]
    }
}

impl<V> DerefMut for Slots<V> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [V] {
        &mut self.buffer[..self.length]
    }
}

/// Spare buffers. The one used last is used again first, since it may still be in the cache.
pub(super) struct Pool<V> {
    spare: Vec<Vec<V>>,
}

impl<V: Vector> Pool<V> {
    pub(super) fn new() -> Self {
        Self { spare: Vec::new() }
    }

    /// A limb whose entries the caller will all set.
    pub(super) fn unset(&mut self, entries: usize) -> Limb<V> {
        let length = entries + 2;
        // A much longer buffer is kept for a tensor that needs it.
        let fits = |buffer: &Vec<V>| (length..=4 * length).contains(&buffer.len());
        let buffer = match self.spare.iter().rposition(fits) {
            Some(at) => self.spare.remove(at),
            None => vec![V::zero(); length],
        };
        Limb {
            slots: Slots { buffer, length },
            bound: 0.0,
            tight: false,
        }
    }

    pub(super) fn zeros(&mut self, entries: usize) -> Limb<V> {
        let mut limb = self.unset(entries);
        V::enabled(
            #[inline(always)]
            || limb.slots.fill(V::zero()),
        );
        limb
    }

    pub(super) fn take_back(&mut self, tensor: &mut Tensor<V>) {
        self.spare
            .extend(tensor.limbs.drain(..).map(|limb| limb.slots.buffer));
    }
}
