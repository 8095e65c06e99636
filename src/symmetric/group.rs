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
        image: identity(),
        found: Vec::new(),
    };
    search.extend(&derivation(table, colours), 0);
    search.found
}

#[derive(Clone, Copy)]
enum Step {
    /// A point outside the subsystem so far.
    Generator(u8),
    /// A block whose third point is new.
    Product([u8; 3]),
    /// A block whose points have all been reached.
    Test([u8; 3]),
}

/// Reaches every point from generators of rare colours, and names each block once.
fn derivation(table: &Table, colours: &Colours) -> Vec<Step> {
    let colours = &colours[..table.order];
    let frequency = |&a: &u8| {
        let colour = colours[usize::from(a)];
        colours.iter().filter(|&&other| other == colour).count()
    };
    let mut steps = Vec::with_capacity(table.order * table.order / 5);
    let mut points = Vec::with_capacity(table.order);
    let (mut reached, mut multiplied) = (0_u32, 0_u32);
    for place in 0..table.order {
        if place == points.len() {
            let rest = (0..table.order as u8).filter(|a| reached >> a & 1 == 0);
            let generator = rest.min_by_key(frequency).expect("a point is left");
            reached |= 1 << generator;
            points.push(generator);
            steps.push(Step::Generator(generator));
        }
        let a = points[place];
        for earlier in 0..place {
            let b = points[earlier];
            let c = table.product(a, b);
            if reached >> c & 1 == 0 {
                reached |= 1 << c;
                points.push(c);
                steps.push(Step::Product([a, b, c]));
            } else if multiplied >> c & 1 == 0 {
                steps.push(Step::Test([a, b, c]));
            }
        }
        multiplied |= 1 << a;
    }
    steps
}

struct Search<'a> {
    table: &'a Table,
    colours: &'a Colours,
    image: Row,
    found: Vec<Row>,
}

impl Search<'_> {
    /// Takes the remaining steps. `taken` has a bit for each image so far.
    fn extend(&mut self, steps: &[Step], mut taken: u32) {
        for (done, &step) in steps.iter().enumerate() {
            match step {
                Step::Generator(point) => {
                    for image in 0..self.table.order as u8 {
                        if self.assign(point, image, taken) {
                            self.extend(&steps[done + 1..], taken | 1 << image);
                        }
                    }
                    return;
                }
                Step::Product([a, b, c]) => {
                    let image = self.product_of_images(a, b);
                    if !self.assign(c, image, taken) {
                        return;
                    }
                    taken |= 1 << image;
                }
                Step::Test([a, b, c]) => {
                    if self.product_of_images(a, b) != self.image[usize::from(c)] {
                        return;
                    }
                }
            }
        }
        self.found.push(self.image);
    }

    /// Maps a point, and tells whether the image is free and of its colour.
    fn assign(&mut self, point: u8, image: u8, taken: u32) -> bool {
        self.image[usize::from(point)] = image;
        taken >> image & 1 == 0
            && self.colours[usize::from(image)] == self.colours[usize::from(point)]
    }

    fn product_of_images(&self, a: u8, b: u8) -> u8 {
        self.table
            .product(self.image[usize::from(a)], self.image[usize::from(b)])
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
