//! The search as units of work, and the table of classes from their sums.
//!
//! Each sum counts labelled systems that one permutation g fixes. For g named `p2f3`:
//! - `p2f3.a8.n5`: those with 8 automorphisms, 5 of which have prime order;
//! - `p2f3.c1x1_2x1_4x4`: each as often as it has roots of g with the cycle type 1^1 2^1 4^4.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use itertools::Itertools;
use num_bigint::BigInt;
use num_rational::BigRational;

use super::action::{Action, least_factor};
use super::group::{self, CycleType};
use super::lift::Lifter;
use super::quotient::{self, Quotient};
use super::table::Row;
use super::{MAX_ORDER, pasch};
use crate::design::admissible;
use crate::run::{Job, Tally};
use crate::simd::Simd;
use crate::{Check, Result};

/// Counts the classes of systems with a nontrivial automorphism group.
pub(crate) struct SymmetricJob {
    order: usize,
    /// Each action, with its seeds once a unit has needed them.
    actions: Vec<(Action, OnceLock<Vec<Quotient>>)>,
    /// The place of an action, and which slice of its seeds the unit takes.
    units: Vec<(usize, usize)>,
}

/// Into how many units an action's seeds are dealt. Only the primes 2 and 3 cost much.
fn slices(action: Action) -> usize {
    match (action.order(), action.prime) {
        (21, 2 | 3) => 64,
        (19, 2 | 3) => 8,
        _ => 1,
    }
}

impl SymmetricJob {
    /// The order must be admissible, and at most 21.
    pub(crate) fn new(order: usize) -> Self {
        assert!(admissible(order) && order <= MAX_ORDER, "order {order}");
        let actions = Action::candidates(order);
        let units = (actions.iter().enumerate())
            .flat_map(|(place, &action)| (0..slices(action)).map(move |slice| (place, slice)))
            .collect();
        let actions = actions.into_iter().map(|a| (a, OnceLock::new())).collect();
        Self {
            order,
            actions,
            units,
        }
    }

    /// The number of classes for each group order from 2, and the checks, given every unit's sum.
    pub(crate) fn totals(&self, tally: &Tally) -> (BTreeMap<u64, BigInt>, Vec<Check>) {
        // Keyed by the group's order and its number of elements of prime order.
        let mut families = BTreeMap::<(u64, u64), BigRational>::new();
        // Σ Fix(h) / v! over all permutations h but the identity.
        let mut burnside = BigRational::default();
        for (name, systems) in tally.sums() {
            let Some((action, kind)) = self.parse(name) else {
                let detail = format!("the run holds a sum of unknown meaning, {name}");
                let check = Check::new("symmetric_whole_numbers", false, detail);
                return (BTreeMap::new(), vec![check]);
            };
            let share = BigRational::new(systems.clone(), action.centraliser_order());
            match kind {
                Sum::Roots => burnside += share,
                Sum::Group(size, primes) => {
                    let weight = BigRational::new(size.into(), primes.into());
                    *families.entry((size, primes)).or_default() += share * weight;
                }
            }
        }

        let mut table = BTreeMap::<u64, BigInt>::new();
        for (&(size, _), classes) in &families {
            *table.entry(size).or_default() += classes.to_integer();
        }
        let fraction = families.iter().find(|(_, classes)| !classes.is_integer());
        let detail = match fraction {
            Some(((size, _), classes)) => format!("{classes} classes have a group of order {size}"),
            None => "the weights add up to a whole number of classes for each group order".into(),
        };
        let whole = Check::new("symmetric_whole_numbers", fraction.is_none(), detail);

        // The identity fixes each of the v!/|Aut| copies of a class.
        for (&size, classes) in &table {
            burnside += BigRational::new(classes.clone(), size.into());
        }
        let classes: BigInt = table.values().sum();
        let detail = format!("Burnside's lemma gives {burnside} classes, and the table {classes}");
        let burnside = Check::new("symmetric_burnside", burnside == classes.into(), detail);
        (table, vec![whole, burnside])
    }

