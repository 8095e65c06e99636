//! Defining sets: w points, and the blocks that lie among them.

use std::fmt;

use itertools::Itertools;

use crate::design::Configuration;
use crate::{Error, Result};

const POINTS: std::ops::RangeInclusive<usize> = 3..=7;

/// The paper's (W, B'): 3 to 7 points and all the blocks among them. The default is `012,034` on 5 points.
///
/// ```
/// use steiner::DefiningSet;
///
/// assert_eq!(DefiningSet::new("abc ade", None)?, DefiningSet::default());
/// assert_eq!(DefiningSet::new("none", Some(4))?.to_string(), "none on 4 points");
/// # Ok::<(), steiner::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DefiningSet {
    points: usize,
    configuration: Option<Configuration>,
}

impl DefiningSet {
    /// `blocks` is `none`, or what [`Configuration`] parses. `points` defaults to the points that they name.
    pub fn new(blocks: &str, points: Option<usize>) -> Result<Self> {
        let configuration: Option<Configuration> = (!blocks.trim().eq_ignore_ascii_case("none"))
            .then(|| blocks.parse())
            .transpose()?;
        let named = configuration.as_ref().map(Configuration::points);
        let refuse =
            |cause: String| Err(Error::Input(format!("the defining set {blocks:?} {cause}")));
        match points.or(named) {
            None => refuse("names no point: give their number with --points".into()),
            Some(points) if !POINTS.contains(&points) => {
                refuse(format!("is on {points} points, and the limits are 3 to 7"))
            }
            Some(points) if named > Some(points) => refuse(format!(
                "names {} points, which is more than {points}",
                named.unwrap_or(0)
            )),
            Some(points) => Ok(Self {
                points,
                configuration,
            }),
        }
    }

    /// The one system of order 1 or 3, which is smaller than the usual defining set.
    pub(super) fn whole_system(order: usize) -> Self {
        Self {
            points: order,
            configuration: "012".parse().ok().filter(|_| order == 3),
        }
    }

    /// w.
    pub fn points(&self) -> usize {
        self.points
    }

    /// The blocks as [`new`](Self::new) takes them.
    pub(crate) fn blocks_text(&self) -> String {
        self.configuration
            .as_ref()
            .map_or("none".into(), Configuration::to_string)
    }

    /// Each block as a set of points.
    pub(super) fn blocks(&self) -> Vec<u8> {
        let blocks = self.configuration.iter().flat_map(Configuration::blocks);
        blocks
            .map(|block| block.iter().map(|point| 1 << point).sum())
            .collect()
    }

    /// The pairs of points in no block, each as a set.
    pub(super) fn open_pairs(&self) -> Vec<u8> {
        let blocks = self.blocks();
        let pairs = (0..self.points)
            .array_combinations()
            .map(|[p, q]| 1 << p | 1 << q);
        pairs
            .filter(|&pair| blocks.iter().all(|block| block & pair != pair))
            .collect()
    }

    /// The order of the automorphism group, at most 7!.
    pub(super) fn symmetries(&self) -> u64 {
        let (named, symmetries) = self
            .configuration
            .as_ref()
            .map_or((0, 1), |blocks| (blocks.points(), blocks.symmetries()));
        symmetries * (1..=(self.points - named) as u64).product::<u64>()
    }
}

impl Default for DefiningSet {
    fn default() -> Self {
        Self::new("012,034", None).expect("that is a defining set")
    }
}

impl fmt::Display for DefiningSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} on {} points", self.blocks_text(), self.points))
    }
}
