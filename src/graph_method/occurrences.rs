//! N': how many sets of points of a system induce the defining set, if all systems agree.
//!
//! A point on one block or none can be taken out of a count of embeddings. What cannot be reduced so
//! has every point on two blocks: Pasch, mitre, Fano less a line, or Fano. Their numbers vary, so N'
//! is constant just if they all cancel.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::DefiningSet;

/// The coefficient of the embeddings of each configuration that cannot be reduced, by its numbers
/// of points and blocks, which name it on up to 7 points. (0, 0) is the constant term.
type Sum = BTreeMap<(u32, usize), i128>;

impl DefiningSet {
    /// N', or `None` if it varies between systems. The order must be at least w.
    pub(crate) fn occurrences(&self, order: usize) -> Option<u64> {
        let points = (1 << self.points()) - 1;
        let triples = (0..=points)
            .filter(|set: &u8| set.count_ones() == 3)
            .collect_vec();
        let mut sum = Sum::new();
        add_induced(order, points, &mut self.blocks(), &triples, 1, &mut sum);
        let embeddings = sum.remove(&(0, 0)).unwrap_or(0);
        let constant = sum.values().all(|&coefficient| coefficient == 0);
        constant
            .then(|| u64::try_from(embeddings).expect("it counts embeddings") / self.symmetries())
    }
}

/// Inclusion–exclusion over the sets of further blocks among `triples`.
fn add_induced(
    order: usize,
    points: u8,
    blocks: &mut Vec<u8>,
    triples: &[u8],
    sign: i128,
    sum: &mut Sum,
) {
    add_embeddings(order, points, blocks, sign, sum);
    for (index, &triple) in triples.iter().enumerate() {
        if fits(blocks, triple) {
            blocks.push(triple);
            add_induced(order, points, blocks, &triples[index + 1..], -sign, sum);
            blocks.pop();
        }
    }
}

/// Adds `factor` times the one-to-one maps of `points` into a system that take `blocks` to blocks.
fn add_embeddings(order: usize, points: u8, blocks: &[u8], factor: i128, sum: &mut Sum) {
    let singles = || {
        (0..8)
            .map(|point| 1 << point)
            .filter(|single| points & single != 0)
    };
    let Some(loose) =
        singles().find(|single| blocks.iter().filter(|&block| block & single != 0).count() < 2)
    else {
        *sum.entry((points.count_ones(), blocks.len())).or_default() += factor;
        return;
    };
    let (through, others): (Vec<u8>, Vec<u8>) =
        blocks.iter().partition(|&block| block & loose != 0);
    let rest = points ^ loose;
    let [block] = through[..] else {
        return add_embeddings(
            order,
            rest,
            &others,
            factor * (order as i128 - i128::from(rest.count_ones())),
            sum,
        );
    };
    // The third point of a pair is new, unless it is one of the rest.
    add_embeddings(order, rest, &others, factor, sum);
    for merged in singles()
        .filter(|single| block & single == 0)
        .map(|single| block ^ loose | single)
    {
        if fits(&others, merged) {
            add_embeddings(
                order,
                rest,
                &[&others[..], &[merged]].concat(),
                -factor,
                sum,
            );
        }
    }
}

fn fits(blocks: &[u8], triple: u8) -> bool {
    blocks.iter().all(|block| (block & triple).count_ones() < 2)
}