    fn parse(&self, name: &str) -> Option<(Action, Sum)> {
        let (prefix, rest) = name.split_once('.')?;
        let mut actions = self.actions.iter().map(|&(action, _)| action);
        let action = actions.find(|action| action.to_string() == prefix)?;
        if rest.starts_with('c') {
            return Some((action, Sum::Roots));
        }
        let (size, primes) = rest.strip_prefix('a')?.split_once(".n")?;
        let (size, primes) = (size.parse().ok()?, primes.parse().ok()?);
        (0 < primes && primes < size).then_some((action, Sum::Group(size, primes)))
    }
}

enum Sum {
    Group(u64, u64),
    Roots,
}

impl Job for SymmetricJob {
    fn definition(&self) -> String {
        let actions = self.actions.iter();
        let units = actions.map(|&(action, _)| format!(" {action}/{}", slices(action)));
        let units: String = units.collect();
        format!("symmetric 1: order {}, lifted quotients{units}", self.order)
    }

    fn unit_count(&self) -> usize {
        self.units.len()
    }

    fn compute(&self, unit: usize, simd: Simd) -> Result<Tally> {
        let (place, slice) = self.units[unit];
        let (action, ref seeds) = self.actions[place];
        let seeds = seeds.get_or_init(|| quotient::seeds(action));
        let mut lifter = Lifter::new(action);
        let mut sums = Sums::new(action);
        for seed in seeds.iter().skip(slice).step_by(slices(action)) {
            for quotient in quotient::completions(action, seed) {
                lifter.for_each(&quotient.shapes, |table, lifts| {
                    let systems = u128::from(quotient.weight) * u128::from(lifts);
                    sums.items += 1;
                    match pasch::examine(table, action, simd) {
                        (_, true) => sums.least_group += systems,
                        (colours, _) => sums.add(&group::automorphisms(table, &colours), systems),
                    }
                });
            }
        }
        Ok(sums.into_tally())
    }
}

/// A unit's sums before they have names.
struct Sums {
    action: Action,
    g: Row,
    items: u64,
    /// The systems whose group is ⟨g⟩, which are nearly all.
    least_group: u128,
    groups: BTreeMap<(usize, usize), u128>,
    roots: BTreeMap<CycleType, u128>,
}

impl Sums {
    fn new(action: Action) -> Self {
        Self {
            action,
            g: std::array::from_fn(|point| action.image(point) as u8),
            items: 0,
            least_group: 0,
            groups: BTreeMap::new(),
            roots: BTreeMap::new(),
        }
    }

    fn add(&mut self, group: &[Row], systems: u128) {
        if group.len() == self.action.prime {
            self.least_group += systems;
            return;
        }
        let points = self.action.order();
        let mut of_prime_order = 0;
        for h in group {
            let cycle_type = CycleType::of(h, points);
            let n = cycle_type.element_order();
            of_prime_order += usize::from(n > 1 && least_factor(n) == n);
            if least_factor(n) == self.action.prime && group::is_root(h, n, &self.g[..points]) {
                *self.roots.entry(cycle_type).or_default() += systems;
            }
        }
        let family = (group.len(), of_prime_order);
        *self.groups.entry(family).or_default() += systems;
    }

    fn into_tally(mut self) -> Tally {
        let action = self.action;
        let own_type = CycleType::of(&self.g, action.order());
        *self.roots.entry(own_type).or_default() += self.least_group;
        (self.groups).insert((action.prime, action.prime - 1), self.least_group);

        let mut tally = Tally::default();
        tally.items = self.items;
        for ((size, primes), systems) in self.groups {
            tally.add(&format!("{action}.a{size}.n{primes}"), systems);
        }
        for (cycle_type, systems) in self.roots {
            let mut cycles =
                (cycle_type.cycles()).map(|(length, count)| format!("{length}x{count}"));
            tally.add(&format!("{action}.c{}", cycles.join("_")), systems);
        }
        tally
    }
}
