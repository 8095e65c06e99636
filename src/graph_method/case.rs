//! The degree sequences that a defining set allows, each with its multisets W and their K.
//!
//! Each open pair of the defining set takes a vertex of G as its third point. The pairs that take
//! one vertex form a matching, and with j of them the vertex has degree w − 2j.

use std::collections::BTreeMap;
use std::ops::ControlFlow;

use itertools::Itertools;

use super::DefiningSet;
use crate::graph::DegreeSequence;
use crate::{Error, Result};

/// The most ways to hand out the open pairs for one degree sequence. No block on 5 points has 10!.
const MAX_ASSIGNMENTS: u64 = 1 << 24;

/// The points of a defining set are numbered below this.
pub(super) const MAX_POINTS: usize = 7;

/// One degree sequence of G.
pub(crate) struct Case {
    pub(crate) sequence: DegreeSequence,
    /// Empty if no graph has the sequence.
    pub(super) multisets: Vec<Multiset>,
}

/// The paper's W.
pub(super) struct Multiset {
    /// Each set W_p with the number of points p that have it. Bit i is the vertex of i-th least degree.
    pub(super) sets: Vec<(u32, u8)>,
    /// K: at most 7!·2^24·7! < 2^49.
    pub(super) completions: u64,
}

impl DefiningSet {
    /// The cases at an order of w to 21, those with the lowest degrees first.
    pub(crate) fn cases(&self, order: usize) -> Result<Vec<Case>> {
        let (pairs, vertices) = (self.open_pairs(), order - self.points());
        let mut cases = Vec::new();
        for threes in (0..=pairs.len() / 3).rev() {
            for twos in (0..=(pairs.len() - 3 * threes) / 2).rev() {
                let ones = pairs.len() - 3 * threes - 2 * twos;
                let Some(zeros) = vertices.checked_sub(ones + twos + threes) else {
                    continue;
                };
                let sizes = [zeros, ones, twos, threes];
                if partitions(&pairs, sizes, &mut Vec::new(), &mut |_| {
                    ControlFlow::Break(())
                })
                .is_break()
                {
                    let degrees = (0..4)
                        .flat_map(|size| (0..sizes[size]).map(move |_| self.points() - 2 * size));
                    cases.push((DegreeSequence::new(degrees)?, sizes));
                }
            }
        }
        // Every limit is checked before any long enumeration starts.
        for (sequence, sizes) in cases
            .iter()
            .filter(|(sequence, _)| sequence.obstruction().is_none())
        {
            let (orders, mut assignments) = (
                sizes[1..]
                    .iter()
                    .map(|&count| factorial(count))
                    .product::<u64>(),
                0,
            );
            let mut count = |_: &[u8]| {
                assignments += orders;
                if assignments > MAX_ASSIGNMENTS {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            if partitions(&pairs, *sizes, &mut Vec::new(), &mut count).is_break() {
                return Err(Error::Input(format!(
                    "the defining set {self} attaches to each graph {sequence} in more than the limit of \
                     {MAX_ASSIGNMENTS} ways. Choose one with more blocks or fewer points"
                )));
            }
        }
        let case = |(sequence, sizes): (DegreeSequence, _)| {
            let multisets = if sequence.obstruction().is_none() {
                self.multisets(sizes, vertices)
            } else {
                Vec::new()
            };
            Case {
                sequence,
                multisets,
            }
        };
        Ok(cases.into_iter().map(case).collect())
    }

    fn multisets(&self, sizes: [usize; 4], vertices: usize) -> Vec<Multiset> {
        let mut assignments = BTreeMap::<[u32; MAX_POINTS], u64>::new();
        let _ = partitions(
            &self.open_pairs(),
            sizes,
            &mut Vec::new(),
            &mut |matchings| {
                let mut matchings = matchings
                    .iter()
                    .copied()
                    .sorted_by_key(|points| points.count_zeros())
                    .collect_vec();
                arrangements(&mut matchings, 0, [0; MAX_POINTS], &mut |mut sets| {
                    sets[..self.points()].sort_unstable();
                    *assignments.entry(sets).or_default() += 1;
                });
                ControlFlow::Continue(())
            },
        );
        let placements = factorial(self.points()) / self.symmetries();
        let multiset = |(sets, assignments): ([u32; MAX_POINTS], u64)| {
            let sets = sets[..self.points()]
                .iter()
                .dedup_with_count()
                .map(|(count, &set)| (set, count as u8))
                .collect_vec();
            // Equal sets take their matchings in any order, unless those are empty and so all alike.
            let unordered = sets
                .iter()
                .filter(|(set, _)| (set.count_ones() as usize) < vertices);
            let orders: u64 = unordered
                .map(|&(_, count)| factorial(count.into()))
                .product();
            Multiset {
                sets,
                completions: placements * assignments * orders,
            }
        };
        assignments.into_iter().map(multiset).collect()
    }
}

/// At most 18! < 2^53, for the vertices of a graph.
pub(super) fn factorial(n: usize) -> u64 {
    (1..=n as u64).product()
}

/// Visits the partitions of `pairs` into `sizes[j]` matchings of j pairs, each matching as its set of points.
fn partitions(
    pairs: &[u8],
    sizes: [usize; 4],
    chosen: &mut Vec<u8>,
    visit: &mut impl FnMut(&[u8]) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let Some((&first, others)) = pairs.split_first() else {
        return visit(chosen);
    };
    let matchings: usize = sizes[1..].iter().sum();
    if (0..MAX_POINTS)
        .any(|point| pairs.iter().filter(|&pair| pair >> point & 1 == 1).count() > matchings)
    {
        return ControlFlow::Continue(());
    }
    for size in (1..4).filter(|&size| sizes[size] > 0) {
        for mates in others
            .iter()
            .filter(|&pair| pair & first == 0)
            .combinations(size - 1)
        {
            let points = mates.iter().fold(first, |points, &pair| points | pair);
            if points.count_ones() as usize == 2 * size {
                let rest = others
                    .iter()
                    .copied()
                    .filter(|pair| !mates.contains(&pair))
                    .collect_vec();
                let mut sizes = sizes;
                sizes[size] -= 1;
                chosen.push(points);
                let flow = partitions(&rest, sizes, chosen, visit);
                chosen.pop();
                flow?;
            }
        }
    }
    ControlFlow::Continue(())
}

/// Visits the sets W_p for each way to give the matchings, largest first, to the vertices from `vertex` on.
fn arrangements(
    matchings: &mut [u8],
    vertex: usize,
    sets: [u32; MAX_POINTS],
    visit: &mut impl FnMut([u32; MAX_POINTS]),
) {
    let Some(size) = matchings.first().map(|points| points.count_ones()) else {
        return visit(sets);
    };
    for index in 0..matchings
        .iter()
        .take_while(|points| points.count_ones() == size)
        .count()
    {
        matchings.swap(0, index);
        let sets = std::array::from_fn(|point| {
            sets[point] | u32::from(matchings[0] >> point & 1) << vertex
        });
        arrangements(&mut matchings[1..], vertex + 1, sets, visit);
        matchings.swap(0, index);
    }
}
