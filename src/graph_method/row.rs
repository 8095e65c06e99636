//! The rows of Table 5: the degree sequences that are generated, with the vertices of degree 1 left out.
//!
//! If some point of the defining set is in no open pair, its matching covers all of G. No two
//! vertices of degree 1 then share a neighbour. The other degrees are odd like 1, so the vertices
//! that lost a neighbour are those of even degree, and G can be rebuilt in just one way.

use itertools::Itertools;

use super::case::factorial;
use super::{Case, DefiningSet};
use crate::Result;
use crate::graph::{DegreeSequence, Graph};

pub(super) struct Row {
    /// The paper's S2.
    pub(super) sequence: DegreeSequence,
    /// How many edges of G have two ends of degree 1, if the vertices of degree 1 are left out.
    lone_edges: Option<usize>,
}

impl Row {
    pub(super) fn all(set: &DefiningSet, case: &Case) -> Result<Vec<Self>> {
        let degrees = case.sequence.degrees();
        let pendants = degrees.iter().filter(|&&degree| degree == 1).count();
        let in_open_pairs = set
            .open_pairs()
            .into_iter()
            .fold(0, |points, pair| points | pair);
        if pendants == 0 || in_open_pairs.count_ones() as usize == set.points() {
            return Ok(vec![Self {
                sequence: case.sequence.clone(),
                lone_edges: None,
            }]);
        }
        let core = &degrees[pendants..];
        let mut rows = Vec::new();
        for lone_edges in (0..=pendants / 2).rev() {
            let mut sequences = Vec::new();
            for anchors in (0..core.len()).combinations(pendants - 2 * lone_edges) {
                let lowered = (0..core.len()).map(|vertex| {
                    usize::from(core[vertex]) - usize::from(anchors.contains(&vertex))
                });
                sequences.push(DegreeSequence::new(lowered)?);
            }
            rows.extend(sequences.into_iter().unique().map(|sequence| Self {
                sequence,
                lone_edges: Some(lone_edges),
            }));
        }
        Ok(rows)
    }

    /// G, from a graph with the row's sequence.
    pub(super) fn rebuilt(&self, core: &Graph) -> Graph {
        let Some(lone_edges) = self.lone_edges else {
            return *core;
        };
        let anchors = (0..core.order()).filter(|&vertex| core.degree(vertex).is_multiple_of(2));
        let graph = anchors.fold(*core, |graph, anchor| graph.with_vertex(1 << anchor));
        (0..lone_edges).fold(graph, |graph, _| {
            graph.with_vertex(0).with_vertex(1 << graph.order())
        })
    }

    /// |Aut(G)| over the order of the generated graph's group.
    pub(super) fn extra_symmetries(&self) -> u64 {
        self.lone_edges.map_or(1, |edges| factorial(edges) << edges)
    }

    /// The sequence, which at order 7 has no vertex.
    pub(super) fn name(&self, set: &DefiningSet) -> String {
        if self.sequence.degrees().is_empty() {
            format!("{}^0", set.points())
        } else {
            self.sequence.to_string()
        }
    }
}
