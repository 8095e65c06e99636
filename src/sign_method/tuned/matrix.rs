//! The product of two tensors as a matrix product, read and written through tables of slots.
//!
//! On each axis the left factor's set is the union of a row part and a summed part, the right
//! factor's of a column part and the summed part, and the product's of the row and column parts.
//! Where two parts meet, the table points to a slot of zeros, or to a slot that is never read.

use itertools::Itertools;

use super::super::canonical::MAX_POINTS;
use super::super::subsets::Subsets;
use super::super::tree::{Network, Shape};
use super::vector::Vector;

/// The tile of the product that is kept in registers.
const ROWS: usize = 6;
const COLUMNS: usize = 4;

/// The sizes of the row, column and summed parts on each axis.
struct Parts {
    rows: Shape,
    columns: Shape,
    summed: Shape,
}

impl Parts {
    fn new([left, right, product]: [Shape; 3]) -> Self {
        let summed: Shape = std::array::from_fn(|p| (left[p] + right[p] - product[p]) / 2);
        let rest = |factor: Shape| std::array::from_fn(|p| factor[p] - summed[p]);
        Self { rows: rest(left), columns: rest(right), summed }
    }
}

/// About how many cycles [`Matrix::multiply`] takes for factors and a product of these shapes.
pub(super) fn cycles(network: &Network, shapes: [Shape; 3]) -> f64 {
    let parts = Parts::new(shapes);
    let [rows, columns, mut depth] = [parts.rows, parts.columns, parts.summed].map(|part| network.entries(&part));
    // A tile skips the terms in which all its rows are zero: about half of the zeros.
    let nonzero = |factor: &Shape, own: &Shape| {
        let splits = (0..MAX_POINTS).map(|p| network.choose(factor[p].into(), own[p].into()));
        splits.product::<f64>() * network.entries(factor) / (network.entries(own) * depth)
    };
    depth *= 0.35 + 0.65 * nonzero(&shapes[0], &parts.rows);
    let padded = |length: f64, tile: usize| (length as usize).next_multiple_of(tile) as f64;
    padded(rows, ROWS) * padded(columns, COLUMNS) * (1.1 * depth + 3.0)
}

pub(super) struct Matrix {
    /// The summed parts that matter to each band of rows, band after band, with the rows' slots.
    left: Vec<(u32, [u32; ROWS])>,
    band_ends: Vec<usize>,
    /// For each band of columns, the columns' slots for every summed part.
    right: Vec<[u32; COLUMNS]>,
    depth: usize,
    /// The slots of each tile, band of rows after band of rows.
    product: Vec<[[u32; COLUMNS]; ROWS]>,
    /// The greatest slot that the tables name in the left factor, the right factor and the product.
    last_slots: [usize; 3],
    /// The most non-zero terms in one entry.
    pub(super) terms: usize,
    /// Whether some entry has terms in several places of the matrix product.
    pub(super) scatters: bool,
}

impl Matrix {
    /// `left` and `right` give the slot of each entry of the factors. The product's entry i goes to slot i + 1.
    pub(super) fn new(subsets: &Subsets, shapes: [Shape; 3], left: &[u32], right: &[u32]) -> Self {
        let parts = Parts::new(shapes);
        // With the unsummed axes running fastest, the rows of a tile have their zeros in common.
        let axes = (0..MAX_POINTS).sorted_by_key(|&p| parts.summed[p] == 0).collect_vec();
        let [rows, columns, summed] = [parts.rows, parts.columns, parts.summed].map(|part| all_sets(subsets, &part, &axes));
        let [in_left, in_right, in_product] = shapes.map(|shape| Locator::new(subsets, shape));
        let entries = subsets.entries(&shapes[2]);
        let mut matrix = Self {
            left: Vec::new(),
            band_ends: Vec::new(),
            right: Vec::new(),
            depth: summed.len(),
            product: Vec::new(),
            last_slots: [left, right, &[entries as u32 + 1]].map(|slots| slots.iter().fold(0, |last, &slot| last.max(slot as usize))),
            terms: 0,
            scatters: rows.len() * columns.len() > entries,
        };
        for band in columns.chunks(COLUMNS) {
            matrix.right.extend(summed.iter().map(|part| in_right.slots(band, part, |at| right[at], 0)));
        }
        let mut terms = vec![0; entries + 2];
        for band in rows.chunks(ROWS) {
            let start = matrix.left.len();
            let slots = summed.iter().map(|part| in_left.slots(band, part, |at| left[at], 0));
            matrix.left.extend((0..).zip(slots).filter(|&(_, slots)| slots != [0; ROWS]));
            matrix.band_ends.push(matrix.left.len());
            let nonzero: [usize; ROWS] = std::array::from_fn(|row| matrix.left[start..].iter().filter(|(_, slots)| slots[row] != 0).count());
            for columns in columns.chunks(COLUMNS) {
                let unwanted = entries as u32 + 1;
                let mut tile = [[unwanted; COLUMNS]; ROWS];
                for (row, part) in band.iter().enumerate() {
                    tile[row] = in_product.slots(columns, part, |at| at as u32 + 1, unwanted);
                    tile[row].iter().for_each(|&slot| terms[slot as usize] += nonzero[row]);
                }
                matrix.product.push(tile);
            }
        }
        matrix.terms = terms[..=entries].iter().copied().max().unwrap_or(0);
        matrix
    }

