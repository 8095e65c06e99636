//! The matrix product, blocked for the caches, with its operands gathered and its result scattered.

use std::ops::Range;

use super::vector::Vector;

/// The tile of the product that is kept in registers: 12 of the 16 that AVX2 has.
pub(super) const ROWS: usize = 3;
pub(super) const COLUMNS: usize = 4;

/// Eight times a slot. With that, x86 finds a vector of any width in one addressing mode.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Offset(u32);

impl Offset {
    pub(super) fn of(slot: usize) -> Self {
        Self(u32::try_from(8 * slot).expect("no tensor is that large"))
    }

    fn slot(self) -> usize {
        self.0 as usize / 8
    }

    /// # Safety
    ///
    /// The slot must be within the slice that starts at `start`.
    #[inline(always)]
    pub(super) unsafe fn within<V>(self, start: *const V) -> *const V {
        // SAFETY: by the caller's promise, and because every vector's size is a multiple of 8.
        unsafe { start.byte_add(self.0 as usize * (size_of::<V>() / 8)) }
    }
}

/// The terms for some of the summed parts.
pub(super) struct Slab {
    /// For each band of columns, a panel: the columns' slots for each of `depth` summed parts.
    pub(super) right: Vec<[Offset; COLUMNS]>,
    pub(super) depth: usize,
    pub(super) blocks: Vec<Block>,
}

/// Some bands of rows.
#[derive(Default)]
pub(super) struct Block {
    /// Band after band, the rows' slots for each summed part that matters, and its place in a panel.
    pub(super) left: Vec<[Offset; ROWS]>,
    pub(super) places: Vec<Offset>,
    pub(super) bands: Vec<Range<usize>>,
    pub(super) tiles: Vec<Tile>,
}

pub(super) struct Tile {
    /// Its band in the block, and where its panel starts in the slab.
    pub(super) steps: Range<u16>,
    pub(super) panel: u32,
    /// What each result is added to: the zero slot, if it is the first for its target.
    pub(super) sources: [[Offset; COLUMNS]; ROWS],
    pub(super) targets: [[Offset; COLUMNS]; ROWS],
}

pub(super) struct Matrix {
    slabs: Vec<Slab>,
    /// What the product is multiplied by.
    scale: f64,
    /// The greatest slot that the tables name in the left factor, the right factor and the product.
    last_slots: [usize; 3],
    /// For one entry, the most non-zero terms and the most results of tiles, each times `scale`.
    pub(super) terms: usize,
    results: usize,
    pub(super) multiply_adds: usize,
}

/// The gathered operands.
pub(super) struct Scratch<V> {
    left: Vec<[V; ROWS]>,
    right: Vec<[V; COLUMNS]>,
}

impl<V> Scratch<V> {
    pub(super) fn new() -> Self {
        Self {
            left: Vec::new(),
            right: Vec::new(),
        }
    }
}

impl Matrix {
    /// Checks the tables, and sets the sources. No target may be past `unwanted`.
    pub(super) fn new(mut slabs: Vec<Slab>, unwanted: Offset, scale: u8) -> Self {
        let mut counts = vec![(0, 0); unwanted.slot() + 1];
        let mut last_slots = [0, 0, unwanted.slot()];
        let last = |offsets: &[Offset]| offsets.iter().max().map_or(0, |offset| offset.slot());
        for slab in &mut slabs {
            last_slots[1] = last_slots[1].max(last(slab.right.as_flattened()));
            for block in &mut slab.blocks {
                last_slots[0] = last_slots[0].max(last(block.left.as_flattened()));
                assert!(
                    last(&block.places) < slab.depth * COLUMNS
                        && block.places.iter().all(|place| place.slot() % COLUMNS == 0)
                );
                for tile in &mut block.tiles {
                    let band = &block.left[tile.steps.start.into()..tile.steps.end.into()];
                    for row in 0..ROWS {
                        let nonzero = band.iter().filter(|slots| slots[row].0 != 0).count();
                        for (source, &target) in
                            tile.sources[row].iter_mut().zip(&tile.targets[row])
                        {
                            let (terms, results) = &mut counts[target.slot()];
                            *source = if *results == 0 || target == unwanted {
                                Offset(0)
                            } else {
                                target
                            };
                            (*terms, *results) = (*terms + nonzero, *results + 1);
                        }
                    }
                }
            }
        }
        let entries = &counts[1..unwanted.slot()];
        assert!(
            entries.iter().all(|&(_, results)| results > 0),
            "every entry is written"
        );
        let (terms, results) = entries.iter().fold((0, 0), |most, count| {
            (count.0.max(most.0), count.1.max(most.1))
        });
        Self {
            slabs,
            scale: scale.into(),
            last_slots,
            multiply_adds: entries.iter().map(|count| count.0).sum(),
            terms: terms * usize::from(scale),
            results: results * usize::from(scale),
        }
    }

