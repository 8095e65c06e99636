//! The order of any graph's automorphism group, by refining partitions and fixing vertices.
//!
//! canonaut 1.0 cannot give it: its orbits miss automorphisms, as for the cubic `KsX_o_C?_B_M`.

use num_bigint::BigUint;

use super::adjacency::first_vertices;
use super::{Graph, members};

impl Graph {
    /// The exact order of the automorphism group, |Aut(G)|.
    pub fn group_order(&self) -> BigUint {
        // By Orbit–Stabilizer it is a product of orbit lengths, each in the group that fixes the
        // vertices before.
        let mut product = BigUint::from(1u8);
        let all = (self.order() > 0).then(|| first_vertices(self.order()));
        let mut colouring = Colouring::refined(self, all.into_iter().collect());
        while let Some(cell) = colouring.open_cell() {
            let fixed = colouring.fixing(cell.trailing_zeros() as usize);
            let others = members(cell).skip(1);
            product *= 1 + others
                .filter(|&other| fixed.maps_to(&colouring.fixing(other)))
                .count();
            colouring = fixed;
        }
        product
    }
}

/// An ordered partition in which the vertices of a cell have equally many neighbours in each cell.
struct Colouring<'a> {
    graph: &'a Graph,
    cells: Vec<u32>,
}

impl<'a> Colouring<'a> {
    /// Splits cells until that holds. The labels play no part, so automorphisms commute with it.
    fn refined(graph: &'a Graph, mut cells: Vec<u32>) -> Self {
        // `settled` counts the splitters in a row that split nothing.
        let (mut splitter, mut settled) = (0, 0);
        while settled < cells.len() && cells.len() < graph.order() {
            let (before, set) = (cells.len(), cells[splitter]);
            let count = |vertex| (graph.neighbours(vertex) & set).count_ones();
            let mut index = 0;
            while let Some(&cell) = cells.get(index) {
                if !cell.is_power_of_two() {
                    let fewest = members(cell).map(count).min();
                    let more = members(cell).filter(|&vertex| Some(count(vertex)) > fewest);
                    let more = more.fold(0, |set, vertex| set | 1 << vertex);
                    cells[index] ^= more;
                    cells.extend((more != 0).then_some(more));
                }
                index += 1;
            }
            settled = if cells.len() == before {
                settled + 1
            } else {
                0
            };
            splitter = (splitter + 1) % cells.len();
        }
        Self { graph, cells }
    }

    /// Gives a cell of its own to a vertex that shares one.
    fn fixing(&self, vertex: usize) -> Self {
        let others = self.cells.iter().map(|cell| cell & !(1 << vertex));
        Self::refined(
            self.graph,
            std::iter::once(1 << vertex).chain(others).collect(),
        )
    }

    /// The first cell with several vertices.
    fn open_cell(&self) -> Option<u32> {
        self.cells
            .iter()
            .copied()
            .find(|cell| !cell.is_power_of_two())
    }

    /// Each cell's size, and a member's neighbours in each cell. With single vertices for cells,
    /// this is the adjacency matrix.
    fn quotient(&self) -> impl Iterator<Item = u32> {
        let sizes = self.cells.iter().map(|cell| cell.count_ones());
        sizes.chain(self.cells.iter().flat_map(|cell| {
            let neighbours = self.graph.neighbours(cell.trailing_zeros() as usize);
            self.cells
                .iter()
                .map(move |other| (neighbours & other).count_ones())
        }))
    }

    /// Whether an automorphism takes each cell to that of `image`.
    fn maps_to(&self, image: &Self) -> bool {
        if !self.quotient().eq(image.quotient()) {
            return false;
        }
        let (Some(cell), Some(targets)) = (self.open_cell(), image.open_cell()) else {
            return true;
        };
        let fixed = self.fixing(cell.trailing_zeros() as usize);
        let mut failed: Vec<Self> = Vec::new();
        for candidate in members(targets).map(|target| image.fixing(target)) {
            // One failure stands for its whole orbit, or k twins would fail in k! ways.
            if !failed.iter().any(|known| known.maps_to(&candidate)) {
                if fixed.maps_to(&candidate) {
                    return true;
                }
                failed.push(candidate);
            }
        }
        false
    }
}
