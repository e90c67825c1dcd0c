use proptest::prelude::*;

use super::*;
use crate::harness::{seeded, settings, zipf};
use crate::{Purpose, Seed};

fn random(purpose: Purpose) -> Random {
    Random::new(Seed::default(), purpose, 0)
}

/// Whether each request hits, when every miss is stored.
fn hits(policy: &str, capacity: usize, requests: &[ItemId]) -> Vec<bool> {
    let config = StoreConfig::new(&settings(&format!("cache.capacity={capacity}")), policy);
    let mut store = Store::new(&config, random(Purpose::Eviction));
    let request = |&item: &ItemId| {
        let hit = store.look_up(item);
        if !hit {
            store.insert(item, &mut Vec::new());
        }
        assert!(store.items.len() <= capacity);
        hit
    };
    requests.iter().map(request).collect()
}

/// The same by brute force: the cached item that ranks lowest on the requests so far goes.
fn oracle<R: Ord>(
    capacity: usize,
    requests: &[ItemId],
    rank: fn(&[ItemId], ItemId) -> R,
) -> Vec<bool> {
    let mut cached: Vec<ItemId> = Vec::new();
    let request = |(index, item): (usize, &ItemId)| {
        let hit = cached.contains(item);
        if !hit && capacity > 0 {
            cached.sort_by_key(|&item| std::cmp::Reverse(rank(&requests[..index], item)));
            cached.truncate(capacity - 1);
            cached.push(*item);
        }
        hit
    };
    requests.iter().enumerate().map(request).collect()
}

fn recency(history: &[ItemId], item: ItemId) -> Option<usize> {
    history.iter().rposition(|&earlier| earlier == item)
}

fn frequency(history: &[ItemId], item: ItemId) -> (usize, Option<usize>) {
    (history.iter().filter(|&&earlier| earlier == item).count(), recency(history, item))
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn policies_agree_with_brute_force(
        capacity in 0usize..6,
        requests in prop::collection::vec(0u32..10, 0..120),
    ) {
        prop_assert_eq!(hits("lru", capacity, &requests), oracle(capacity, &requests, recency));
        prop_assert_eq!(hits("lfu", capacity, &requests), oracle(capacity, &requests, frequency));
    }
}

#[test]
fn lru_meets_ches_approximation() {
    let mut sum = 0.0;
    let cumulative: Vec<f64> = zipf(1000, 0.8).iter().map(|p| (sum += p, sum).1).collect();
    let mut random = random(Purpose::Requests);
    let draw = |_| {
        let unit = random.unit();
        cumulative.partition_point(|&sum| sum <= unit) as ItemId
    };
    let requests: Vec<ItemId> = (0..200_000).map(draw).collect();
    let ratio = hits("lru", 30, &requests).iter().filter(|&&hit| hit).count() as f64 / 2e5;
    assert!((ratio - 0.191).abs() < 0.005, "{ratio}");
}
