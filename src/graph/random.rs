//! Random labelled graphs with given degrees: Havel–Hakimi, then a chain of edge switches.

use std::cmp::Reverse;

use rand::Rng;

use super::{DegreeSequence, Graph};

/// The steps for each edge between two samples. An edge escapes them with odds of about e^-60.
const STEPS_PER_EDGE: usize = 30;

/// A Markov chain whose limit is uniform on the graphs in which vertex `i` has the `i`-th degree.
pub(super) struct SwitchChain {
    /// The graph, or its complement if that is sparser, since fewer switches fail there.
    sparse: Graph,
    complemented: bool,
    edges: Vec<(usize, usize)>,
}

impl SwitchChain {
    /// Starts at the Havel–Hakimi graph, unless no graph has the sequence.
    pub(super) fn new(sequence: &DegreeSequence) -> Option<Self> {
        let graph = havel_hakimi(sequence)?;
        let complemented = sequence.sparser_complement().is_some();
        let sparse = if complemented {
            graph.complement()
        } else {
            graph
        };
        Some(Self {
            sparse,
            complemented,
            edges: sparse.edges().collect(),
        })
    }

    /// Tries to replace two random edges ab and cd by ac and bd.
    ///
    /// A rejected switch is a step too. Retrying would favour the graphs with many switches.
    fn step(&mut self, rng: &mut impl Rng) {
        let first = rng.random_range(0..self.edges.len());
        let second = rng.random_range(0..self.edges.len());
        let ((a, b), (c, d)) = (self.edges[first], self.edges[second]);
        let (c, d) = if rng.random() { (c, d) } else { (d, c) };
        let graph = &mut self.sparse;
        if a == c || b == d || graph.has_edge(a, c) || graph.has_edge(b, d) {
            return;
        }
        graph.remove_edge(a, b);
        graph.remove_edge(c, d);
        graph.add_edge(a, c);
        graph.add_edge(b, d);
        (self.edges[first], self.edges[second]) = ((a, c), (b, d));
    }

    /// Walks far enough to forget the graph before, and gives the one reached.
    pub(super) fn sample(&mut self, rng: &mut impl Rng) -> Graph {
        for _ in 0..STEPS_PER_EDGE * self.edges.len() {
            self.step(rng);
        }
        if self.complemented {
            self.sparse.complement()
        } else {
            self.sparse
        }
    }
}

/// A nearly uniform labelled graph with these degrees, ascending, unless there is none.
pub(crate) fn random_graph(sequence: &DegreeSequence, rng: &mut impl Rng) -> Option<Graph> {
    let mut chain = SwitchChain::new(sequence)?;
    // The first graph is far from typical, so it gets twice the walk.
    chain.sample(rng);
    Some(chain.sample(rng))
}

/// Joins each vertex in turn to those that lack the most edges.
pub(super) fn havel_hakimi(sequence: &DegreeSequence) -> Option<Graph> {
    let mut graph = Graph::empty(sequence.degrees().len());
    let mut lacking: Vec<(u8, usize)> = sequence.degrees().iter().copied().zip(0..).collect();
    while let Some((wanted, vertex)) = lacking.pop() {
        lacking.sort_by_key(|&(edges, _)| Reverse(edges));
        for (edges, neighbour) in lacking.get_mut(..wanted.into())? {
            *edges = edges.checked_sub(1)?;
            graph.add_edge(vertex, *neighbour);
        }
    }
    Some(graph)
}