    /// Adds the product to `product`, or without `ADD` puts it there, which needs `!self.scatters`.
    pub(super) fn multiply<V: Vector, const ADD: bool>(&self, left: &[V], right: &[V], product: &mut [V]) {
        let lengths = [left.len(), right.len(), product.len()];
        assert!((0..3).all(|which| self.last_slots[which] < lengths[which]));
        V::enabled(
            #[inline(always)]
            || {
                let (mut start, mut tiles) = (0, self.product.iter());
                for &end in &self.band_ends {
                    for (columns, slots) in self.right.chunks_exact(self.depth).zip(&mut tiles) {
                        let mut tile = [[V::zero(); COLUMNS]; ROWS];
                        for (part, rows) in &self.left[start..end] {
                            // SAFETY: `part` is below `depth`, the length of `columns`, and no
                            // table names a slot past `last_slots`, which was checked above.
                            unsafe {
                                let columns = columns.get_unchecked(*part as usize);
                                for column in 0..COLUMNS {
                                    let factor = *right.get_unchecked(columns[column] as usize);
                                    for row in 0..ROWS {
                                        let entry = *left.get_unchecked(rows[row] as usize);
                                        tile[row][column] = entry.mul_add(factor, tile[row][column]);
                                    }
                                }
                            }
                        }
                        for row in 0..ROWS {
                            for column in 0..COLUMNS {
                                // SAFETY: as above.
                                let entry = unsafe { product.get_unchecked_mut(slots[row][column] as usize) };
                                *entry = if ADD { *entry + tile[row][column] } else { tile[row][column] };
                            }
                        }
                    }
                    start = end;
                }
            },
        );
    }
}

/// A subset for each point.
type Sets = [u16; MAX_POINTS];

/// Every choice of subsets of these sizes, with the last of `axes` running fastest.
fn all_sets(subsets: &Subsets, sizes: &Shape, axes: &[usize]) -> Vec<Sets> {
    let mut choices = vec![[0; MAX_POINTS]];
    for &point in axes.iter().filter(|&&point| sizes[point] != 0) {
        let pairs = choices.iter().cartesian_product(subsets.of_size(sizes[point]));
        choices = pairs.map(|(&(mut choice), &set)| { choice[point] = set; choice }).collect();
    }
    choices
}

/// Finds the entries of a tensor from two parts of their sets.
struct Locator<'a> {
    subsets: &'a Subsets,
    /// The open points with the lengths of their axes.
    axes: Vec<(usize, usize)>,
}

impl<'a> Locator<'a> {
    fn new(subsets: &'a Subsets, shape: Shape) -> Self {
        let open = (0..MAX_POINTS).filter(|&point| shape[point] != 0);
        Self { subsets, axes: open.map(|point| (point, subsets.of_size(shape[point]).len())).collect() }
    }

    /// The slot of the union of each of `band` with `other`, or `absent` where there is none.
    fn slots<const N: usize>(&self, band: &[Sets], other: &Sets, slot: impl Fn(usize) -> u32, absent: u32) -> [u32; N] {
        let entry = |one: &Sets| {
            self.axes.iter().try_fold(0, |entry, &(point, length)| {
                Some(entry * length + self.subsets.union(one[point], other[point])?)
            })
        };
        std::array::from_fn(|index| band.get(index).and_then(entry).map_or(absent, &slot))
    }
}
