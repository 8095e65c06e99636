//! The planner: writes a count as a weighted sum of C(Γ) over a few cheap leaves.
//!
//! Leaves grow a point at a time up to the inner points. Every choice of pivots gives the same
//! count, so two choices give a linear relation between the C(Γ). Eliminating the costliest leaves
//! with all those relations leaves the cheapest basis.

use std::collections::BTreeMap;
use std::sync::Mutex;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

use super::leave::{Edge, Leave};
use super::tree::{Network, Tree};
use crate::design::factorial;

const CUBE_EDGES: usize = 18;

const RANKING_WIDTH: usize = 100;

/// The weight of each leave, canonical and on all inner points, in a sum of C(Γ).
pub(super) type Weights = BTreeMap<Leave, BigRational>;

pub(super) struct Planner {
    order: usize,
    growth: Mutex<Growth>,
    /// Sums that are zero, each with the leave that it eliminates at weight 1, costliest first.
    relations: Vec<(Leave, Weights)>,
}

impl Planner {
    /// Plans for systems of an admissible order, with 1 ≤ `inner` ≤ `order` inner points.
    pub(super) fn new(order: usize, inner: usize) -> Self {
        let mut growth = Growth {
            order,
            inner,
            grown: BTreeMap::new(),
        };
        let relations = eliminate(growth.all_relations(), |leave| {
            cost_rank(leave, order - inner)
        });
        Self {
            growth: Mutex::new(growth),
            order,
            relations,
        }
    }

    /// The sum that counts the labelled systems.
    pub(super) fn systems(&self) -> Weights {
        self.copies(1, &[], self.order.into())
    }

    /// The sum that counts the copies, in all labelled systems, of the configuration of `blocks`
    /// on `points` points with a group of order `symmetries`. It must fit on the inner points.
    pub(super) fn copies(&self, points: usize, blocks: &[[u8; 3]], symmetries: BigInt) -> Weights {
        let placements = factorial(self.order) / factorial(self.order - points);
        let sum = self
            .growth
            .lock()
            .expect("another thread panicked")
            .sum_over(Leave::of_blocks(points, blocks).packed());
        let mut weights = Weights::new();
        add_multiple(
            &mut weights,
            &BigRational::new(placements, symmetries),
            &sum,
        );
        for (leave, relation) in &self.relations {
            cancel(&mut weights, leave, relation);
        }
        weights
    }
}

/// Grows leaves to all the inner points.
struct Growth {
    order: usize,
    inner: usize,
    /// For each smaller leave met, the sum that the first pivots give for its completions.
    grown: BTreeMap<Leave, Weights>,
}

impl Growth {
    fn sum_over(&mut self, leaves: Vec<Leave>) -> Weights {
        let mut classes = BTreeMap::<Leave, usize>::new();
        for leave in leaves.iter().filter(|leave| self.is_possible(leave)) {
            *classes.entry(leave.canonical()).or_default() += 1;
        }
        let mut sum = Weights::new();
        for (leave, copies) in classes {
            add_multiple(
                &mut sum,
                &BigInt::from(copies).into(),
                &self.completions(leave),
            );
        }
        sum
    }

    fn is_possible(&self, leave: &Leave) -> bool {
        leave.outer_blocks(self.order - leave.points()).is_some()
    }

    fn completions(&mut self, leave: Leave) -> Weights {
        if leave.points() == self.inner {
            return Weights::from([(leave, BigRational::one())]);
        }
        if !self.grown.contains_key(&leave) {
            let sum = self.grow(leave, leave.edges().first().copied());
            self.grown.insert(leave, sum);
        }
        self.grown[&leave].clone()
    }

    /// The completions of `leave`, with the next point chosen as the pivot's third point, or as it comes.
    fn grow(&mut self, leave: Leave, pivot: Option<Edge>) -> Weights {
        let mut sum = self.sum_over(leave.grown(pivot));
        if pivot.is_some() {
            let names = BigInt::from(self.order - leave.points());
            sum.values_mut().for_each(|weight| *weight *= &names);
        }
        sum
    }

    /// For every smaller leave, the difference between each way to grow it and the first way.
    fn all_relations(&mut self) -> Vec<Weights> {
        let mut relations = Vec::new();
        let mut level = vec![Leave::of_blocks(1, &[])];
        for points in 1..self.inner {
            for &leave in &level {
                let first = self.completions(leave);
                for pivot in leave.edges().into_iter().map(Some).chain([None]) {
                    let mut relation = self.grow(leave, pivot);
                    add_multiple(&mut relation, &-BigRational::one(), &first);
                    relations.push(relation);
                }
            }
            level = self
                .grown
                .keys()
                .filter(|leave| leave.points() == points + 1)
                .copied()
                .collect();
        }
        relations.sort_unstable();
        relations.dedup();
        relations
    }
}

/// Orders the leaves with equally many edges by cost. Stored runs hold the leaves that this picks.
fn cost_rank(leave: &Leave, outer: usize) -> u64 {
    // Every other leave with as many edges as the cube can be eliminated, so their order is of no account.
    if leave.edges().len() >= CUBE_EDGES {
        return u64::from(*leave != Leave::cube());
    }
    Tree::least_work(&Network::new(*leave, outer), RANKING_WIDTH).cost() as u64
}

/// Gaussian elimination: the leaves with most edges first, and among them those of greatest rank.
fn eliminate(mut relations: Vec<Weights>, rank: impl Fn(&Leave) -> u64) -> Vec<(Leave, Weights)> {
    let mut echelon = Vec::new();
    loop {
        let leaves = relations.iter().flat_map(Weights::keys).copied().unique();
        let mut densest = leaves.max_set_by_key(|leave| leave.edges().len());
        if densest.is_empty() {
            return echelon;
        }
        densest.sort_by_cached_key(|leave| (rank(leave), *leave));
        for leave in densest.into_iter().rev() {
            let holders = relations
                .iter()
                .filter(|relation| relation.contains_key(&leave));
            let Some(shortest) = holders.min_by_key(|relation| relation.len()) else {
                continue;
            };
            let mut scaled = Weights::new();
            add_multiple(&mut scaled, &shortest[&leave].recip(), shortest);
            for relation in &mut relations {
                cancel(relation, &leave, &scaled);
            }
            echelon.push((leave, scaled));
        }
    }
}

/// Takes `leave` out of `sum` with a relation that holds it at weight 1.
fn cancel(sum: &mut Weights, leave: &Leave, relation: &Weights) {
    if let Some(weight) = sum.get(leave) {
        add_multiple(sum, &-weight, relation);
    }
}

fn add_multiple(sum: &mut Weights, factor: &BigRational, other: &Weights) {
    for (leave, weight) in other {
        let total = sum.entry(*leave).or_default();
        *total += factor * weight;
        if total.is_zero() {
            sum.remove(leave);
        }
    }
}
