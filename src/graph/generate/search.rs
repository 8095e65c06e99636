//! The tree of partial graphs, with one row chosen at each level.

use super::canonical::{Partial, Rivals, Tester};
use super::level::{Level, MAX};
use crate::graph::{DegreeSequence, Graph, members};
use crate::simd::Simd;

/// A partial graph that lacks no more edges than this has too few completions to repay a test.
const UNTESTED_EDGES: usize = 7;

/// A node of the tree, from which another thread can go on.
#[derive(Clone, Copy)]
pub(super) struct Node {
    graph: Graph,
    depth: usize,
}

/// A place in the tree, and the way back to the root.
pub(super) struct Search {
    graph: Graph,
    /// How many rows are chosen. It stays below 32, since the last vertex has no choice.
    depth: usize,
    levels: [Level; MAX],
    /// The neighbours that each row added.
    added: [u32; MAX],
    /// What the test left of the rivals, for the node at each depth.
    rivals: [Rivals; MAX],
    tester: Tester,
    simd: Simd,
}

impl Search {
    /// Starts at the root, for a sequence that some graph has.
    pub(super) fn new(sequence: &DegreeSequence, simd: Simd) -> Self {
        let mut levels = [Level::default(); MAX];
        levels[0] = Level::root(sequence);
        Self {
            graph: Graph::empty(sequence.degrees().len()),
            depth: 0,
            levels,
            added: [0; MAX],
            rivals: [[0; MAX]; MAX],
            tester: Tester::default(),
            simd,
        }
    }

    pub(super) fn level(&self) -> &Level {
        &self.levels[self.depth]
    }

    pub(super) fn node(&self) -> Node {
        Node {
            graph: self.graph,
            depth: self.depth,
        }
    }

    /// Moves to a node that a search of the same sequence has reached.
    pub(super) fn move_to(&mut self, node: &Node) {
        while self.depth > 0 {
            self.ascend();
        }
        while self.depth < node.depth {
            let level = &mut self.levels[self.depth];
            let neighbours = node.graph.rows[level.vertex];
            for index in 0..level.cell_count {
                level.row[index] = (level.cells[index] & neighbours).count_ones() as u8;
            }
            self.rivals[node.depth][self.depth] = level.rivals();
            self.descend();
        }
    }

    /// Visits each child that can be completed and that the test accepts, greatest row first.
    #[inline]
    pub(super) fn for_each_child<E>(
        &mut self,
        mut visit: impl FnMut(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        let depth = self.depth;
        let mut more = self.levels[depth].first_row();
        while more {
            self.descend();
            if self.level().can_be_completed() && self.test(depth) {
                visit(self)?;
            }
            self.ascend();
            more = self.levels[depth].next_row();
        }
        Ok(())
    }

    /// Visits each canonical graph below this node, with the order of its group.
    pub(super) fn complete(&mut self, visit: &mut impl FnMut(&Graph, u128)) {
        self.complete_after(self.depth, visit);
    }

    /// The node at the depth `tested` is the last on the way here whose rivals are recorded.
    fn complete_after(&mut self, tested: usize, visit: &mut impl FnMut(&Graph, u128)) {
        let depth = self.depth;
        if self.level().edges_left == 0 {
            if self.test(tested) {
                visit(&self.graph, self.group_order());
            }
            return;
        }
        let mut more = self.levels[depth].first_row();
        while more {
            self.descend();
            if self.level().edges_left <= UNTESTED_EDGES {
                self.complete_after(tested, visit);
            } else if self.level().can_be_completed() && self.test(tested) {
                self.complete_after(depth + 1, visit);
            }
            self.ascend();
            more = self.levels[depth].next_row();
        }
    }

    #[inline]
    fn descend(&mut self) {
        let (above, below) = self.levels.split_at_mut(self.depth + 1);
        self.added[self.depth] = above[self.depth].split_into(&mut below[0]);
        self.toggle_row();
        self.depth += 1;
    }

    #[inline]
    fn ascend(&mut self) {
        self.depth -= 1;
        self.toggle_row();
    }

    #[inline]
    fn toggle_row(&mut self) {
        let (vertex, neighbours) = (self.level().vertex, self.added[self.depth]);
        self.graph.rows[vertex] ^= neighbours;
        for neighbour in members(neighbours) {
            self.graph.rows[neighbour] ^= 1 << vertex;
        }
    }

    /// Tests this node against the rivals left at the depth `tested`, and all those since.
    fn test(&mut self, tested: usize) -> bool {
        let (depth, level) = (self.depth, &self.levels[self.depth]);
        self.rivals[depth] = self.rivals[tested];
        let rivals = &mut self.rivals[depth];
        for since in tested..depth {
            rivals[since] = self.levels[since].rivals();
        }
        let partial = Partial {
            graph: &self.graph,
            levels: &self.levels[..depth],
            unfinished: (level.cells[..level.cell_count].iter()).fold(0, |all, cell| all | cell),
        };
        self.tester.accepts(partial, rivals, self.simd)
    }

    /// |Aut| of a finished graph that has just passed the test, by Orbit–Stabilizer.
    fn group_order(&self) -> u128 {
        let orbits = self.rivals[self.depth][..self.depth].iter();
        (orbits.filter(|&&others| others != 0)).fold(self.level().twin_symmetry, |order, others| {
            order * u128::from(others.count_ones() + 1)
        })
    }
}
