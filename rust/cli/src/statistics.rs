//! Means over runs, with Student's 95% interval.

use serde::Serialize;
use statrs::distribution::{ContinuousCDF, StudentsT};

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub(crate) struct Estimate {
    pub(crate) mean: Option<f64>,
    /// `None` for fewer than two runs.
    pub(crate) interval: Option<[f64; 2]>,
    /// How many runs had a value.
    pub(crate) runs: usize,
}

impl Estimate {
    pub(crate) fn of(values: &[f64]) -> Self {
        let n = values.len() as f64;
        let mean = (n > 0.0).then(|| values.iter().sum::<f64>() / n);
        let interval = mean.zip(StudentsT::new(0.0, 1.0, n - 1.0).ok()).map(|(mean, student)| {
            let variance =
                values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (n - 1.0);
            let half = student.inverse_cdf(0.975) * (variance / n).sqrt();
            [mean - half, mean + half]
        });
        Self { mean, interval, runs: values.len() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn intervals_match_the_t_table() {
        // t is 12.706 at one degree of freedom, and 2.776 at four.
        let [low, high] = Estimate::of(&[1.0, 3.0]).interval.unwrap();
        assert!((low + 10.706).abs() < 1e-3 && (high - 14.706).abs() < 1e-3);
        let [_, high] = Estimate::of(&[1.0, 2.0, 3.0, 4.0, 5.0]).interval.unwrap();
        assert!((high - 3.0 - 2.776 * 0.5f64.sqrt()).abs() < 1e-3);
    }

    #[test]
    fn too_few_runs_give_no_figure() {
        assert_eq!(Estimate::of(&[]), Estimate { mean: None, interval: None, runs: 0 });
        assert_eq!(Estimate::of(&[4.0]), Estimate { mean: Some(4.0), interval: None, runs: 1 });
    }
}
