//! Compiles the networks of many leaves into one list of steps, with each tensor made once.

use rustc_hash::{FxHashMap, FxHashSet};

use super::super::leave::Leave;
use super::super::subsets::Subsets;
use super::super::tree::{Atom, Atoms, Network, Node, Tree};
use super::matrix::{self, Matrix};
use super::sharing::{Form, fingerprint, form, places_in_order};

const SEARCH_WIDTH: usize = 300;

/// A leave with a larger tensor is left to the plain evaluator, which holds one lane and no tables.
const MAX_ENTRIES: f64 = 400_000.0;

/// So is one with more terms in an entry: 2^11 products of digits, from each of 7 limbs, stay below 2^52.
const MAX_TERMS: f64 = 2048.0;

/// The index of a step, and of the tensor or number that it makes.
pub(super) type StepId = usize;

pub(super) enum Step {
    /// The number 1, in slot 1.
    One,
    /// The hafnians on these sets.
    Hafnians(Vec<u16>),
    /// Each entry is the sum of some slots of a tensor: a product with an edge's identity matrix.
    Sums { of: StepId, slots: Vec<u32>, lengths: Vec<u8> },
    Product { of: [StepId; 2], entries: usize, matrix: Matrix },
    /// The number that closes a component: a sum of products of two slots.
    Dot { of: [StepId; 2], slots: Vec<[u32; 2]> },
    /// Z of the cube leave, from the slots of its tensor T.
    Cube { of: StepId, slots: Vec<u32> },
}

impl Step {
    pub(super) fn inputs(&self) -> &[StepId] {
        match self {
            Self::One | Self::Hafnians(_) => &[],
            Self::Sums { of, .. } | Self::Cube { of, .. } => std::slice::from_ref(of),
            Self::Product { of, .. } | Self::Dot { of, .. } => of,
        }
    }
}

pub(super) struct Program {
    /// Each step comes after its inputs.
    pub(super) steps: Vec<Step>,
    /// For each network, the steps whose numbers multiply to Z, or `None` if it is too large.
    pub(super) factors: Vec<Option<Vec<StepId>>>,
}

impl Program {
    /// The networks all have `outer` colours.
    pub(super) fn new(networks: &[Network], outer: usize) -> Self {
        let mut compiler = Compiler {
            subsets: Subsets::new(outer),
            steps: vec![Step::One],
            known: FxHashMap::default(),
            fingerprints: FxHashSet::default(),
        };
        // The cube's tensors are needed in any case, and sparse leaves make what dense ones can use.
        let is_cube = |network: &Network| network.leave == Leave::cube();
        let mut order: Vec<usize> = (0..networks.len()).collect();
        order.sort_by_cached_key(|&at| (!is_cube(&networks[at]), networks[at].leave.edges().len()));
        let mut factors = vec![None; networks.len()];
        for at in order {
            let network = &networks[at];
            factors[at] = if is_cube(network) { Some(vec![compiler.cube(network)]) } else { compiler.network(network) };
        }
        Self { steps: compiler.steps, factors }
    }
}

/// A tensor as the slot of each entry in the result of a step. Slot 0 is zero.
#[derive(Clone)]
struct View {
    step: StepId,
    slots: Vec<u32>,
}

const ONE: StepId = 0;

struct Compiler {
    subsets: Subsets,
    steps: Vec<Step>,
    /// The tensors made so far, with their axes in the order of their form.
    known: FxHashMap<Form, View>,
    fingerprints: FxHashSet<u64>,
}

impl Compiler {
    fn network(&mut self, network: &Network) -> Option<Vec<StepId>> {
        let tree = self.search(network, network.all_atoms());
        let fits = tree.products().all(|node| {
            let [left, right] = node.factors.expect("a product has factors").map(|at| &tree.nodes[at]);
            let entries = network.entries(&node.shape);
            let is_number = node.shape.iter().all(|&size| size == 0);
            entries <= MAX_ENTRIES && (is_number || network.multiply_adds(left, right, node) <= MAX_TERMS * entries)
        });
        fits.then(|| tree.roots.iter().map(|&root| self.number(network, &tree, root)).collect())
    }

