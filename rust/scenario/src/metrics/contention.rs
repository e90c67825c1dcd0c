//! The MAC's readings and Eq. 2 of DCCA's paper, measured alike under every scheme.

use std::ops::Range;

use manet_cache_core::{Cost, MacCounts, Meter, NodeId, Settings, Time, World};
use serde_json::Value;

use super::ratio;
use crate::config::sections::{Config, Link};
use crate::topology::ground_truth::GroundTruth;

pub(crate) struct ContentionMeter {
    measuring: Range<Time>,
    is_ideal: bool,
    meters: Vec<Meter>,
    /// Of all nodes, while measuring.
    pooled: MacCounts,
    was_sampled: bool,
    /// Summed over the snapshots.
    cost: Cost,
    snapshots: f64,
}

impl ContentionMeter {
    /// `None` unless the scheme or the scenario wants the MAC probed.
    pub(crate) fn new(config: &Config, settings: &Settings, world: &World) -> Option<Self> {
        (world.needs().contention || settings.flag("dcca.probe")).then(|| Self {
            measuring: config.general.measured(),
            is_ideal: config.network.link == Link::Ideal,
            meters: vec![Meter::new(settings); world.deployment.nodes as usize],
            pooled: MacCounts::default(),
            was_sampled: false,
            cost: Cost::default(),
            snapshots: 0.0,
        })
    }

    pub(crate) fn sampled(&mut self, node: NodeId, now: Time, counts: &MacCounts) {
        self.was_sampled = true;
        self.meters[node as usize].add(counts);
        if self.measuring.contains(&(now - Time::from_secs(counts.span))) {
            self.pooled.add(1.0, counts);
        }
    }

    pub(crate) fn take_cost(&mut self, truth: &GroundTruth, world: &World) {
        self.cost.add(truth, &world.deployment.catalogue, &self.meters);
        self.snapshots += 1.0;
    }

    pub(crate) fn metrics(&self) -> impl Iterator<Item = (String, Value)> {
        let Cost { updates, queries, delay, answers } = self.cost;
        let (mean, mac) = (|sum| ratio(sum, self.snapshots), &self.pooled);
        [
            ("dcca.cost", mean(updates + queries + delay)),
            ("dcca.cost_of_updates", mean(updates)),
            ("dcca.cost_with_answers", mean(updates + queries + delay + answers)),
            ("dcca.contention_delay", mac.head_of_queue_delay().into()),
            ("dcca.eq4_delay", mac.eq4_delay().into()),
            ("dcca.busy_share", mac.busy_share().into()),
            ("dcca.backoff_slots", mac.backoff_slots().into()),
            ("dcca.frames_heard", mac.frames_heard().into()),
        ]
        .into_iter()
        .map(|(name, value)| (name.into(), value))
    }

    pub(crate) fn warning(&self) -> Option<String> {
        // A script may install any device, whatever network.link says.
        (self.is_ideal || self.snapshots > 0.0 && !self.was_sampled).then(|| {
            "contention is constant, since this link has no 802.11 MAC to probe: every hop weighs \
             0.05 ms, so ccca and dcca may open few caches or none. Set network.link to wifi"
                .into()
        })
    }
}
