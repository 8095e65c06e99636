//! The decompositions of every subgraph on the last few vertices, as a table.

use super::super::lanes::{Lanes, append};
use super::Bits;
use crate::graph::{Graph, members};

/// What is left has even degrees, so the edges outside a forest determine it. They get the bits from 1.
const MAX_INDEX_BITS: u32 = 15;

#[derive(Default)]
pub(super) struct Tail {
    /// A graph on 8 vertices has fewer decompositions than K_9, which has 840.
    counts: Vec<u16>,
    /// The edges of each set of disjoint triangles.
    packings: Vec<u32>,
}

impl Tail {
    /// How many of the last of `order` to take. A table pays only for a search that is longer than making it.
    #[inline(always)]
    pub(super) fn vertices(order: &[usize], later: &[u32; Graph::MAX_ORDER]) -> usize {
        let edges: u32 = order.iter().map(|&vertex| later[vertex].count_ones()).sum();
        let mut index_bits = 0;
        let fits = |&&vertex: &&usize| {
            index_bits += later[vertex].count_ones().saturating_sub(1);
            index_bits <= MAX_INDEX_BITS
        };
        order
            .iter()
            .rev()
            .take(if edges < 72 { 6 } else { 8 })
            .take_while(fits)
            .count()
    }

    /// Numbers the edges among `vertices` and fills the table. Gives the next free bit, at most 23.
    #[inline(always)]
    pub(super) fn fill<L: Lanes>(
        &mut self,
        vertices: &[usize],
        later: &[u32; Graph::MAX_ORDER],
        bits: &mut Bits,
    ) -> u8 {
        let index_bits: u32 = vertices
            .iter()
            .map(|&vertex| later[vertex].count_ones().saturating_sub(1))
            .sum();
        let mut next_bits = [1, 1 + index_bits as u8];
        for &vertex in vertices {
            for (place, other) in members(later[vertex]).enumerate() {
                let bit = &mut next_bits[usize::from(place == 0)];
                (bits[vertex][other], bits[other][vertex]) = (*bit, *bit);
                *bit += 1;
            }
        }
        self.packings.resize(self.packings.len().max(64), 0);
        self.packings[0] = 0;
        let mut length = 1;
        for &a in vertices.iter().rev() {
            for b in members(later[a]) {
                for c in members(later[a] & later[b]) {
                    let triangle = 1 << bits[a][b] | 1 << bits[a][c] | 1 << bits[b][c];
                    if self.packings.len() < 2 * length + 64 {
                        self.packings.resize(4 * length + 64, 0);
                    }
                    // Each new packing holds the triangle, so it is passed over if it is read too.
                    self.packings[length..][..32].fill(u32::MAX);
                    for start in (0..length).step_by(32) {
                        let sets: [u32; 32] =
                            *self.packings[start..].first_chunk().expect("there is room");
                        // SAFETY: the packings at most double, and there is room for a vector more.
                        length = unsafe {
                            append::<_, 8, 4>(
                                &mut self.packings,
                                length,
                                #[inline(always)]
                                |at| L::keep_narrow(&sets.as_chunks().0[at], triangle, triangle),
                            )
                        };
                        self.packings[length..][..32].fill(u32::MAX);
                    }
                }
            }
        }
        self.counts.clear();
        self.counts.resize(1 << index_bits, 0);
        for &packing in &self.packings[..length] {
            self.counts[(packing >> 1) as usize & ((1 << index_bits) - 1)] += 1;
        }
        next_bits[1]
    }

    /// The ways to finish states that have covered every edge of the other vertices.
    #[inline(always)]
    pub(super) fn count(&self, states: &[u64]) -> u64 {
        let mask = self.counts.len() - 1;
        states.iter().fold(0, |sum, &state| {
            sum + u64::from(self.counts[(!state >> 1) as usize & mask])
        })
    }
}