    /// T has a point of degree 2, its two neighbours, and the three edges between them.
    fn cube(&mut self, network: &Network) -> StepId {
        let leave = &network.leave;
        let points = 0..leave.points();
        let tip = points.clone().find(|&p| leave.degree(p) == 2).expect("the cube has three");
        let shared = |p: usize, q: usize| network.edges_at(p) & network.edges_at(q);
        let neighbour = |degree| points.clone().find(|&p| leave.degree(p) == degree && shared(p, tip) != 0).expect("the tip has both");
        let (hub, side) = (neighbour(6), neighbour(4));
        let tree = self.search(network, 1 << tip | 1 << hub | 1 << side | network.edges_at(tip) | shared(hub, side));
        let view = self.tensor(network, &tree, tree.roots[0]);
        let slots = self.reordered(&view, &tree.nodes[tree.roots[0]], &[side, hub]).slots;
        self.push(Step::Cube { of: view.step, slots })
    }

    /// The tree that adds the least to the program's time.
    fn search(&self, network: &Network, atoms: Atoms) -> Tree {
        let mut is_known = FxHashMap::default();
        Tree::search(network, atoms, SEARCH_WIDTH, |left, right, product| {
            let known = is_known.entry(product.atoms).or_insert_with(|| {
                self.fingerprints.contains(&fingerprint(network, product)) && self.known.contains_key(&form(network, product).0)
            });
            if *known {
                return 0.0;
            }
            let twins = left.atoms.count_ones() == right.atoms.count_ones() && fingerprint(network, left) == fingerprint(network, right);
            let below = if twins { left.cost.min(right.cost) } else { left.cost + right.cost };
            below + cycles(network, left, right, product)
        })
    }

    fn number(&mut self, network: &Network, tree: &Tree, root: usize) -> StepId {
        let (form, _) = form(network, &tree.nodes[root]);
        if let Some(known) = self.known.get(&form).filter(|_| tree.nodes[root].factors.is_some()) {
            return known.step;
        }
        let Some(factors) = tree.nodes[root].factors else {
            let alone = self.tensor(network, tree, root);
            return self.push(Step::Dot { of: [alone.step, ONE], slots: vec![[1, 1]] });
        };
        // Both factors have the same axes, since nothing is left open.
        let [left, right] = factors.map(|factor| self.tensor(network, tree, factor));
        let pairs = left.slots.into_iter().zip(right.slots).map(<[u32; 2]>::from);
        let slots = pairs.filter(|slots| !slots.contains(&0)).collect();
        let step = self.push(Step::Dot { of: [left.step, right.step], slots });
        self.known.insert(form, View { step, slots: Vec::new() });
        self.fingerprints.insert(fingerprint(network, &tree.nodes[root]));
        step
    }

    /// The node's tensor with its axes in the order of the points, made unless it is known.
    fn tensor(&mut self, network: &Network, tree: &Tree, index: usize) -> View {
        let node = &tree.nodes[index];
        let (form, order) = form(network, node);
        if let Some(known) = self.known.get(&form) {
            let places = places_in_order(&self.subsets, &node.shape, &order);
            return View { step: known.step, slots: places.into_iter().map(|place| known.slots[place]).collect() };
        }
        let view = match node.factors {
            None => self.atom(network, index),
            Some(factors) => {
                let views = factors.map(|factor| self.tensor(network, tree, factor));
                self.product(network, factors.map(|factor| &tree.nodes[factor]), views, node)
            }
        };
        self.known.insert(form, self.reordered(&view, node, &order));
        self.fingerprints.insert(fingerprint(network, node));
        view
    }

    fn reordered(&self, view: &View, node: &Node, order: &[usize]) -> View {
        let mut slots = vec![0; view.slots.len()];
        for (place, &slot) in places_in_order(&self.subsets, &node.shape, order).into_iter().zip(&view.slots) {
            slots[place] = slot;
        }
        View { step: view.step, slots }
    }

