//! Products and sums with so little reuse that each entry is best made from a list of its terms.

use super::vector::Vector;

/// The slots of each entry's terms, filled up with the zero slot so that no branch depends on their number.
pub(super) struct Terms<const FACTORS: usize> {
    pub(super) slots: Vec<[u32; FACTORS]>,
    /// The terms for each entry.
    pub(super) width: usize,
}

impl<const FACTORS: usize> Terms<FACTORS> {
    /// Each term is the place of its entry, and the slots of its factors.
    pub(super) fn new(entries: usize, terms: &[(usize, [u32; FACTORS])]) -> Self {
        let mut lengths = vec![0; entries];
        terms.iter().for_each(|&(entry, _)| lengths[entry] += 1);
        let width = lengths.iter().copied().fold(1, usize::max);
        let mut slots = vec![[0; FACTORS]; width * entries];
        for &(entry, term) in terms {
            lengths[entry] -= 1;
            slots[entry * width + lengths[entry]] = term;
        }
        Self { slots, width }
    }

    pub(super) fn entries(&self) -> usize {
        self.slots.len() / self.width
    }

    pub(super) fn count(&self) -> usize {
        self.slots.iter().filter(|slots| slots[0] != 0).count()
    }
}

impl Terms<1> {
    /// Puts the sums in `sums`.
    pub(super) fn add_up<V: Vector>(&self, values: &[V], sums: &mut [V]) {
        #[inline(always)]
        fn add_up<V: Vector>(slots: &[[u32; 1]], width: usize, values: &[V], sums: &mut [V]) {
            for (sum, slots) in sums[1..].iter_mut().zip(slots.chunks_exact(width)) {
                let mut so_far = values[slots[0][0] as usize];
                for &[slot] in &slots[1..] {
                    so_far = so_far + values[slot as usize];
                }
                *sum = so_far;
            }
        }
        V::enabled(
            #[inline(always)]
            || match self.width {
                // A constant width unrolls the sum.
                2 => add_up(&self.slots, 2, values, sums),
                3 => add_up(&self.slots, 3, values, sums),
                4 => add_up(&self.slots, 4, values, sums),
                width => add_up(&self.slots, width, values, sums),
            },
        );
    }
}

impl Terms<2> {
    /// Puts the product in `product`, or with `add` adds it to what is there.
    pub(super) fn multiply<V: Vector>(
        &self,
        [left, right]: [&[V]; 2],
        product: &mut [V],
        add: bool,
    ) {
        V::enabled(
            #[inline(always)]
            || {
                for (entry, slots) in product[1..]
                    .iter_mut()
                    .zip(self.slots.chunks_exact(self.width))
                {
                    // Two sums, so that one multiply-add need not wait for the one before.
                    let mut sums = [if add { *entry } else { V::zero() }, V::zero()];
                    for &[l, r] in slots {
                        sums = [
                            sums[1],
                            left[l as usize].mul_add(right[r as usize], sums[0]),
                        ];
                    }
                    *entry = sums[0] + sums[1];
                }
            },
        );
    }
}
