//! The canonicity test: does another way to place the vertices give greater rows?
//!
//! Every other way follows the generator's own up to some level, and there places a rival from the
//! same cell. That is a *branch*. While its rows equal ours, its cells have the sizes of ours, so
//! our levels say where it splits and which cell it takes from.

use std::cmp::Ordering;

use super::level::{Level, MAX};
use crate::graph::{Graph, members};
use crate::simd::Simd;

/// For each level, the rivals whose branches may yet equal or beat our rows.
pub(super) type Rivals = [u32; MAX];

/// How a branch compares with our rows.
#[derive(PartialEq)]
enum Verdict {
    /// Smaller, however the graph is completed.
    Smaller,
    /// It depends on edges that are not chosen yet.
    Open,
    /// The branch holds an automorphism of the edges so far.
    Equal,
    /// Greater, however the graph is completed.
    Greater,
}

/// The test's working memory.
#[derive(Default)]
pub(super) struct Tester {
    /// The partition of the branch at each level.
    cells: [[u32; MAX]; MAX],
    /// The vertices that the branch has still to try at each level.
    untried: [u32; MAX],
    /// The level and rival that won last. The next graph is much alike, so they go first.
    last_winner: (usize, usize),
}

/// A graph whose first rows are chosen.
#[derive(Clone, Copy)]
pub(super) struct Partial<'a> {
    pub(super) graph: &'a Graph,
    /// The levels whose rows are chosen.
    pub(super) levels: &'a [Level],
    /// The vertices that lack edges.
    pub(super) unfinished: u32,
}

impl Tester {
    /// Whether no branch is greater. If so, the rivals that are smaller for good are struck out.
    ///
    /// In a finished graph, that leaves the rest of each placed vertex's orbit under the
    /// automorphisms that fix the vertices before it.
    pub(super) fn accepts(&mut self, partial: Partial, rivals: &mut Rivals, simd: Simd) -> bool {
        match simd.level() {
            #[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
            // SAFETY: a `Simd` proves that the CPU has its level, and these include the features.
            crate::simd::Level::Avx2 | crate::simd::Level::Avx512 => unsafe {
                self.accepts_with_popcnt(partial, rivals)
            },
            _ => self.try_branches(partial, rivals),
        }
    }

    #[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn accepts_with_popcnt(&mut self, partial: Partial, rivals: &mut Rivals) -> bool {
        self.try_branches(partial, rivals)
    }

    #[inline(always)]
    fn try_branches(&mut self, partial: Partial, rivals: &mut Rivals) -> bool {
        let depth = partial.levels.len();
        let (first_level, first_rival) = self.last_winner;
        let favourite = match first_level < depth {
            true => rivals[first_level] & 1 << first_rival,
            false => 0,
        };
        for step in 0..=depth {
            let (level, batch) = match depth - step {
                _ if step == 0 => (first_level, favourite),
                level if level == first_level => (level, rivals[level] & !favourite),
                level => (level, rivals[level]),
            };
            for rival in members(batch) {
                match self.compare_branch(partial, level, rival) {
                    Verdict::Smaller => rivals[level] &= !(1 << rival),
                    Verdict::Open | Verdict::Equal => {}
                    Verdict::Greater => {
                        self.last_winner = (level, rival);
                        return false;
                    }
                }
            }
        }
        true
    }

    /// A depth-first search of the ways to go on after placing `rival` at the level `start`.
    #[inline(always)]
    fn compare_branch(&mut self, partial: Partial, start: usize, rival: usize) -> Verdict {
        let Partial {
            graph,
            levels,
            unfinished,
        } = partial;
        let mut verdict = Verdict::Smaller;
        let (mut depth, mut untried) = (start, 1u32 << rival);
        self.cells[start] = levels[start].cells;
        loop {
            while untried == 0 {
                if depth == start {
                    return verdict;
                }
                depth -= 1;
                untried = self.untried[depth % MAX];
            }
            let vertex = untried.trailing_zeros() as usize % MAX;
            untried &= untried - 1;
            let (level, neighbours) = (&levels[depth], graph.rows[vertex]);
            let (order, compared) = compare_row(level, &self.cells[depth % MAX], neighbours);
            match order {
                // More edges can only raise a row.
                Ordering::Greater => return Verdict::Greater,
                Ordering::Less => {
                    let partners = compared & unfinished & !(1 << vertex);
                    if unfinished >> vertex & 1 == 1 && partners != 0 {
                        verdict = Verdict::Open;
                    }
                }
                // The automorphism maps this branch to our own, which the deeper levels cover.
                Ordering::Equal if depth + 1 == levels.len() => return Verdict::Equal,
                Ordering::Equal => {
                    self.untried[depth % MAX] = without_twins(graph, untried, vertex);
                    self.split(level, depth, vertex, neighbours);
                    depth += 1;
                    untried = self.cells[depth % MAX][levels[depth].target % MAX];
                }
            }
        }
    }

    /// Mirrors [`Level::split_into`] for the branch's own vertex.
    #[inline(always)]
    fn split(&mut self, level: &Level, depth: usize, vertex: usize, neighbours: u32) {
        let mut count = 0;
        for index in 0..level.cell_count.min(MAX) {
            let cell = self.cells[depth % MAX][index] & !(1 << vertex);
            let next = &mut self.cells[(depth + 1) % MAX];
            next[count % MAX] = cell & neighbours;
            count += usize::from((level.row[index] > 0) & (level.lacks[index] > 1));
            next[count % MAX] = cell & !neighbours;
            count += usize::from(level.row[index] < level.sizes[index]);
        }
    }
}

/// Compares a vertex's row with the level's, and gives the cells up to the first difference.
#[inline(always)]
fn compare_row(level: &Level, cells: &[u32; MAX], neighbours: u32) -> (Ordering, u32) {
    let mut compared = 0;
    for (&cell, &ours) in cells.iter().zip(&level.row).take(level.cell_count) {
        compared |= cell;
        let theirs = (cell & neighbours).count_ones();
        if theirs != u32::from(ours) {
            return (theirs.cmp(&ours.into()), compared);
        }
    }
    (Ordering::Equal, compared)
}

/// Drops the twins of `vertex`, which would repeat its search, and k of them k! times.
#[inline(always)]
fn without_twins(graph: &Graph, mut candidates: u32, vertex: usize) -> u32 {
    if candidates.count_ones() > 2 {
        for other in members(candidates) {
            let differences =
                (graph.rows[vertex] ^ graph.rows[other]) & !(1 << vertex | 1 << other);
            candidates &= !(u32::from(differences == 0) << other);
        }
    }
    candidates
}
