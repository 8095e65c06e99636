//! The exact automorphism group of a system.
//!
//! An automorphism preserves products, so the images of a few generating points fix it. The search
//! tries every image of the right colour for each generator, and tests each map on all blocks.

use num_integer::Integer;

use super::action::least_factor;
use super::pasch::Colours;
use super::table::{Row, Table, WIDTH, identity};

/// Every automorphism. `colours` may be any invariant of the points.
pub(super) fn automorphisms(table: &Table, colours: &Colours) -> Vec<Row> {
    let mut search = Search {
        table,
        colours,
        steps: &derivation(table, colours),
        blocks: table.blocks(),
        image: identity(),
        found: Vec::new(),
    };
    search.extend(0, 0);
    search.found
}

/// A point, and the two earlier points whose product it is. A generator has none.
type Step = (u8, Option<(u8, u8)>);

/// Reaches every point from generators of rare colours.
fn derivation(table: &Table, colours: &Colours) -> Vec<Step> {
    let colours = &colours[..table.order];
    let frequency = |&a: &u8| {
        let colour = colours[usize::from(a)];
        colours.iter().filter(|&&other| other == colour).count()
    };
    let mut steps: Vec<Step> = Vec::with_capacity(table.order);
    let mut reached = 0_u32;
    let mut multiplied = 0;
    while steps.len() < table.order {
        if multiplied == steps.len() {
            let rest = (0..table.order as u8).filter(|a| reached >> a & 1 == 0);
            let generator = rest.min_by_key(frequency).expect("a point is left");
            reached |= 1 << generator;
            steps.push((generator, None));
        }
        let a = steps[multiplied].0;
        for earlier in 0..multiplied {
            let b = steps[earlier].0;
            let product = table.product(a, b);
            if reached >> product & 1 == 0 {
                reached |= 1 << product;
                steps.push((product, Some((a, b))));
            }
        }
        multiplied += 1;
    }
    steps
}

struct Search<'a> {
    table: &'a Table,
    colours: &'a Colours,
    steps: &'a [Step],
    blocks: Vec<[u8; 3]>,
    image: Row,
    found: Vec<Row>,
}

impl Search<'_> {
    /// Maps the points from step `done` on. `taken` has a bit for each image so far.
    fn extend(&mut self, done: usize, taken: u32) {
        let product = |a: u8, b: u8| {
            let [a, b] = [a, b].map(|point| self.image[usize::from(point)]);
            self.table.product(a, b)
        };
        let Some(&(point, factors)) = self.steps.get(done) else {
            let kept = |&[a, b, c]: &[u8; 3]| product(a, b) == self.image[usize::from(c)];
            if self.blocks.iter().all(kept) {
                self.found.push(self.image);
            }
            return;
        };
        let candidates = match factors.map(|(a, b)| product(a, b)) {
            Some(forced) => forced..forced + 1,
            None => 0..self.table.order as u8,
        };
        let point = usize::from(point);
        for image in candidates {
            if taken >> image & 1 == 0 && self.colours[usize::from(image)] == self.colours[point] {
                self.image[point] = image;
                self.extend(done + 1, taken | 1 << image);
            }
        }
    }
}

/// How many cycles of each length a permutation has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct CycleType([u8; WIDTH]);

impl CycleType {
    pub(super) fn of(permutation: &Row, points: usize) -> Self {
        let mut cycles = [0; WIDTH];
        let mut left = (1_u32 << points) - 1;
        while left != 0 {
            let (mut point, mut length) = (left.trailing_zeros() as usize, 0);
            while left >> point & 1 == 1 {
                left ^= 1 << point;
                point = permutation[point].into();
                length += 1;
            }
            cycles[length] += 1;
        }
        Self(cycles)
    }

    /// Each length that occurs, with its number of cycles.
    pub(super) fn cycles(self) -> impl Iterator<Item = (usize, u8)> {
        (self.0.into_iter().enumerate()).filter(|&(_, count)| count > 0)
    }

    pub(super) fn element_order(self) -> usize {
        (self.cycles()).fold(1, |order, (length, _)| order.lcm(&length))
    }
}

/// Whether h^(n/q) = g, where h has order n > 1, and q is the least prime factor of n.
///
/// This gives each permutation but the identity just one g, of prime order.
pub(super) fn is_root(h: &Row, n: usize, g: &[u8]) -> bool {
    let power = |point: usize| (0..n / least_factor(n)).fold(point, |x, _| h[x].into());
    (g.iter().enumerate()).all(|(point, &image)| power(point) == image.into())
}
