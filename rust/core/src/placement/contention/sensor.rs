//! What a node measures of itself: its contention, its own demand, and the flows through it.

use std::collections::BTreeMap;

use super::Common;
use super::meter::Meter;
use crate::{ItemId, Time};

/// A node's own requests are few and steady, so they are remembered this many times longer.
const OWN_MEMORY: f64 = 6.0;

/// Events a second for each item, with the past forgotten exponentially.
pub(super) struct Rates {
    since: Time,
    memory: f64,
    /// The count, as it stood at that time.
    counts: BTreeMap<ItemId, (f64, Time)>,
}

impl Rates {
    pub(super) fn note(&mut self, now: Time, item: ItemId) {
        self.counts.insert(item, (self.count(now, item) + 1.0, now));
    }

    pub(super) fn of(&self, now: Time, item: ItemId) -> f64 {
        let watched = self.memory * (1.0 - self.kept(now - self.since));
        if watched > 0.0 { self.count(now, item) / watched } else { 0.0 }
    }

    fn count(&self, now: Time, item: ItemId) -> f64 {
        self.counts.get(&item).map_or(0.0, |&(count, at)| count * self.kept(now - at))
    }

    fn kept(&self, age: Time) -> f64 {
        (-age.secs() / self.memory).exp()
    }
}

pub(super) struct Sensor {
    pub(super) meter: Meter,
    /// The node's own requests: f_a(i).
    pub(super) own: Rates,
    /// Others' queries that reach this node: the sum of f_a(j) over F(i).
    pub(super) through: Rates,
}

impl Sensor {
    pub(super) fn new(common: &Common) -> Self {
        let rates = |memory| Rates { since: Time::ZERO, memory, counts: BTreeMap::new() };
        let (own, through) = (rates(OWN_MEMORY * common.memory), rates(common.memory));
        Self { meter: common.meter, own, through }
    }

    pub(super) fn start(&mut self, now: Time) {
        (self.own.since, self.through.since) = (now, now);
    }

    /// The weight of a hop from this node.
    pub(super) fn weight(&self) -> f64 {
        1e3 * self.meter.delay()
    }

    /// All requests a second that flow here, the node's own included: TF(i).
    pub(super) fn flows(&self, now: Time, item: ItemId) -> f64 {
        self.own.of(now, item) + self.through.of(now, item)
    }

    /// The items that have flowed here, the busiest first.
    pub(super) fn items(&self, now: Time) -> Vec<ItemId> {
        let others = self.through.counts.keys().filter(|item| !self.own.counts.contains_key(item));
        let items = self.own.counts.keys().chain(others);
        let mut items: Vec<_> = items.map(|&item| (self.flows(now, item), item)).collect();
        items.sort_by(|a, b| b.0.total_cmp(&a.0));
        items.into_iter().map(|(_, item)| item).collect()
    }
}

#[test]
fn a_steady_rate_is_read_without_bias_early_and_late() {
    let mut rates = Rates { since: Time::from_secs(7.0), memory: 10.0, counts: BTreeMap::new() };
    for step in 1..=400 {
        let now = Time::from_secs(7.0 + 0.25 * f64::from(step));
        rates.note(now, 3);
        assert!((rates.of(now, 3) - 4.0).abs() < 0.06, "{}", rates.of(now, 3));
    }
}
