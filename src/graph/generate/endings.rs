//! Remembers the ways to finish a graph once few vertices lack edges.
//!
//! Those ways depend only on the sizes of the cells and the edges that they lack, and so does the
//! outcome of every branch that starts among them. The same few thousand shapes come up again and
//! again, so each is searched once.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::level::Level;
use super::search::Search;
use crate::graph::{Graph, members};
use crate::simd::Simd;

const MOST_VERTICES: usize = 8;
const MOST_EDGES: usize = 8;

/// The table starts afresh at this many endings and shapes, which keeps it to a few megabytes.
const CAPACITY: usize = 1 << 17;

/// The missing edges of a graph, on its unfinished vertices renumbered from 0.
#[derive(Clone, Copy)]
pub(super) struct Ending {
    rows: [u8; MOST_VERTICES],
    /// The automorphisms of these edges that keep each cell: at most 8! < 2^16.
    pub(super) group_order: u16,
}

#[derive(Default)]
pub(super) struct Endings {
    by_shape: FxHashMap<u64, Range<usize>>,
    endings: Vec<Ending>,
}

impl Endings {
    /// The canonical endings of a level in the order of the search, if it is small enough.
    #[inline]
    pub(super) fn of(&mut self, level: &Level) -> Option<&[Ending]> {
        if level.edges_left > MOST_EDGES || level.order > MOST_VERTICES {
            return None;
        }
        // At most 8 cells, each with a size from 1 to 8 and at most 15 missing edges a vertex.
        let shape = (level.shape()).fold(0, |key, (size, lacks)| {
            key << 8 | (size as u64) << 4 | u64::from(lacks.min(15))
        });
        let range = match self.by_shape.get(&shape) {
            Some(range) => range.clone(),
            None => self.search(level, shape),
        };
        Some(&self.endings[range])
    }

    #[cold]
    fn search(&mut self, level: &Level, shape: u64) -> Range<usize> {
        if self.endings.len() + self.by_shape.len() > CAPACITY {
            self.endings.clear();
            self.by_shape.clear();
        }
        let start = self.endings.len();
        if level.can_be_completed() {
            let mut search = Search::new(level.shape(), Simd::PORTABLE);
            search.complete_plainly(&mut |graph, group_order| {
                self.endings.push(Ending {
                    rows: std::array::from_fn(|vertex| graph.rows[vertex] as u8),
                    group_order: group_order as u16,
                });
            });
        }
        self.by_shape.insert(shape, start..self.endings.len());
        start..self.endings.len()
    }
}

/// Writes endings into one partial graph.
pub(super) struct Finisher {
    graph: Graph,
    /// Each unfinished vertex, with its neighbours so far.
    unfinished: [(usize, u32); MOST_VERTICES],
    count: usize,
    /// The set of vertices that each value of the low and the high half of a row stands for.
    sets: [[u32; 16]; 2],
}

impl Finisher {
    #[inline]
    pub(super) fn new(graph: &Graph, level: &Level) -> Self {
        let mut unfinished = [(0, 0); MOST_VERTICES];
        for (slot, vertex) in unfinished.iter_mut().zip(members(level.unfinished)) {
            *slot = (vertex, graph.rows[vertex]);
        }
        let sets = [0, 4].map(|first| {
            let bit = |value: usize, k: usize| (value as u32 >> k & 1) << unfinished[first + k].0;
            std::array::from_fn(|value| (0..4).fold(0, |set, k| set | bit(value, k)))
        });
        Self {
            graph: *graph,
            unfinished,
            count: level.order,
            sets,
        }
    }

    #[inline]
    pub(super) fn finish(&mut self, ending: &Ending) -> &Graph {
        for (&(vertex, known), row) in self.unfinished[..self.count].iter().zip(ending.rows) {
            let (low, high) = (usize::from(row & 15), usize::from(row >> 4));
            self.graph.rows[vertex % Graph::MAX_ORDER] =
                known | self.sets[0][low] | self.sets[1][high];
        }
        &self.graph
    }
}
