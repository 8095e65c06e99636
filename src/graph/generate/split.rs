//! Splits the tree by position, so that any share is found without walking the rest.
//!
//! The root has the positions `0..POSITIONS`. A node deals its own to its children, in proportion
//! to estimates of their sizes, down to nodes with few completions. The graphs below such a node
//! all lie at its first position. So the ranges of a partition of the positions are disjoint and
//! complete whatever the estimates are: those only decide how even the shares are.
//!
//! The estimates use only the operations on `f64` that IEEE 754 rounds alike on every machine.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::LazyLock;

use super::level::{Level, MAX};
use super::search::Search;

pub(super) const POSITIONS: u64 = 1 << 63;

/// A node with at most this many labelled completions, by estimate, is never divided.
const UNDIVIDED: f64 = 64.0;

/// Slice `index` of `count` equal slices of the positions, for `index < count < 2^65`.
pub(super) fn slice(index: u128, count: u128) -> Range<u64> {
    let boundary = |index| (index * u128::from(POSITIONS) / count) as u64;
    boundary(index)..boundary(index + 1)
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
    let order: usize = level.shape().map(|(size, _)| size).sum();
    let mut ways = PAIRING_ODDS[order][level.edges_left];
    for (size, lacks) in level.shape() {
        let picks = BINOMIALS[order - 1][usize::from(lacks)];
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
pub(super) struct Selection<'a> {
    /// The positions: disjoint ranges, ascending.
    pub(super) wanted: &'a [Range<u64>],
    /// Nodes with more completions than this are handed out in pieces. At least [`UNDIVIDED`].
    pub(super) largest: f64,
}

impl Selection<'_> {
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
        // A node that was dealt no position lies at the next one.
        let (first, end) = (span.start, span.end.max(span.start + 1));
        let next = self.wanted.partition_point(|range| range.end <= first);
        let Some(range) = self.wanted.get(next).filter(|range| range.start < end) else {
            return Ok(());
        };
        let size = completions(search.level());
        if size <= UNDIVIDED && range.start > first {
            return Ok(());
        }
        let inside = range.start <= first && end <= range.end;
        if size <= UNDIVIDED || (inside && size <= self.largest) {
            return visit(search, first);
        }
        let (mut total, mut starts) = (0.0, Vec::new());
        let Ok(()) = search.for_each_child(|child| -> Result<(), Infallible> {
            starts.push(total);
            total += distinct_completions(child.level());
            Ok(())
        });
        // This grows with `before`, from the first position to at most the last.
        let position = |before: f64| {
            first + (((end - first) as f64 * (before / total)) as u64).min(end - first - 1)
        };
        let mut index = 0;
        search.for_each_child(|child| {
            let start = position(starts[index]);
            index += 1;
            let stop = starts.get(index).map_or(end, |&next| position(next));
            self.visit_below(child, start..stop, visit)
        })
    }
}
