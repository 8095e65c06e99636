//! Part R of M: the units whose number leaves the remainder R modulo M.

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// Part R of M of some work, counted from 0, as geng's res/mod.
///
/// ```
/// let part: steiner::Part = "1/4".parse()?;
/// assert!(part.units(10).eq([1, 5, 9]));
/// # Ok::<(), steiner::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    index: usize,
    count: usize,
}

impl Part {
    /// All of the work: part 0/1.
    pub const WHOLE: Self = Self { index: 0, count: 1 };

    /// Part `index` of `count`, where `index < count`.
    pub fn new(index: usize, count: usize) -> Result<Self> {
        match count.checked_sub(1) {
            None => Err(Error::Input(
                "the number of parts must be at least 1".into(),
            )),
            Some(last) if index > last => Err(Error::Input(format!(
                "there is no part {index}/{count}: the parts run from 0/{count} to {last}/{count}"
            ))),
            Some(_) => Ok(Self { index, count }),
        }
    }

    /// R.
    pub fn index(self) -> usize {
        self.index
    }

    /// M.
    pub fn count(self) -> usize {
        self.count
    }

    pub(crate) fn holds(self, unit: usize) -> bool {
        unit % self.count == self.index
    }

    /// This part's share of the units `0..unit_count`.
    pub fn units(self, unit_count: usize) -> impl ExactSizeIterator<Item = usize> + Clone + Send {
        (self.index..unit_count).step_by(self.count)
    }
}

impl Default for Part {
    fn default() -> Self {
        Self::WHOLE
    }
}

impl FromStr for Part {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |digits: &str| digits.trim().parse().ok();
        match text.split_once('/').map(|(r, m)| (number(r), number(m))) {
            Some((Some(index), Some(count))) => Self::new(index, count),
            _ => Err(Error::Input(format!(
                "{text:?} is not a part: write R/M with whole numbers 0 <= R < M, such as 0/8"
            ))),
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_hold_each_unit_once() {
        for count in [1, 3, 10, 25] {
            let parts = (0..count).map(|index| Part::new(index, count).unwrap());
            let mut units: Vec<_> = parts.flat_map(|part| part.units(10)).collect();
            units.sort_unstable();
            assert!(units.into_iter().eq(0..10));
        }
    }

    #[test]
    fn only_a_real_part_parses() {
        assert_eq!(" 2 / 5".parse::<Part>().unwrap().to_string(), "2/5");
        for bad in ["", "3", "4/4", "0/0", "-1/4", "1/2/3", "/4", "0.5/2"] {
            assert!(bad.parse::<Part>().is_err(), "{bad}");
        }
    }
}
