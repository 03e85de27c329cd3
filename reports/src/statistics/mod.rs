//! Statistics. The values in the tests are those of SciPy.

mod intervals;
mod paired;
mod sample;

pub(crate) use intervals::{Interval, student, wilson};
pub(crate) use paired::{Paired, holm};
pub(crate) use sample::{Sample, six_decimals};

#[cfg(test)]
#[track_caller]
fn assert_close(ours: f64, theirs: f64) {
    assert!((ours - theirs).abs() <= 1e-9 * theirs.abs(), "{ours} is not {theirs}");
}
