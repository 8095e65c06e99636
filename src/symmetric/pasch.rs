//! Colours the points by their Pasch configurations, and proves from that that Aut = ⟨g⟩.
//!
//! For points a and x, let P(a, x) be the number of points b with a(bx) = b(ax). Up to a constant,
//! it counts the Pasch configurations on the block through a and x. The colour of a is a hash of
//! the multiset of all P(a, x). Every isomorphism preserves both.

use super::MAX_ORDER;
use super::action::{Action, most_fixed_points};
use super::table::{Row, Table, WIDTH};
use crate::simd::Simd;

/// Arbitrary bytes, whose sums tell small multisets apart.
const SCATTER: [u8; 16] = [
    0, 151, 43, 229, 7, 98, 190, 27, 245, 66, 131, 212, 17, 173, 84, 119,
];

/// An invariant for each point, and zeros for the padding.
pub(super) type Colours = [u16; WIDTH];

/// The colours of a system that g fixes, and whether they prove that its group is ⟨g⟩.
pub(super) fn examine(table: &Table, action: Action, simd: Simd) -> (Colours, bool) {
    match simd.level() {
        #[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
        // SAFETY: a `Simd` of either level exists only if the CPU has AVX2 and POPCNT.
        crate::simd::Level::Avx2 | crate::simd::Level::Avx512 => unsafe {
            avx2::examine(table, action)
        },
        _ => examine_with(table, action, |a| profile(table, a), occurrences),
    }
}

/// P(a, x) for each x, and the colour of a. The padding counts like a point in no block.
fn profile(table: &Table, a: usize) -> (Row, u16) {
    let by_a = &table.rows[a];
    let mut counts = [table.order as u8; WIDTH];
    for (x, count) in counts.iter_mut().enumerate().take(table.order) {
        // The product commutes, so these rows give bx and b(ax) for every b.
        let (by_x, by_ax) = (&table.rows[x], &table.rows[usize::from(by_a[x])]);
        let agree = (0..table.order).filter(|&b| by_a[usize::from(by_x[b]) % WIDTH] == by_ax[b]);
        *count = agree.count() as u8;
    }
    let scattered = counts.map(|count| u16::from(SCATTER[usize::from(count % 16)]));
    (counts, scattered.iter().sum())
}

/// How many of the first `order` entries equal `value`.
fn occurrences(colours: &Colours, order: usize, value: u16) -> usize {
    colours[..order].iter().filter(|&&c| c == value).count()
}

/// If only the cycle of a has a's colour, then Aut = ⟨g⟩ · Stab(a). The stabiliser fixes each x
/// that is alone in its colour, the colour of ax and P(a, x). If those are more than a proper
/// subsystem can hold, it is trivial.
#[inline(always)]
fn examine_with(
    table: &Table,
    action: Action,
    profile: impl Fn(usize) -> (Row, u16),
    occurrences: impl Fn(&Colours, usize, u16) -> usize,
) -> (Colours, bool) {
    let order = table.order;
    let mut colours = [0; WIDTH];
    let mut counts = [[0; WIDTH]; MAX_ORDER];
    let mut a = 0;
    while a < order {
        let end = a + if a < action.fixed { 1 } else { action.prime };
        let colour;
        (counts[a], colour) = profile(a);
        colours[a..end].fill(colour);
        a = end;
    }
    for cycle in 0..action.cycles {
        let a = action.fixed + cycle * action.prime;
        if occurrences(&colours, order, colours[a]) != action.prime {
            continue;
        }
        let mut keys = [0; WIDTH];
        for (x, key) in keys.iter_mut().enumerate().take(order) {
            let partner = colours[usize::from(table.rows[a][x]) % WIDTH];
            *key = colours[x] ^ partner.wrapping_mul(0x9e37) ^ u16::from(counts[a][x]) << 11;
        }
        let mut alone = 0;
        for &key in &keys[..order] {
            alone += usize::from(occurrences(&keys, order, key) == 1);
        }
        if alone > most_fixed_points(order) {
            return (colours, true);
        }
    }
    (colours, false)
}

#[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
mod avx2 {
    use std::arch::x86_64::*;
    use std::mem::transmute;

    use super::{Action, Colours, Row, SCATTER, Table};

    #[target_feature(enable = "avx2,popcnt")]
    pub(super) fn examine(table: &Table, action: Action) -> (Colours, bool) {
        let occurrences = |colours: &Colours, order, value| occurrences(colours, order, value);
        super::examine_with(table, action, |a| profile(table, a), occurrences)
    }

    #[target_feature(enable = "avx2")]
    fn vector(row: &Row) -> __m256i {
        // SAFETY: both types are 32 bytes of plain data.
        unsafe { transmute(*row) }
    }

    /// x → `outer[inner[x]]`. A shuffle reads 16 bytes, and gives 0 for an index with its top bit.
    #[target_feature(enable = "avx2")]
    fn compose(outer: &Row, inner: &Row) -> __m256i {
        // SAFETY: both types are 32 bytes of plain data.
        let [low, high]: [__m128i; 2] = unsafe { transmute(*outer) };
        let in_low = _mm256_add_epi8(vector(inner), _mm256_set1_epi8(0x70));
        let in_high = _mm256_sub_epi8(vector(inner), _mm256_set1_epi8(16));
        _mm256_or_si256(
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(low), in_low),
            _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(high), in_high),
        )
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn profile(table: &Table, a: usize) -> (Row, u16) {
        let by_a = &table.rows[a];
        let mut counts = _mm256_setzero_si256();
        for by_b in &table.rows[..table.order] {
            let agree = _mm256_cmpeq_epi8(compose(by_a, by_b), compose(by_b, by_a));
            counts = _mm256_sub_epi8(counts, agree);
        }
        // SAFETY: both types are 32 bytes of plain data.
        let scatter: __m256i = unsafe { transmute([SCATTER; 2]) };
        // A count is at most 21, so the shuffle reads it modulo 16.
        let sums = _mm256_sad_epu8(_mm256_shuffle_epi8(scatter, counts), _mm256_setzero_si256());
        // SAFETY: both types are 32 bytes of plain data.
        let counts: Row = unsafe { transmute(counts) };
        // SAFETY: both types are 32 bytes of plain data.
        let sums: [u64; 4] = unsafe { transmute(sums) };
        // The sum of 32 bytes is below 2^13.
        (counts, sums.into_iter().fold(0, u64::wrapping_add) as u16)
    }

    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    fn occurrences(colours: &Colours, order: usize, value: u16) -> usize {
        // SAFETY: both types are 64 bytes of plain data.
        let [low, high]: [__m256i; 2] = unsafe { transmute(*colours) };
        let value = _mm256_set1_epi16(value as i16);
        let matches =
            |half| u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi16(half, value)) as u32);
        let two_bits_each = matches(low) | matches(high) << 32;
        (two_bits_each & !(u64::MAX << (2 * order))).count_ones() as usize / 2
    }
}
