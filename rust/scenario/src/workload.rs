//! The requests that users make.

use std::rc::Rc;

use manet_cache_core::{ItemId, NodeId, Purpose, Random, Seed, Settings, Time};

/// Eq. 3 of LACMA's paper.
pub(crate) fn zipf(items: usize, exponent: f64) -> Vec<f64> {
    let weights: Vec<f64> = (1..=items).map(|rank| (rank as f64).powf(-exponent)).collect();
    let total: f64 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// Each item's bytes.
pub(crate) fn sizes(settings: &Settings, seed: Seed) -> Vec<u32> {
    let least = settings.count("content.item_size") as u32;
    let spread = (settings.count("content.max_item_size") as u32).saturating_sub(least);
    let mut random = Random::new(seed, Purpose::Sizes, 0);
    (0..settings.count("content.items")).map(|_| least + random.below(spread + 1)).collect()
}

/// Whether `workload.nodes` includes the node.
fn makes_requests(settings: &Settings, node: NodeId) -> bool {
    match settings.nodes("workload.nodes") {
        Some(listed) => listed.contains(&node),
        None if settings.word("workload.nodes") == "all" => true,
        None => !settings.nodes("content.origins").unwrap_or_default().contains(&node),
    }
}

/// One node's requests, in order of time: Poisson arrivals with independent items.
pub(crate) struct Requests {
    random: Random,
    cumulative: Rc<[f64]>,
    interval: f64,
    last: Time,
    until: Time,
}

impl Requests {
    /// Each node's requests; `None` for a node that makes none.
    pub(crate) fn for_all(
        settings: &Settings,
        popularity: &[f64],
        seed: Seed,
    ) -> Vec<Option<Self>> {
        let running = popularity.iter().scan(0.0, |sum, share| {
            *sum += share;
            Some(*sum)
        });
        let cumulative: Rc<[f64]> = running.collect();
        let requests = |node: NodeId| {
            makes_requests(settings, node).then(|| Self {
                random: Random::new(seed, Purpose::Requests, node),
                cumulative: cumulative.clone(),
                interval: settings.real("workload.interval"),
                last: Time::ZERO,
                until: settings.time("duration"),
            })
        };
        (0..settings.count("network.nodes") as u32).map(requests).collect()
    }
}

impl Iterator for Requests {
    type Item = (Time, ItemId);

    fn next(&mut self) -> Option<Self::Item> {
        self.last = self.last + Time::from_secs(self.random.exponential(self.interval));
        let draw = self.random.unit();
        let item =
            self.cumulative.partition_point(|&sum| sum <= draw).min(self.cumulative.len() - 1);
        (self.last < self.until).then_some((self.last, item as ItemId))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    #[test]
    fn rates_and_shares_are_those_asked_for() {
        let mut scenario = Scenario::default();
        for assignment in ["duration=2e5", "workload.interval=2", "workload.nodes=[1]"] {
            scenario.assign(assignment).unwrap();
        }
        let mut all = Requests::for_all(&scenario.settings, &zipf(3, 1.0), Seed::default());
        assert_eq!(all.iter().flatten().count(), 1);
        let mut counts = [0.0; 3];
        all.swap_remove(1).unwrap().for_each(|(_, item)| counts[item as usize] += 1.0);
        for (count, share) in counts.into_iter().zip([6.0 / 11.0, 3.0 / 11.0, 2.0 / 11.0]) {
            let expected: f64 = 1e5 * share;
            assert!((count - expected).abs() < 4.0 * expected.sqrt(), "{counts:?}");
        }
    }
}
