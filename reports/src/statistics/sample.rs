//! Descriptive statistics.

/// Finite numbers, in ascending order.
pub(crate) struct Sample(Vec<f64>);

impl FromIterator<f64> for Sample {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut values: Vec<f64> = values.into_iter().filter(|value| value.is_finite()).collect();
        values.sort_by(f64::total_cmp);
        Sample(values)
    }
}

impl Sample {
    pub fn values(&self) -> &[f64] {
        &self.0
    }

    pub fn sum(&self) -> Option<f64> {
        self.0.iter().copied().reduce(|sum, value| sum + value)
    }

    pub fn mean(&self) -> Option<f64> {
        Some(self.sum()? / self.0.len() as f64)
    }

    /// The sample standard deviation. It takes two values.
    pub fn deviation(&self) -> Option<f64> {
        let mean = self.mean().filter(|_| self.0.len() > 1)?;
        let squares: f64 = self.0.iter().map(|value| (value - mean).powi(2)).sum();
        Some((squares / (self.0.len() - 1) as f64).sqrt())
    }

    pub fn median(&self) -> Option<f64> {
        self.quantile(0.5)
    }

    /// Interpolates linearly between neighbours, as R and NumPy do by default.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        let position = self.0.len().checked_sub(1)? as f64 * share;
        let (below, above) = (self.0[position as usize], self.0[position.ceil() as usize]);
        Some(below + (above - below) * position.fract())
    }
}

/// The precision of every number that is written for other programs to read.
pub(crate) fn six_decimals(value: f64) -> f64 {
    (value * 1e6).round() / 1e6
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quantiles_interpolate() {
        let sample: Sample = [10.0, 1.0, 3.0, 2.0].into_iter().collect();
        assert_eq!(sample.mean(), Some(4.0));
        assert_eq!(sample.median(), Some(2.5));
        assert_eq!(sample.quantile(0.75), Some(4.75));
        assert_eq!(sample.quantile(1.0), Some(10.0));
    }

    #[test]
    fn an_empty_sample_has_no_statistics() {
        let sample: Sample = [f64::NAN].into_iter().collect();
        assert_eq!((sample.sum(), sample.mean(), sample.median()), (None, None, None));
    }
}
