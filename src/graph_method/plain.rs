//! N_D and N_F by plain backtracking, to test the tuned kernels against.

use super::Case;
use super::case::factorial;
use super::colourings::Colourings;
use crate::graph::{Graph, members};

pub(super) fn triangle_decompositions(graph: &Graph) -> u128 {
    let Some((a, b)) = graph.edges().next() else {
        return 1;
    };
    let without = |c: usize| {
        let mut rest = *graph;
        [(a, b), (a, c), (b, c)]
            .into_iter()
            .for_each(|(p, q)| rest.remove_edge(p, q));
        triangle_decompositions(&rest)
    };
    members(graph.neighbours(a) & graph.neighbours(b))
        .map(without)
        .sum()
}

pub(super) fn colourings(graph: &Graph, case: &Case) -> Colourings {
    let mut by_degree: Vec<usize> = (0..graph.order()).collect();
    by_degree.sort_by_key(|&vertex| graph.degree(vertex));
    let mut total = Colourings::default();
    for multiset in &case.multisets {
        let (mut sets, mut orders) = (Vec::new(), 1);
        for &(set, copies) in &multiset.sets {
            let covered: u32 = (0..graph.order())
                .filter(|at| set >> at & 1 == 0)
                .map(|at| 1 << by_degree[at])
                .sum();
            sets.extend(std::iter::repeat_n(covered, copies.into()));
            orders *= if covered == 0 {
                1
            } else {
                factorial(copies.into())
            };
        }
        let count = ordered_matchings(graph, 0, &sets) / orders;
        total.count += count;
        total.completions += u128::from(count * multiset.completions);
    }
    total
}

/// The ways to use up the edges with a perfect matching of `unmatched`, and then one of each of `sets`.
fn ordered_matchings(graph: &Graph, unmatched: u32, sets: &[u32]) -> u64 {
    let Some(first) = members(unmatched).next() else {
        return match sets {
            [] => graph.edges().next().is_none().into(),
            [next, later @ ..] => ordered_matchings(graph, *next, later),
        };
    };
    let matched = |mate: usize| {
        let mut rest = *graph;
        rest.remove_edge(first, mate);
        ordered_matchings(&rest, unmatched ^ 1 << first ^ 1 << mate, sets)
    };
    members(graph.neighbours(first) & unmatched)
        .map(matched)
        .sum()
}
