//! One importance weight, whose expectation is the number of labelled systems.
//!
//! Take a pair that no block covers yet, by a fixed rule, and draw its third point among the c that
//! fit. Each system that extends the blocks so far holds exactly one of those c blocks, so the
//! product of the numbers c, times the exact number of ways to finish, is unbiased (Knuth, 1975).

use rand::Rng;

use crate::graph::members;
use crate::graph_method::triangle_decompositions;
use crate::simd::Simd;
use crate::{Graph, Result};

/// The systems of one order in which the last point lies on the blocks with 01, 23, 45 and so on.
pub(super) struct Sampler {
    /// The pairs that those blocks leave.
    uncovered: Graph,
    /// The (v − 2)!! ways to choose the blocks through the last point, which are all alike.
    first_choices: f64,
    /// This many uncovered pairs, or fewer, are finished exactly.
    exact_pairs: usize,
}

impl Sampler {
    /// For an odd order of at most 33.
    pub(super) fn new(order: usize, exact_pairs: usize) -> Result<Self> {
        let partners = (1..order).step_by(2).map(|point| (point - 1, point));
        Ok(Self {
            uncovered: Graph::from_edges(order - 1, partners)?.complement(),
            first_choices: (1..order).step_by(2).map(|odd| odd as f64).product(),
            exact_pairs,
        })
    }

    /// Whether nothing is left to chance, so that each weight is the count itself.
    pub(super) fn is_exact(&self) -> bool {
        self.uncovered.edges().count() <= self.exact_pairs
    }

    /// A weight is 0, or from 1 to 31^176 < 2^872: at most 176 blocks, with 31 choices for each.
    pub(super) fn weight(&self, rng: &mut impl Rng, simd: Simd) -> Result<f64> {
        let (mut graph, mut weight) = (self.uncovered, self.first_choices);
        let (mut pairs, mut point) = (graph.edges().count(), 0);
        while pairs > self.exact_pairs {
            // Finishing the point with the fewest pairs keeps the rest dense, and dead ends rare.
            if graph.neighbours(point) == 0 {
                let open = (0..graph.order()).filter(|&point| graph.degree(point) > 0);
                point = open
                    .min_by_key(|&point| graph.degree(point))
                    .expect("a pair is left");
            }
            let thirds = |second| graph.neighbours(point) & graph.neighbours(second);
            let second = members(graph.neighbours(point))
                .min_by_key(|&second| thirds(second).count_ones())
                .expect("the point has a pair left");
            let choices = thirds(second).count_ones();
            if choices == 0 {
                return Ok(0.0);
            }
            let third = members(thirds(second)).nth(rng.random_range(0..choices) as usize);
            let third = third.expect("there are that many choices");
            graph.remove_edge(point, second);
            graph.remove_edge(point, third);
            graph.remove_edge(second, third);
            weight *= f64::from(choices);
            pairs -= 3;
        }
        Ok(weight * triangle_decompositions(&graph, simd)? as f64)
    }
}
