//! The mean of a sample, and how far it can be trusted.

/// 95 % of a normal distribution lies within this many standard deviations of its mean.
pub(super) const Z_95: f64 = 1.959_963_984_540_054;

/// With fewer effective samples, a mean is too far from normal for an interval.
pub(super) const FEWEST_EFFECTIVE: f64 = 100.0;

/// The mean of a sample.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize)]
#[non_exhaustive]
pub struct Mean {
    /// The mean.
    pub value: f64,
    /// Its standard error.
    pub standard_error: f64,
}

impl Mean {
    /// The mean of the same sample, with each value multiplied by `factor`.
    pub fn times(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            standard_error: self.standard_error * factor.abs(),
        }
    }
}

/// Running statistics of values that are not negative, by Welford's method.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Moments {
    pub(super) count: u64,
    pub(super) mean: f64,
    /// The sum of the squared distances from the mean.
    spread: f64,
    largest: f64,
}

impl Moments {
    pub(super) fn add(&mut self, value: f64) {
        self.count += 1;
        let distance = value - self.mean;
        self.mean += distance / self.count as f64;
        self.spread += distance * (value - self.mean);
        self.largest = self.largest.max(value);
    }

    /// The standard error of the mean. It needs two values.
    pub(super) fn standard_error(&self) -> f64 {
        let count = self.count as f64;
        (self.spread / (count - 1.0) / count).sqrt()
    }

    pub(super) fn summary(&self) -> Mean {
        Mean {
            value: self.mean,
            standard_error: self.standard_error(),
        }
    }

    /// Kish's (Σw)² / Σw²: how many equal weights would carry as much information.
    pub(super) fn effective_count(&self) -> f64 {
        if self.mean == 0.0 {
            return 0.0;
        }
        let count = self.count as f64;
        count / (1.0 + self.spread / self.mean / self.mean / count)
    }

    /// The share of the total that the largest value holds.
    pub(super) fn largest_share(&self) -> f64 {
        if self.mean == 0.0 {
            return 0.0;
        }
        self.largest / self.mean / self.count as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_statistics_follow_their_definitions() {
        let mut moments = Moments::default();
        [0.0, 2.0, 2.0, 8.0]
            .into_iter()
            .for_each(|value| moments.add(value));
        let found = [
            moments.mean,
            moments.standard_error(),
            moments.effective_count(),
            moments.largest_share(),
        ];
        let expected = [3.0, 3f64.sqrt(), 144.0 / 72.0, 8.0 / 12.0];
        assert!(
            found
                .iter()
                .zip(expected)
                .all(|(a, b)| (a - b).abs() < 1e-12),
            "{found:?}"
        );
    }
}
