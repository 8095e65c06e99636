//! The order of a graph's automorphism group, from the orbits that canonaut finds.

use canonaut::structs::{CanonautManager, DenseGraph};
use num_bigint::BigUint;

use super::Graph;

impl Graph {
    /// The exact order of the automorphism group, |Aut(G)|.
    pub fn group_order(&self) -> BigUint {
        // canonaut's own figure is a float. By Orbit–Stabilizer the order is a product of orbit
        // lengths, each in the group that fixes the vertices before, which get their own colours.
        let mut product = BigUint::from(1u8);
        if self.order() == 0 {
            return product;
        }
        let graph = self.to_canonaut();
        let mut manager = CanonautManager::new(self.order());
        let mut colours = vec![0; self.order()];
        for colour in 1.. {
            manager.canonize_graph_with_colors(&graph, &colours);
            let orbits = &manager.orbits()[..self.order()];
            let length = |vertex: usize| orbits.iter().filter(|&&o| o == orbits[vertex]).count();
            let Some(moved) = (0..self.order()).find(|&vertex| length(vertex) > 1) else {
                break;
            };
            product *= length(moved);
            colours[moved] = colour;
        }
        product
    }

    fn to_canonaut(self) -> DenseGraph {
        let mut graph = DenseGraph::new(self.order());
        for (a, b) in self.edges() {
            graph.add_edge(a, b);
        }
        graph
    }

    /// A value that two graphs of one order share exactly if they are isomorphic.
    #[cfg(test)]
    pub(super) fn canonical_form(&self) -> Vec<usize> {
        if self.order() == 0 {
            return Vec::new();
        }
        let mut manager = CanonautManager::new(self.order()).with_canonization();
        manager.canonize_graph(&self.to_canonaut());
        manager.take_canonical_graph()
    }
}