    /// A bound on every partial sum by Cauchy–Schwarz, from the longest row and column of any slab.
    pub(super) fn bound<V: Vector>(&self, left: &[V], right: &[V]) -> f64 {
        #[inline(always)]
        fn longest<V: Vector, const N: usize>(longest: V, band: &[[Offset; N]], values: &[V]) -> V {
            let mut squares = [V::zero(); N];
            for slots in band {
                for (sum, slot) in squares.iter_mut().zip(slots) {
                    *sum = values[slot.slot()].mul_add(values[slot.slot()], *sum);
                }
            }
            squares.into_iter().fold(
                longest,
                #[inline(always)]
                |longest, sum| longest.max_abs(sum),
            )
        }
        V::enabled(
            #[inline(always)]
            || {
                let (mut row, mut column) = (V::zero(), V::zero());
                for slab in &self.slabs {
                    for panel in slab.right.chunks(slab.depth) {
                        column = longest(column, panel, right);
                    }
                    for block in &slab.blocks {
                        for band in &block.bands {
                            row = longest(row, &block.left[band.clone()], left);
                        }
                    }
                }
                // The margin covers the rounding of the norms.
                1.001 * self.results as f64 * (row * column).sqrt().greatest()
            },
        )
    }

    /// Puts the product in `product`, or with `add` adds it to what is there.
    pub(super) fn multiply<V: Vector>(
        &self,
        [left, right]: [&[V]; 2],
        product: &mut [V],
        add: bool,
        scratch: &mut Scratch<V>,
    ) {
        let lengths = [left.len(), right.len(), product.len()];
        assert!((0..3).all(|which| self.last_slots[which] < lengths[which]));
        V::enabled(
            #[inline(always)]
            || {
                for slab in &self.slabs {
                    // SAFETY: no table names a slot past `last_slots`, which was checked above.
                    unsafe { gather(&slab.right, right, &mut scratch.right) };
                    if self.scale != 1.0 {
                        for entry in scratch.right[..slab.right.len()].as_flattened_mut() {
                            *entry = *entry * V::splat(self.scale);
                        }
                    }
                    for block in &slab.blocks {
                        // SAFETY: as above.
                        unsafe { gather(&block.left, left, &mut scratch.left) };
                        for tile in &block.tiles {
                            let steps = usize::from(tile.steps.start)..usize::from(tile.steps.end);
                            let panel =
                                scratch.right[tile.panel as usize..][..slab.depth].as_flattened();
                            let mut sums = [[V::zero(); COLUMNS]; ROWS];
                            for (rows, place) in
                                scratch.left[steps.clone()].iter().zip(&block.places[steps])
                            {
                                // SAFETY: `new` checked that each place starts a row of a panel.
                                let columns: &[V; COLUMNS] =
                                    unsafe { &*place.within(panel.as_ptr()).cast() };
                                for column in 0..COLUMNS {
                                    for row in 0..ROWS {
                                        sums[row][column] =
                                            rows[row].mul_add(columns[column], sums[row][column]);
                                    }
                                }
                            }
                            let (sources, start) = (
                                if add { &tile.targets } else { &tile.sources },
                                product.as_mut_ptr(),
                            );
                            for row in 0..ROWS {
                                // Without speculative store bypass, a load would wait for the address of each store before it.
                                let (sources, targets) = (sources[row], tile.targets[row]);
                                for column in 0..COLUMNS {
                                    // SAFETY: as for the factors.
                                    unsafe {
                                        *targets[column].within(start).cast_mut() =
                                            *sources[column].within(start) + sums[row][column]
                                    };
                                }
                            }
                        }
                    }
                }
            },
        );
    }
}

/// # Safety
///
/// Each slot must be within `values`.
#[inline(always)]
unsafe fn gather<V: Vector, const N: usize>(
    slots: &[[Offset; N]],
    values: &[V],
    gathered: &mut Vec<[V; N]>,
) {
    if gathered.len() < slots.len() {
        gathered.resize(slots.len(), [V::zero(); N]);
    }
    for (entries, slots) in gathered.iter_mut().zip(slots) {
        for (entry, slot) in entries.iter_mut().zip(slots) {
            // SAFETY: by the caller's promise.
            *entry = unsafe { *slot.within(values.as_ptr()) };
        }
    }
}
