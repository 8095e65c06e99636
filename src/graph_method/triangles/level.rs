//! The lists of one vertex: the ways to cover each even set of its edges with triangles.

use num_traits::PrimInt;

use super::Bits;
use super::search::{BATCH, Task};
use crate::graph::{Graph, members};

/// An even set of a vertex's edges is known by all its bits but the lowest.
#[derive(Default)]
pub(super) struct Level<T> {
    /// Those bits of a state are `mask << shift`.
    pub(super) shift: u32,
    pub(super) mask: usize,
    /// For each set, where its list starts and ends. Each is padded to a multiple of 4 entries.
    pub(super) lists: Vec<(u32, u32)>,
    /// For each set, its first four entries and whether it has more.
    pub(super) firsts: Vec<[T; 4]>,
    pub(super) are_long: Vec<u8>,
    /// The edges of the triangles of each matching.
    pub(super) entries: Vec<T>,
    /// The states for the next level, with room for a whole list past a few batches.
    pub(super) next: Vec<T>,
    /// The tasks for the next round, and for this one.
    pub(super) waiting: [Vec<Task>; 2],
}

/// The later neighbours of a vertex, which has `depth` vertices before it. Their edges are the bits from `shift` on.
pub(super) struct Link<'a> {
    pub(super) graph: &'a Graph,
    pub(super) neighbours: u32,
    pub(super) bits: &'a Bits,
    pub(super) shift: u32,
    pub(super) depth: u32,
}

impl<T: PrimInt> Level<T> {
    /// A vertex of least degree has at most 15 of 127 edges, so the lists have under 2^24 entries.
    #[inline(always)]
    pub(super) fn list(&mut self, link: &Link) {
        let (pad, degree) = (T::max_value(), link.neighbours.count_ones());
        let (mut mates, mut vertices) = ([0u32; 16], [0; 16]);
        for (place, vertex) in members(link.neighbours).enumerate() {
            vertices[place] = vertex;
            mates[place] = members(link.neighbours)
                .enumerate()
                .fold(0, |mates, (at, other)| {
                    mates | u32::from(link.graph.has_edge(vertex, other)) << at
                });
        }
        let sets = 1 << degree.saturating_sub(1);
        (self.shift, self.mask) = (link.shift + 1, sets - 1);
        if self.lists.len() < sets {
            self.lists.resize(sets, (0, 0));
            self.firsts.resize(sets, [pad; 4]);
            self.are_long.resize(sets, 0);
        }
        (self.lists[0], self.firsts[0]) = ((0, 1), [T::zero(), pad, pad, pad]);
        self.entries.resize(self.entries.len().max(4), pad);
        self.entries[..4].copy_from_slice(&self.firsts[0]);
        let (mut end, mut longest) = (4, 1);
        for set in 1..sets {
            let edges = (set as u32) << 1 | (set.count_ones() & 1);
            let first = edges.trailing_zeros() as usize % 16;
            // Each earlier vertex covers at most one edge here. Other lists serve only to build longer ones.
            if degree - edges.count_ones() > link.depth + 2 * first as u32 {
                continue;
            }
            let start = end;
            if self.entries.len() < start + 16 * longest + 8 {
                self.entries.resize(2 * (start + 16 * longest + 8), pad);
            }
            for mate in members(mates[first] & edges) {
                let (both, opposite) = (
                    1 << first | 1 << mate,
                    link.bits[vertices[first]][vertices[mate % 16]],
                );
                let triangle = T::from(both).expect("it has 15 bits") << link.shift as usize
                    | T::one() << opposite.into();
                let (from, to) = self.lists[(edges ^ both) as usize / 2];
                // Four at a time, and what passes the end is overwritten.
                let mut copied = 0;
                loop {
                    let four: [T; 4] = *self.entries[from as usize + copied..]
                        .first_chunk()
                        .expect("there is room");
                    self.entries[end + copied..][..4]
                        .copy_from_slice(&four.map(|entry| entry | triangle));
                    copied += 4;
                    if copied >= (to - from) as usize {
                        break;
                    }
                }
                end += (to - from) as usize;
            }
            self.entries[end..][..4].fill(pad);
            (self.lists[set], self.are_long[set]) =
                ((start as u32, end as u32), (end - start > 4).into());
            longest = longest.max(end - start);
            end = end.max(start + 1).next_multiple_of(4);
        }
        // Apart from the loop above, these reads need not wait for its stores. Those for skipped sets go unused.
        for (firsts, &(start, _)) in self.firsts[..sets].iter_mut().zip(&self.lists) {
            *firsts = *self.entries[start as usize..]
                .first_chunk()
                .expect("the entries never shrink");
        }
        self.next
            .resize(self.next.len().max((2 * longest).max(8 * BATCH) + 8), pad);
    }
}
