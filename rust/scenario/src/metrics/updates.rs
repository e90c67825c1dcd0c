//! How far and how fast updates travel: the metrics of Section 3.2 of CCS's paper.

use std::collections::VecDeque;

use hdrhistogram::Histogram;
use manet_cache_core::{
    Deployment, ItemId, NodeId, Settings, Time, Traffic, Version, WholeNetwork, pushes_updates,
};
use serde_json::Value;

use super::ratio;
use crate::config::Config;
use crate::topology::ground_truth::GroundTruth;

/// An update whose time is not up.
struct Open {
    item: ItemId,
    version: Version,
    published: Time,
    /// The members present then who have not had it, in order.
    waiting: Vec<NodeId>,
    latest_arrival: Option<Time>,
}

pub(crate) struct Updates {
    pushed: bool,
    warmup: Time,
    timeout: Time,
    open: VecDeque<Open>,
    // Sums over the updates counted.
    count: u64,
    audience: u64,
    arrived_anywhere: u64,
    seconds: f64,
    /// Nanoseconds from an update to each member that it reached.
    delays: Histogram<u64>,
}

impl Updates {
    pub(super) fn new(config: &Config, settings: &Settings) -> Self {
        let (warmup, timeout) = (config.general.warmup(), config.workload.timeout);
        let (open, count, audience, arrived_anywhere, seconds) = Default::default();
        let (pushed, delays) = (pushes_updates(settings), super::histogram());
        Self { pushed, warmup, timeout, open, count, audience, arrived_anywhere, seconds, delays }
    }

    /// The ground truth has just raised the item's version.
    pub(crate) fn published(&mut self, item: ItemId, truth: &GroundTruth, deployment: &Deployment) {
        self.count += u64::from(truth.now >= self.warmup);
        if self.pushed && truth.now >= self.warmup {
            let origin = deployment.catalogue.origin(item);
            let mut waiting = deployment.groups.sharing(item).to_vec();
            waiting.retain(|&member| member != origin && truth.position(member).is_some());
            self.audience += waiting.len() as u64;
            self.close_until(truth.now);
            let (version, published) = (truth.versions[item as usize], truth.now);
            self.open.push_back(Open { item, version, published, waiting, latest_arrival: None });
        }
    }

    /// A later version does for the earlier ones.
    pub(super) fn informed(&mut self, now: Time, node: NodeId, item: ItemId, version: Version) {
        self.close_until(now);
        for open in self.open.iter_mut().filter(|open| open.item == item && open.version <= version)
        {
            if let Ok(index) = open.waiting.binary_search(&node) {
                open.waiting.remove(index);
                let before = open.latest_arrival.replace(now);
                self.delays.record((now - open.published).0 as u64).expect("it resizes itself");
                self.arrived_anywhere += u64::from(before.is_none());
                self.seconds += (now - before.unwrap_or(open.published)).secs();
            }
        }
    }

    pub(super) fn are_measured(&self) -> bool {
        self.audience > 0
    }

    pub(super) fn metrics(
        &self,
        bytes: impl Fn(Traffic) -> u64,
        put: &mut impl FnMut(&str, Value),
    ) {
        let overhead = bytes(Traffic::Cluster) + bytes(Traffic::UpdateControl);
        let if_pushed = |bytes: u64| Value::from(self.pushed.then_some(bytes));
        put("updates", self.count.into());
        put("update_success_ratio", ratio(self.delays.len() as f64, self.audience as f64));
        put("update_time", ratio(self.seconds, self.arrived_anywhere as f64));
        put("update_median_delay", super::percentile(&self.delays, 50).into());
        put("update_workload", if_pushed(overhead + bytes(Traffic::Update)));
        put("update_overhead", if_pushed(overhead));
        if self.pushed {
            put("consistency.cluster_bytes", bytes(Traffic::Cluster).into());
            put("consistency.ring_bytes", bytes(Traffic::Ring).into());
        }
    }

    fn close_until(&mut self, now: Time) {
        while self.open.front().is_some_and(|open| open.published + self.timeout < now) {
            self.open.pop_front();
        }
    }
}
