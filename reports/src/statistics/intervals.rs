//! Confidence intervals, at 95%.

use std::f64::consts::FRAC_PI_2;

use super::Sample;

const LEVEL: f64 = 0.95;
/// The normal distribution's quantile at 0.975.
const Z: f64 = 1.959963984540054;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Interval {
    pub estimate: f64,
    pub low: f64,
    pub high: f64,
}

/// Wilson's score interval for a share, of which each value is one trial's success.
pub(crate) fn wilson(sample: &Sample) -> Option<Interval> {
    let (share, n) = (sample.mean()?, sample.values().len() as f64);
    let weight = Z * Z / n;
    let centre = (share + weight / 2.0) / (1.0 + weight);
    let reach = (weight * (share * (1.0 - share) + weight / 4.0)).sqrt() / (1.0 + weight);
    let (low, high) = ((centre - reach).max(0.0), (centre + reach).min(1.0));
    Some(Interval { estimate: share, low, high })
}

/// Student's interval for a mean. It takes two values.
pub(crate) fn student(sample: &Sample) -> Option<Interval> {
    let (mean, deviation, n) = (sample.mean()?, sample.deviation()?, sample.values().len());
    let reach = critical_t(n - 1) * deviation / (n as f64).sqrt();
    Some(Interval { estimate: mean, low: mean - reach, high: mean + reach })
}

fn critical_t(freedom: usize) -> f64 {
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let angle = f64::midpoint(low, high);
        *if central_mass(angle, freedom) < LEVEL { &mut low } else { &mut high } = angle;
    }
    low.tan() * (freedom as f64).sqrt()
}

/// P(|T| < sqrt(freedom) * tan(angle)), which for whole degrees of freedom is a finite series in
/// the powers of cos(angle).
fn central_mass(angle: f64, freedom: usize) -> f64 {
    let (sine, cosine) = angle.sin_cos();
    let odd = freedom % 2;
    let (mut sum, mut term) = (0.0, cosine.powi(odd as i32));
    for power in (odd..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd == 1 { (angle + sine * sum) / FRAC_PI_2 } else { sine * sum }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::assert_close;

    #[test]
    fn shares_match_binomtest_proportion_ci() {
        for (found, n, low, high) in [
            (1, 12, 0.0148650944049, 0.353879911141),
            (38, 41, 0.805725514623, 0.974802169366),
            (213, 500, 0.383382578367, 0.469745824022),
        ] {
            let sample: Sample = (0..n).map(|at| f64::from(at < found)).collect();
            let interval = wilson(&sample).unwrap();
            assert_close(interval.low, low);
            assert_close(interval.high, high);
        }
    }

    #[test]
    fn means_match_t_interval() {
        for (freedom, t) in [
            (1, 12.7062047362),
            (2, 4.30265272975),
            (5, 2.57058183564),
            (40, 2.02107539031),
            (99999, 1.95998770777),
        ] {
            assert_close(critical_t(freedom), t);
        }
        let interval = student(&[0.1, 0.2, 0.4, 1.0, 0.9].into_iter().collect()).unwrap();
        assert_close(interval.low, 0.0125861413987);
        assert_close(interval.high, 1.0274138586);
        assert!(student(&[0.1].into_iter().collect()).is_none());
    }
}