    fn atom(&mut self, network: &Network, index: usize) -> View {
        let outer = network.outer;
        match network.atom(index) {
            Atom::Edge(_) => View { step: ONE, slots: (0..outer * outer).map(|at| (at / outer == at % outer).into()).collect() },
            Atom::Point(point) => {
                let colours = self.subsets.of_size(network.leave.degree(point) as u8);
                let sets: Vec<u16> = colours.iter().map(|set| set ^ ((1 << outer) - 1)).collect();
                self.fresh(sets.len(), Step::Hafnians(sets))
            }
        }
    }

    fn product(&mut self, network: &Network, mut factors: [&Node; 2], mut views: [View; 2], node: &Node) -> View {
        let entries = self.subsets.entries(&node.shape);
        let by_edge = factors.iter().any(|factor| network.is_edge(factor.atoms));
        let time = |[left, right]: [&Node; 2]| matrix::cycles(network, [left.shape, right.shape, node.shape]);
        if if by_edge { network.is_edge(factors[0].atoms) } else { time([factors[1], factors[0]]) < time(factors) } {
            factors.reverse();
            views.reverse();
        }
        let shapes = [factors[0].shape, factors[1].shape, node.shape];
        let [left, right] = views;
        if !by_edge {
            let matrix = Matrix::new(&self.subsets, shapes, &left.slots, &right.slots);
            return self.fresh(entries, Step::Product { of: [left.step, right.step], entries, matrix });
        }
        let mut terms = Vec::new();
        self.subsets.for_each_term(shapes, |[l, r, entry]| {
            if right.slots[r] != 0 && left.slots[l] != 0 {
                terms.push((entry, left.slots[l]));
            }
        });
        terms.sort_unstable();
        let (mut lengths, mut only) = (vec![0u8; entries], vec![0; entries]);
        for &(entry, slot) in &terms {
            lengths[entry] += 1;
            only[entry] = slot;
        }
        if lengths.iter().all(|&length| length <= 1) {
            return View { step: left.step, slots: only };
        }
        // Entries with no term keep pointing at the zero slot, so later steps skip them.
        let mut stored = 0;
        let slots = lengths.iter().map(|&length| if length == 0 { 0 } else { stored += 1; stored }).collect();
        lengths.retain(|&length| length != 0);
        let sums = Step::Sums { of: left.step, slots: terms.into_iter().map(|(_, slot)| slot).collect(), lengths };
        View { step: self.push(sums), slots }
    }

    fn fresh(&mut self, entries: usize, step: Step) -> View {
        View { step: self.push(step), slots: (1..=entries as u32).collect() }
    }

    fn push(&mut self, step: Step) -> StepId {
        self.steps.push(step);
        self.steps.len() - 1
    }
}

/// About how many cycles one product takes.
fn cycles(network: &Network, left: &Node, right: &Node, product: &Node) -> f64 {
    let entries = network.entries(&product.shape);
    let terms = network.multiply_adds(left, right, product);
    if product.shape.iter().all(|&size| size == 0) {
        return terms * if terms > 20_000.0 { 10.0 } else { 4.0 };
    }
    let time = if !network.is_edge(left.atoms) && !network.is_edge(right.atoms) {
        let time = |left: &Node, right: &Node| matrix::cycles(network, [left.shape, right.shape, product.shape]);
        time(left, right).min(time(right, left))
    } else if terms > entries {
        2.5 * terms
    } else {
        return 0.1 * entries;
    };
    // Large tensors leave the cache, and those with many hafnians need a second limb.
    let traffic = match entries {
        ..10_000.0 => 2.0,
        ..60_000.0 => 10.0,
        _ => 40.0,
    };
    let hafnians = (product.atoms & ((1 << network.leave.points()) - 1)).count_ones();
    (time + traffic * entries) * if hafnians > 5 { 2.0 } else { 1.0 }
}

