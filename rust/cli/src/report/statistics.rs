//! Means over runs, with Student's 95% interval.

use distrs::StudentsT;
use serde::Serialize;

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
        let interval = mean.filter(|_| n > 1.0).map(|mean| {
            let variance =
                values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (n - 1.0);
            let half = StudentsT::ppf(0.975, n - 1.0) * (variance / n).sqrt();
            [mean - half, mean + half]
        });
        Self { mean, interval, runs: values.len() }
    }
}

/// The 0th to 100th percentiles of several samples together, from each one's own and its size.
/// A rank is off by at most one in a hundred.
pub(crate) fn pooled_percentiles<'a>(samples: impl Iterator<Item = (&'a [f64], f64)>) -> Vec<f64> {
    // Each percentile stands for the hundredth of its sample that lies just below it.
    let mut values: Vec<(f64, f64)> = Vec::new();
    for (percentiles, size) in samples {
        let weights = std::iter::once(0.0).chain(std::iter::repeat(size));
        values.extend(percentiles.iter().copied().zip(weights));
    }
    values.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut total = 0.0;
    for (_, weight) in &mut values {
        total += *weight;
        *weight = total;
    }
    let at = |percent: u32| {
        let rank = total * f64::from(percent) / 100.0;
        Some(values.get(values.partition_point(|&(_, below)| below < rank))?.0)
    };
    (0..=100).filter_map(at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pooled_percentiles_are_within_a_rank_of_sorting_everything() {
        let percentile = |sorted: &[f64], percent: usize| {
            sorted[(sorted.len() * percent).div_ceil(100).saturating_sub(1)]
        };
        let sample = |size: u32, scale: f64| -> Vec<f64> {
            (0..size).map(|i| scale * (f64::from(i) / f64::from(size)).powi(2)).collect()
        };
        let samples = [sample(3000, 1.0), sample(170, 9.0), sample(800, 0.2)];
        let own = samples.each_ref().map(|s| Vec::from_iter((0..=100).map(|p| percentile(s, p))));
        let sized = || own.iter().zip(&samples).map(|(own, all)| (&own[..], all.len() as f64));
        assert_eq!(pooled_percentiles(sized().take(1)), own[0]);
        assert!(pooled_percentiles(sized().take(0)).is_empty());

        let (pooled, mut all) = (pooled_percentiles(sized()), samples.concat());
        all.sort_by(f64::total_cmp);
        for (percent, value) in pooled.iter().enumerate() {
            let bounds = percentile(&all, percent)..=percentile(&all, 100.min(percent + 1));
            assert!(bounds.contains(value), "{percent}");
        }
        assert_eq!(pooled.len(), 101);
    }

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
