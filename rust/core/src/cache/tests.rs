use proptest::prelude::*;

use super::*;
use crate::harness::{seeded, settings, zipf};
use crate::{Purpose, Seed};

fn random(purpose: Purpose) -> Random {
    Random::new(Seed::default(), purpose, 0)
}

fn size(item: ItemId) -> u32 {
    1 + item * 7 % 5
}

/// Whether each request hits, when every miss is stored.
fn hits(policy: &str, capacity: &str, requests: &[ItemId]) -> Vec<bool> {
    let mut store =
        Store::new(&StoreConfig::new(&settings(capacity), policy), 0, random(Purpose::Eviction));
    let request = |&item: &ItemId| {
        let hit = store.look_up(item);
        if !hit && store.admits(item, size(item)) {
            store.insert(item, size(item), &mut Vec::new());
            store.fill(item, 0, &ChunkSet::full(1), 1, &mut Vec::new());
        }
        hit
    };
    requests.iter().map(request).collect()
}

/// The place, among the cached items in order of arrival, of the one to go after these requests.
type Victim = fn(&[ItemId], &[ItemId]) -> usize;

/// The same by brute force.
fn oracle(
    victim: Victim,
    capacity: u32,
    room: fn(ItemId) -> u32,
    requests: &[ItemId],
) -> Vec<bool> {
    let mut cached: Vec<ItemId> = Vec::new();
    let request = |(index, &item): (usize, &ItemId)| {
        let hit = cached.contains(&item);
        if !hit && room(item) <= capacity {
            while cached.iter().map(|&item| room(item)).sum::<u32>() + room(item) > capacity {
                cached.remove(victim(&cached, &requests[..index]));
            }
            cached.push(item);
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

const ORACLES: [(&str, Victim); 4] = [
    ("fifo", |_, _| 0),
    ("lru", |cached, history| {
        (0..cached.len()).min_by_key(|&i| recency(history, cached[i])).unwrap()
    }),
    ("lfu", |cached, history| {
        (0..cached.len()).min_by_key(|&i| frequency(history, cached[i])).unwrap()
    }),
    ("sxo", |cached, history| {
        let order = |item| {
            cached.iter().filter(|&&c| frequency(history, c) >= frequency(history, item)).count()
        };
        (0..cached.len())
            .max_by_key(|&i| (size(cached[i]) as usize * order(cached[i]), order(cached[i])))
            .unwrap()
    }),
];

/// SIEVE on a plain list, oldest first, with the hand as an index.
fn sieve_oracle(capacity: usize, requests: &[ItemId]) -> Vec<bool> {
    let (mut queue, mut hand) = (Vec::<(ItemId, bool)>::new(), 0);
    let request = |&item: &ItemId| {
        if let Some(entry) = queue.iter_mut().find(|entry| entry.0 == item) {
            entry.1 = true;
            return true;
        }
        if queue.len() == capacity {
            while std::mem::take(&mut queue[hand].1) {
                hand = (hand + 1) % capacity;
            }
            queue.remove(hand);
            hand %= queue.len().max(1);
        }
        queue.push((item, false));
        false
    };
    requests.iter().map(request).collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn policies_agree_with_brute_force(
        capacity in 1u32..7,
        requests in prop::collection::vec(0u32..10, 0..120),
    ) {
        let slots = format!("cache.capacity={capacity}");
        let bytes = format!("cache.capacity_bytes={}", 2 * capacity);
        for (policy, victim) in ORACLES {
            prop_assert_eq!(hits(policy, &slots, &requests), oracle(victim, capacity, |_| 1, &requests));
            prop_assert_eq!(hits(policy, &bytes, &requests), oracle(victim, 2 * capacity, size, &requests));
        }
        prop_assert_eq!(hits("sieve", &slots, &requests), sieve_oracle(capacity as usize, &requests));
    }
}

#[test]
fn every_policy_evicts_only_what_is_eligible() {
    for policy in POLICIES {
        let mut store =
            Store::new(&StoreConfig::new(&settings(""), policy.name), 0, random(Purpose::Eviction));
        for item in 0..10 {
            store.insert(item, 1, &mut Vec::new());
            store.look_up(item);
        }
        assert_eq!(store.victim(&|item| item == 6), Some(6), "{}", policy.name);
        assert_eq!(store.victim(&|_| false), None, "{}", policy.name);
    }
}

#[test]
fn random_eviction_is_uniform_over_the_eligible() {
    let mut store =
        Store::new(&StoreConfig::new(&settings(""), "random"), 0, random(Purpose::Eviction));
    (0..10).for_each(|item| store.insert(item, 1, &mut Vec::new()));
    store.remove(1, &mut Vec::new());
    let mut counts = [0i32; 5];
    (0..8000).for_each(|_| counts[store.victim(&|item| item < 5).unwrap() as usize] += 1);
    assert_eq!(counts[1], 0);
    assert!([0, 2, 3, 4].iter().all(|&item| (counts[item] - 2000).abs() < 160), "{counts:?}");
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
    let ratio =
        hits("lru", "cache.capacity=30", &requests).iter().filter(|&&hit| hit).count() as f64 / 2e5;
    assert!((ratio - 0.191).abs() < 0.005, "{ratio}");
}
