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
#[derive(Clone, Copy, Default)]
pub(super) struct Rivals {
    at_level: [u32; MAX],
    /// The levels that have any.
    levels: u32,
}

impl Rivals {
    #[inline]
    pub(super) fn set(&mut self, level: usize, rivals: u32) {
        self.at_level[level] = rivals;
        self.levels = self.levels & !(1 << level) | u32::from(rivals != 0) << level;
    }

    /// How many there are at each level that has any.
    pub(super) fn counts(&self) -> impl Iterator<Item = u32> {
        members(self.levels).map(|level| self.at_level[level].count_ones())
    }
}

/// How a branch compares with our rows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    /// Smaller, however the graph is completed.
    Smaller,
    /// It depends on edges that are not chosen yet.
    Open,
    /// Equal in all the rows so far.
    Equal,
    /// Greater, however the graph is completed.
    Greater,
}

/// The test's working memory.
pub(super) struct Tester {
    simd: Simd,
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
    pub(super) fn new(simd: Simd) -> Self {
        Self {
            simd,
            cells: [[0; MAX]; MAX],
            untried: [0; MAX],
            last_winner: (0, 0),
        }
    }

    /// Whether no branch is greater. If so, the rivals that are smaller for good are struck out.
    ///
    /// In a finished graph, that leaves the rest of each placed vertex's orbit under the
    /// automorphisms that fix the vertices before it.
    #[inline]
    pub(super) fn narrow(&mut self, partial: Partial, rivals: &mut Rivals) -> bool {
        rivals.levels == 0 || self.run(partial, rivals, Verdict::Greater) != Verdict::Greater
    }

    /// `Smaller` if every branch is, and otherwise the verdict on one that is not.
    #[inline]
    pub(super) fn compare(&mut self, partial: Partial, rivals: &Rivals) -> Verdict {
        match rivals.levels {
            0 => Verdict::Smaller,
            _ => self.run(partial, &mut rivals.clone(), Verdict::Open),
        }
    }

    fn run(&mut self, partial: Partial, rivals: &mut Rivals, enough: Verdict) -> Verdict {
        match self.simd.level() {
            #[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
            // SAFETY: a `Simd` proves that the CPU has its level, and these include the features.
            crate::simd::Level::Avx2 | crate::simd::Level::Avx512 => unsafe {
                self.try_branches_avx2(partial, rivals, enough)
            },
            _ => self.try_branches(partial, rivals, enough),
        }
    }

    #[cfg(all(target_arch = "x86_64", not(steiner_portable)))]
    #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
    fn try_branches_avx2(
        &mut self,
        partial: Partial,
        rivals: &mut Rivals,
        enough: Verdict,
    ) -> Verdict {
        self.try_branches(partial, rivals, enough)
    }

    /// The highest verdict on any branch, or the first that is high `enough`.
    #[inline(always)]
    fn try_branches(&mut self, partial: Partial, rivals: &mut Rivals, enough: Verdict) -> Verdict {
        let mut highest = Verdict::Smaller;
        let (first_level, first_rival) = self.last_winner;
        let favourite = rivals.at_level[first_level] & 1 << first_rival;
        let (mut level, mut batch, mut levels_left) = (first_level, favourite, rivals.levels);
        loop {
            for rival in members(batch) {
                let verdict = self.compare_branch(partial, level, rival);
                if verdict >= enough {
                    self.last_winner = (level, rival);
                    return verdict;
                } else if verdict == Verdict::Smaller {
                    rivals.set(level, rivals.at_level[level] & !(1 << rival));
                }
                highest = highest.max(verdict);
            }
            // The deepest branches are the shortest.
            let Some(deepest) = levels_left.checked_ilog2() else {
                return highest;
            };
            levels_left ^= 1 << deepest;
            level = deepest as usize;
            batch = rivals.at_level[level] & !(if level == first_level { favourite } else { 0 });
        }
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
