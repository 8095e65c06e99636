//! The perfect matchings of a graph's induced subgraphs, each subgraph listed once.

use std::ops::Range;

use crate::graph::{Graph, members};

/// The most vertices: order 21 less a defining set of 3 points.
pub(super) const MAX_VERTICES: usize = 18;

#[derive(Default)]
pub(super) struct Matchings {
    /// The vertices are renumbered so that each has few later neighbours, which keeps the subgraphs few.
    places: [u8; MAX_VERTICES],
    neighbours: [u32; MAX_VERTICES],
    bits: [[u8; MAX_VERTICES]; MAX_VERTICES],
    /// For each set of vertices that was met, by all its bits but the lowest, its range in `edge_sets`.
    ranges: Vec<(u32, u32)>,
    met: Vec<u32>,
    /// The matchings as sets of edges, up to `length`.
    edge_sets: Vec<u64>,
    length: usize,
}

const UNKNOWN: (u32, u32) = (0, 0);

impl Matchings {
    /// Starts on a graph of at most 64 edges, and gives the set of them all.
    #[inline(always)]
    pub(super) fn start(&mut self, graph: &Graph) -> u64 {
        for set in self.met.drain(..) {
            self.ranges[set as usize / 2] = UNKNOWN;
        }
        self.ranges.resize(
            self.ranges.len().max(1 << graph.order().saturating_sub(1)),
            UNKNOWN,
        );
        self.edge_sets.resize(self.edge_sets.len().max(8), 0);
        // The empty set has the empty matching.
        (self.ranges[0], self.length) = ((1, 2), 2);
        self.edge_sets[1] = 0;
        let mut rest = (1 << graph.order()) - 1;
        for place in 0..graph.order() {
            let keys = members(rest)
                .map(|vertex| (graph.neighbours(vertex) & rest).count_ones() << 5 | vertex as u32);
            let vertex = keys.fold(u32::MAX, u32::min) % 32;
            self.places[vertex as usize] = place as u8;
            rest ^= 1 << vertex;
        }
        self.neighbours = [0; MAX_VERTICES];
        let mut all = 0;
        for (bit, (a, b)) in graph.edges().enumerate() {
            let (a, b) = (usize::from(self.places[a]), usize::from(self.places[b]));
            self.neighbours[a] |= 1 << b;
            self.neighbours[b] |= 1 << a;
            (self.bits[a][b], self.bits[b][a]) = (bit as u8, bit as u8);
            all |= 1 << bit;
        }
        all
    }

    /// A vertex as a set, in the numbering of the other methods.
    pub(super) fn vertex(&self, vertex: usize) -> u32 {
        1 << self.places[vertex]
    }

    /// Where the perfect matchings of an even set are. They come in runs with the same edge at its first vertex.
    pub(super) fn of(&mut self, set: u32) -> Range<usize> {
        let (start, end) = self.range(set);
        start as usize..end as usize
    }

    /// The runs of [`of`](Self::of) that are not empty.
    pub(super) fn runs(&mut self, set: u32) -> Vec<Range<usize>> {
        let (mut start, first) = (self.of(set).start, set.trailing_zeros() as usize);
        let lengths = members(self.neighbours[first] & set)
            .map(|mate| self.of(set ^ 1 << first ^ 1 << mate).len());
        let runs = lengths.filter(|&length| length > 0).map(|length| {
            start += length;
            start - length..start
        });
        runs.collect()
    }

    pub(super) fn edge_sets(&self) -> &[u64] {
        &self.edge_sets[..self.length]
    }

    #[inline(always)]
    fn range(&mut self, set: u32) -> (u32, u32) {
        match self.ranges[set as usize / 2] {
            UNKNOWN => self.list(set),
            known => known,
        }
    }

    /// A graph of degree up to 7 on 18 vertices has under 2^24 matchings of any size.
    fn list(&mut self, set: u32) -> (u32, u32) {
        let first = set.trailing_zeros() as usize;
        let (mut parts, mut count, mut total) = ([(0, 0, 0); 8], 0, 0);
        for mate in members(self.neighbours[first] & set) {
            let (start, end) = self.range(set ^ 1 << first ^ 1 << mate);
            parts[count] = (start, end, self.bits[first][mate]);
            (count, total) = (
                count + usize::from(start < end),
                total + (end - start) as usize,
            );
        }
        let start = self.length;
        if self.edge_sets.len() < start + total + 4 {
            self.edge_sets.resize(2 * (start + total + 4), 0);
        }
        for &(from, to, bit) in &parts[..count] {
            // Four at a time, and what passes the end is overwritten later.
            for offset in (0..(to - from) as usize).step_by(4) {
                let four: [u64; 4] = *self.edge_sets[from as usize + offset..]
                    .first_chunk()
                    .expect("there is room");
                self.edge_sets[self.length + offset..][..4]
                    .copy_from_slice(&four.map(|edges| edges | 1 << bit));
            }
            self.length += (to - from) as usize;
        }
        self.met.push(set);
        self.ranges[set as usize / 2] = (start as u32, self.length as u32);
        (start as u32, self.length as u32)
    }
}
