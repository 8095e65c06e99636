//! When sampling stops, and how samples are drawn so that the threads change none of them.

use std::time::Instant;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::{Error, Result};

/// A standard error needs two samples.
const FEWEST_SAMPLES: u64 = 2;

/// The seed of a random experiment, and its limits. It stops at the first that it reaches.
///
/// With no limit set, [`estimate`](crate::estimate()) and [`compare`](crate::compare()) choose their own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Sampling {
    pub(super) seed: u64,
    pub(super) samples: Option<u64>,
    pub(super) seconds: Option<f64>,
    pub(super) precision: Option<f64>,
}

impl Sampling {
    /// The same seed draws the same samples, on any machine and any number of threads.
    pub fn new(seed: u64) -> Self {
        Self {
            seed,
            samples: None,
            seconds: None,
            precision: None,
        }
    }

    /// Stops after this many samples, at least 2.
    pub fn samples(self, samples: u64) -> Self {
        Self {
            samples: Some(samples),
            ..self
        }
    }

    /// Stops after this many seconds of wall time.
    pub fn seconds(self, seconds: f64) -> Self {
        Self {
            seconds: Some(seconds),
            ..self
        }
    }

    /// Stops once the 95 % interval lies within this fraction of the mean, such as 0.01.
    pub fn precision(self, precision: f64) -> Self {
        Self {
            precision: Some(precision),
            ..self
        }
    }

    /// The same limits, with a seed that depends on `topic` as well.
    pub(super) fn for_topic(self, topic: &str) -> Self {
        Self {
            seed: self.seed ^ u64::from(crc32fast::hash(topic.as_bytes())) << 32,
            ..self
        }
    }

    /// These limits if there are any and they make sense, and otherwise those of `default`.
    pub(super) fn or(self, default: impl FnOnce(Self) -> Self) -> Result<Self> {
        let fault = if self.samples.is_some_and(|samples| samples < FEWEST_SAMPLES) {
            "the number of samples must be at least 2, to give a standard error"
        } else if self
            .seconds
            .is_some_and(|seconds| !(seconds.is_finite() && seconds > 0.0))
        {
            "the time must be a positive number of seconds"
        } else if self
            .precision
            .is_some_and(|precision| !(precision > 0.0 && precision < 1.0))
        {
            "the precision must lie between 0 and 1: write 0.01 or 1% for one per cent"
        } else {
            return Ok(if self == Self::new(self.seed) {
                default(self)
            } else {
                self
            });
        };
        Err(Error::Input(fault.into()))
    }

    /// Draws samples on the rayon pool, each from a random stream of its own, until a limit.
    ///
    /// `absorb` gets them in order, a batch at a time, and gives the precision reached if it can be
    /// trusted. `progress` hears the fraction that is done. Gives false if only the time ended it.
    pub(super) fn run<T: Send>(
        &self,
        draw: impl Fn(&mut ChaCha8Rng) -> Result<T> + Sync,
        mut absorb: impl FnMut(&[T]) -> Option<f64>,
        mut progress: impl FnMut(f64),
    ) -> Result<bool> {
        let started = Instant::now();
        let time_used = || {
            self.seconds
                .map_or(0.0, |limit| started.elapsed().as_secs_f64() / limit)
        };
        let (mut drawn, most) = (0, self.samples.unwrap_or(u64::MAX));
        loop {
            // The precision is judged between batches, so their sizes must not depend on the pool.
            let end = most.min(drawn + (drawn / 8).clamp(256, 1 << 14));
            // Threads take the samples in order, so that a deadline leaves no gap.
            let mut batch = (drawn..end)
                .take_while(|&index| index < FEWEST_SAMPLES || time_used() < 1.0)
                .par_bridge()
                .map(|index| {
                    let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                    rng.set_stream(index);
                    Ok((index, draw(&mut rng)?))
                })
                .collect::<Result<Vec<_>>>()?;
            batch.sort_unstable_by_key(|&(index, _)| index);
            let batch: Vec<T> = batch.into_iter().map(|(_, sample)| sample).collect();
            drawn += batch.len() as u64;
            let reached = absorb(&batch).zip(self.precision);
            // The interval narrows with the square root of the work.
            let precise = reached.map_or(0.0, |(reached, wanted)| (wanted / reached).powi(2));
            let (done, time_used) = (precise.max(drawn as f64 / most as f64), time_used());
            if done.max(time_used) >= 1.0 {
                return Ok(done >= 1.0);
            }
            progress(done.max(time_used));
        }
    }
}
