//! The tree of partial graphs, with one row chosen at each level.

use std::cell::Cell;

use super::canonical::{Partial, Rivals, Tester, Verdict};
use super::endings::{Ending, Endings, Finisher};
use super::level::{Level, MAX, Row};
use crate::graph::{Graph, members};
use crate::simd::Simd;

/// A node with fewer endings than this does not repay a test of its own.
const WORTH_A_TEST: usize = 4;

thread_local! {
    /// Outlives a unit, which is too short to fill it. What it holds changes no result.
    static ENDINGS: Cell<Endings> = Cell::default();
}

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
    /// The rivals that the node at each depth has not beaten for good.
    rivals: [Rivals; MAX],
    tester: Tester,
}

impl Search {
    /// Starts at the root, for classes of vertices, each a size and a degree, that some graph has.
    pub(super) fn new(classes: impl Iterator<Item = (usize, u8)> + Clone, simd: Simd) -> Self {
        let mut levels = [Level::default(); MAX];
        levels[0] = Level::root(classes.clone());
        Self {
            graph: Graph::empty(classes.map(|(size, _)| size).sum()),
            depth: 0,
            levels,
            added: [0; MAX],
            rivals: [Rivals::default(); MAX],
            tester: Tester::new(simd),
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

    /// Moves to a node that a search with the same root has reached.
    pub(super) fn move_to(&mut self, node: &Node) {
        self.ascend_to(0);
        while self.depth < node.depth {
            self.follow(&node.graph);
        }
    }

    /// The rows of the children that can be completed and are not beaten yet, greatest first,
    /// each with a measure of its level.
    pub(super) fn children<T>(&mut self, measure: impl Fn(&Level) -> T) -> Vec<(Row, T)> {
        let (depth, mut children) = (self.depth, Vec::new());
        self.for_each_row(|child| {
            if child.is_alive() {
                children.push((child.levels[depth].row, measure(child.level())));
            }
        });
        children
    }

    /// Does some work at the child with this row, if it is one of the [`Self::children`].
    pub(super) fn at_child<E>(
        &mut self,
        row: Row,
        work: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<(), E> {
        let depth = self.depth;
        self.levels[depth].row = row;
        self.descend();
        let outcome = if self.is_alive() { work(self) } else { Ok(()) };
        self.ascend_to(depth);
        outcome
    }

    /// Visits each canonical graph below this node, with the order of its group.
    pub(super) fn complete_plainly(&mut self, visit: &mut impl FnMut(&Graph, u128)) {
        if !self.test() {
            return;
        }
        if self.level().edges_left == 0 {
            visit(&self.graph, self.group_order());
        } else {
            self.for_each_row(|child| child.complete_plainly(visit));
        }
    }

    /// Does the same as [`Self::complete_plainly`], in the same order, but looks up the last rows.
    pub(super) fn complete(&mut self, visit: &mut impl FnMut(&Graph, u128)) {
        let mut endings = ENDINGS.take();
        self.complete_with(&mut endings, visit);
        ENDINGS.set(endings);
    }

    fn complete_with(&mut self, table: &mut Endings, visit: &mut impl FnMut(&Graph, u128)) {
        if let Some(endings) = table.of(self.level()) {
            if !endings.is_empty() && (endings.len() < WORTH_A_TEST || self.test()) {
                self.try_endings(endings, visit);
            }
        } else if self.is_alive() {
            self.for_each_row(|child| child.complete_with(table, visit));
        }
    }

    fn try_endings(&mut self, endings: &[Ending], visit: &mut impl FnMut(&Graph, u128)) {
        let depth = self.depth;
        let mut finisher = Finisher::new(&self.graph, self.level());
        for ending in endings {
            let graph = finisher.finish(ending);
            let finished = Partial {
                graph,
                levels: &self.levels[..depth],
                unfinished: 0,
            };
            // Nearly every rival wins or loses within the rows that all of these graphs share.
            match self.tester.compare(finished, &self.rivals[depth]) {
                Verdict::Greater => {}
                Verdict::Smaller => {
                    visit(
                        graph,
                        self.level().twin_symmetry * u128::from(ending.group_order),
                    );
                }
                Verdict::Open | Verdict::Equal => {
                    while self.level().edges_left > 0 {
                        self.follow(graph);
                    }
                    self.complete_plainly(visit);
                    self.ascend_to(depth);
                }
            }
        }
    }

    #[inline]
    fn for_each_row(&mut self, mut visit: impl FnMut(&mut Self)) {
        let depth = self.depth;
        let mut more = self.levels[depth].first_row();
        while more {
            self.descend();
            visit(self);
            self.ascend_to(depth);
            more = self.levels[depth].next_row();
        }
    }

    /// Descends by the row that a graph below this node has.
    fn follow(&mut self, graph: &Graph) {
        let level = &mut self.levels[self.depth];
        for index in 0..level.cell_count {
            level.row[index] = (level.cells[index] & graph.rows[level.vertex]).count_ones() as u8;
        }
        self.descend();
    }

    #[inline]
    fn descend(&mut self) {
        let depth = self.depth;
        let (above, below) = self.levels.split_at_mut(depth + 1);
        self.added[depth] = above[depth].split_into(&mut below[0]);
        self.rivals[depth + 1] = self.rivals[depth];
        self.rivals[depth + 1].set(depth, above[depth].rivals());
        self.toggle_row();
        self.depth += 1;
    }

    #[inline]
    fn ascend_to(&mut self, depth: usize) {
        while self.depth > depth {
            self.depth -= 1;
            self.toggle_row();
        }
    }

    #[inline]
    fn toggle_row(&mut self) {
        let (vertex, neighbours) = (self.level().vertex, self.added[self.depth]);
        self.graph.rows[vertex] ^= neighbours;
        for neighbour in members(neighbours) {
            self.graph.rows[neighbour] ^= 1 << vertex;
        }
    }

    fn is_alive(&mut self) -> bool {
        self.level().can_be_completed() && self.test()
    }

    /// Whether this node is not beaten yet. If so, it keeps only the rivals that still count.
    fn test(&mut self) -> bool {
        let partial = Partial {
            graph: &self.graph,
            levels: &self.levels[..self.depth],
            unfinished: self.levels[self.depth].unfinished,
        };
        self.tester.narrow(partial, &mut self.rivals[self.depth])
    }

    /// |Aut| of a finished graph that has just passed the test, by Orbit–Stabilizer.
    fn group_order(&self) -> u128 {
        let orbits = self.rivals[self.depth]
            .counts()
            .map(|others| u128::from(others + 1));
        orbits.product::<u128>() * self.level().twin_symmetry
    }
}
