//! One step of a labelling: a partition of the vertices still to be placed, and the next row.

use crate::graph::Graph;
use crate::graph::adjacency::first_vertices;
use crate::graph::degrees::overfull;

pub(super) const MAX: usize = Graph::MAX_ORDER;

/// How many neighbours a vertex has in each cell.
pub(super) type Row = [u8; MAX];

/// The vertices that are not placed yet and still lack edges, in cells.
///
/// Two vertices share a cell if they have the same degree and the same placed neighbours. No edge
/// joins two of these vertices yet. In the generator a cell is a run of consecutive vertices.
#[derive(Clone, Copy, Default)]
pub(super) struct Level {
    /// The union of the cells, and its size.
    pub(super) unfinished: u32,
    pub(super) order: usize,
    pub(super) cell_count: usize,
    pub(super) cells: [u32; MAX],
    /// The sizes of the cells, not counting `vertex`.
    pub(super) sizes: [u8; MAX],
    /// How many edges each vertex of a cell lacks.
    pub(super) lacks: [u8; MAX],
    /// The row of `vertex`.
    pub(super) row: Row,
    /// The first of the smallest cells, from which the next vertex is placed.
    pub(super) target: usize,
    /// The first vertex of the target cell.
    pub(super) vertex: usize,
    /// The edges still to be chosen.
    pub(super) edges_left: usize,
    /// Π size! over the cells that left the partition with all their edges. Each holds twins,
    /// which automorphisms permute freely. The product is at most 32! < 2^118.
    pub(super) twin_symmetry: u128,
}

const FACTORIALS: [u128; MAX + 1] = {
    let (mut table, mut n) = ([1; MAX + 1], 1);
    while n <= MAX {
        table[n] = table[n - 1] * n as u128;
        n += 1;
    }
    table
};

impl Level {
    /// The partition into classes, each given by its size and degree.
    pub(super) fn root(classes: impl Iterator<Item = (usize, u8)>) -> Self {
        let mut root = Self {
            twin_symmetry: 1,
            ..Self::default()
        };
        let (mut start, mut ends) = (0, 0);
        for (size, degree) in classes {
            root.push(first_vertices(size) << start, size as u8, degree);
            start += size;
            ends += size * usize::from(degree);
        }
        root.edges_left = ends / 2;
        root.pick_vertex();
        root
    }

    #[inline]
    fn push(&mut self, cell: u32, size: u8, lacks: u8) {
        if lacks > 0 {
            let index = self.cell_count % MAX;
            (self.cells[index], self.sizes[index], self.lacks[index]) = (cell, size, lacks);
            self.unfinished |= cell;
            self.order += usize::from(size);
            self.cell_count += usize::from(size > 0);
        } else if size > 1 {
            self.twin_symmetry *= FACTORIALS[usize::from(size)];
        }
    }

    /// Small cells go first, because each vertex of the target is a branch of the canonicity test.
    #[inline]
    fn pick_vertex(&mut self) {
        if let Some(target) = (0..self.cell_count).min_by_key(|&index| self.sizes[index % MAX]) {
            self.target = target;
            self.vertex = self.cells[target].trailing_zeros() as usize;
            self.sizes[target] -= 1;
        }
    }

    /// The other vertices that could have been placed here.
    #[inline]
    pub(super) fn rivals(&self) -> u32 {
        self.cells[self.target] & !(1 << self.vertex)
    }

    /// Sets the greatest row, if there is any.
    #[inline]
    pub(super) fn first_row(&mut self) -> bool {
        self.fill(0, self.lacks[self.target])
    }

    /// Steps to the next row in descending lexicographic order, if there is any.
    #[inline]
    pub(super) fn next_row(&mut self) -> bool {
        let (mut later, mut room) = (0, 0);
        for index in (0..self.cell_count.min(MAX)).rev() {
            if self.row[index] > 0 && room > later {
                self.row[index] -= 1;
                return self.fill(index + 1, later + 1);
            }
            later += self.row[index];
            room += self.sizes[index];
        }
        false
    }

    /// All of the rows, greatest first.
    pub(super) fn rows(mut self) -> impl Iterator<Item = Row> {
        let first = self.first_row().then_some(self.row);
        std::iter::successors(first, move |_| self.next_row().then_some(self.row))
    }

    /// The number of rows, which is at most C(31, 15).
    pub(super) fn row_count(&self) -> u32 {
        let edges = usize::from(self.lacks[self.target]);
        let mut ways = [0; MAX];
        ways[0] = 1;
        for &size in &self.sizes[..self.cell_count] {
            for total in (1..=edges).rev() {
                ways[total] = ways[total.saturating_sub(size.into())..=total].iter().sum();
            }
        }
        ways[edges]
    }

    #[inline]
    fn fill(&mut self, start: usize, mut edges: u8) -> bool {
        for index in start..self.cell_count.min(MAX) {
            self.row[index] = edges.min(self.sizes[index]);
            edges -= self.row[index];
        }
        edges == 0
    }

    /// Joins `vertex` to the first vertices of each cell, as the row says, and gives that set.
    /// Each cell splits into neighbours and others, in that order, to make the `next` level.
    #[inline]
    pub(super) fn split_into(&self, next: &mut Self) -> u32 {
        (next.unfinished, next.order, next.cell_count) = (0, 0, 0);
        next.twin_symmetry = self.twin_symmetry;
        next.edges_left = self.edges_left - usize::from(self.lacks[self.target]);
        let mut neighbours = 0;
        for index in 0..self.cell_count.min(MAX) {
            let (count, lacks) = (self.row[index], self.lacks[index]);
            let cell = self.cells[index] & !(1 << self.vertex);
            let joined = cell & !(cell << (count % 32));
            next.push(joined, count, lacks - 1);
            next.push(cell ^ joined, self.sizes[index] - count, lacks);
            neighbours |= joined;
        }
        next.pick_vertex();
        neighbours
    }

    /// The size of each cell, and the edges that each of its vertices lacks.
    pub(super) fn shape(&self) -> impl Iterator<Item = (usize, u8)> + Clone {
        (0..self.cell_count).map(|index| {
            let size = usize::from(self.sizes[index]) + usize::from(index == self.target);
            (size, self.lacks[index])
        })
    }

    /// Whether the missing edges can be chosen at all.
    pub(super) fn can_be_completed(&self) -> bool {
        // Degrees of at most d need no closer look on (d + 2)² / 4 vertices (Zverovich and
        // Zverovich, 1992). Their sum is even, as it was at the root.
        let largest = self.lacks[..self.cell_count]
            .iter()
            .max()
            .map_or(0, |&d| usize::from(d));
        if 4 * self.order >= (largest + 2).pow(2) {
            return true;
        }
        let (mut degrees, mut order) = ([0; MAX], 0);
        for (size, lacks) in self.shape() {
            degrees[order..order + size].fill(lacks);
            order += size;
        }
        degrees[..order].sort_unstable();
        overfull(&degrees[..order]).is_none()
    }
}
