//! Splits the tree by position, so that any share is found without walking the rest.
//!
//! The root has the positions `0..POSITIONS`. A node deals its own to its children, in proportion
//! to estimates of their sizes, down to nodes with few completions. The graphs below such a node
//! all lie at its first position. So the ranges of a partition of the positions are disjoint and
//! complete whatever the estimates are: those only decide how even the shares are.
//!
//! The estimates use only the operations on `f64` that IEEE 754 rounds alike on every machine.

use std::ops::Range;
use std::sync::LazyLock;

use itertools::Either;

use super::level::{Level, MAX};
use super::search::Search;

pub(super) const POSITIONS: u64 = 1 << 63;

/// A node with at most this many labelled completions, by estimate, is never divided.
const UNDIVIDED: f64 = 64.0;

/// More rows than this get equal weights, as listing them would take too much time and memory.
const MOST_WEIGHED: u32 = 1 << 14;

/// One of several shares of the positions, which are dealt round in slices of equal width.
#[derive(Clone, Copy)]
pub(super) struct Share {
    index: u128,
    count: u128,
    width: u128,
}

impl Share {
    /// Share `index` of `count`, for about this many graphs in all.
    pub(super) fn new(index: usize, count: usize, graphs: f64) -> Self {
        let (index, count) = (index as u128, count as u128);
        // Many slices even out bad estimates, but finding one costs as much as a few hundred
        // graphs. In a vast tree they also let each share start near the greatest rows, and not in
        // a subtree whose graphs all fail the test late.
        let fewest = if count <= 1024 { 64 } else { 16 };
        let slices = match count {
            1 => 1,
            _ => (fewest * count).max((graphs / 1e6) as u128),
        };
        let width = (u128::from(POSITIONS) / slices).max(1);
        Self {
            index,
            count,
            width,
        }
    }

    /// The first slice of this share that meets a span.
    fn first_overlap(self, span: &Range<u64>) -> Option<Range<u64>> {
        let here = u128::from(span.start) / self.width;
        let start =
            (here + (self.count + self.index - here % self.count) % self.count) * self.width;
        // Then the start is below 2^63, and the width at most that.
        (start < span.end.into()).then(|| start as u64..(start + self.width) as u64)
    }
}

const BINOMIALS: [[f64; MAX]; MAX] = {
    let (mut table, mut cell) = ([[0.0; MAX]; MAX], 0);
    while cell < MAX * MAX {
        let (n, k) = (cell / MAX, cell % MAX);
        table[n][k] = match (n, k) {
            (_, 0) => 1.0,
            (0, _) => 0.0,
            _ => table[n - 1][k - 1] + table[n - 1][k],
        };
        cell += 1;
    }
    table
};

/// For each order n and size m, the ratio C(N, m) / C(2N, 2m), where N = C(n, 2).
static PAIRING_ODDS: LazyLock<Vec<Vec<f64>>> = LazyLock::new(|| {
    let odds = |order: usize| {
        let pairs = order * order.saturating_sub(1) / 2;
        let mut odds = vec![1.0];
        for m in 0..pairs {
            odds.push(odds[m] * (2 * m + 1) as f64 / (2 * (pairs - m) - 1) as f64);
        }
        odds
    };
    (0..=MAX).map(odds).collect()
});

/// About how many ways there are to choose the missing edges of a level that can be completed.
///
/// Each vertex picks its neighbours alone, and the odds that the picks agree are taken to be those
/// for any picks of that total number. This is close for even degrees, and too high for uneven.
/// Each factor is below 2^29, so the product of 32 stays in range, and the odds exceed 2^-500.
pub(super) fn completions(level: &Level) -> f64 {
    let mut ways = PAIRING_ODDS[level.order][level.edges_left];
    for (size, lacks) in level.shape() {
        let picks = BINOMIALS[level.order - 1][usize::from(lacks)];
        ways = (0..size).fold(ways, |ways, _| ways * picks);
    }
    ways
}

/// About how many completions differ by more than a permutation within the cells.
pub(super) fn distinct_completions(level: &Level) -> f64 {
    let factors = level.shape().flat_map(|(size, _)| 2..=size);
    factors.fold(completions(level), |ways, factor| ways / factor as f64)
}

/// Finds the nodes whose graphs are together those at some positions.
pub(super) struct Selection {
    pub(super) share: Share,
    /// Nodes with more completions than this are handed out in pieces. At least [`UNDIVIDED`].
    pub(super) largest: f64,
}

impl Selection {
    /// Moves a search at the root to each of the nodes in turn, and gives their first positions.
    pub(super) fn visit<E>(
        &self,
        search: &mut Search,
        visit: &mut impl FnMut(&mut Search, u64) -> Result<(), E>,
    ) -> Result<(), E> {
        self.visit_below(search, 0..POSITIONS, visit)
    }

    fn visit_below<E>(
        &self,
        search: &mut Search,
        span: Range<u64>,
        visit: &mut impl FnMut(&mut Search, u64) -> Result<(), E>,
    ) -> Result<(), E> {
        let (first, size) = (span.start, completions(search.level()));
        let Some(range) = self.share.first_overlap(&span) else {
            return Ok(());
        };
        if size <= UNDIVIDED && range.start > first {
            return Ok(());
        }
        let inside = range.start <= first && span.end <= range.end;
        if size <= UNDIVIDED || (inside && size <= self.largest) {
            return visit(search, first);
        }
        let row_count = search.level().row_count();
        let (total, children) = if row_count <= MOST_WEIGHED {
            let children = search.children(distinct_completions);
            let total = children.iter().map(|(_, weight)| weight).sum();
            (total, Either::Left(children.into_iter()))
        } else {
            let rows = search.level().rows().map(|row| (row, 1.0));
            (f64::from(row_count), Either::Right(rows))
        };
        // This grows with `before`, from the first position to the last.
        let width = span.end - first;
        let position =
            |before: f64| first + ((width as f64 * (before / total)) as u64).min(width - 1);
        let mut before = 0.0;
        for (row, weight) in children {
            let start = position(before);
            before += weight;
            // A child too small for a position of its own shares that of the next.
            let span = start..position(before).max(start + 1);
            if self.share.first_overlap(&span).is_some() {
                search.at_child(row, |child| self.visit_below(child, span, visit))?;
            }
        }
        Ok(())
    }
}
