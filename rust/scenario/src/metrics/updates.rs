//! How far and how fast updates travel: the metrics of Section 3.2 of CCS's paper.

use std::collections::VecDeque;

use hdrhistogram::Histogram;
use manet_cache_core::{Deployment, ItemId, NodeId, Send, Time, Traffic, Version, WholeNetwork};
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
    pub(super) count: u64,
    audience: u64,
    arrived_anywhere: u64,
    seconds: f64,
    /// Nanoseconds from an update to each member that it reached.
    pub(super) delays: Histogram<u64>,
    // Bytes, once for each hop.
    update_bytes: u64,
    way_finding_bytes: u64,
    cluster_bytes: u64,
    overlay_bytes: u64,
}

impl Updates {
    pub(super) fn new(config: &Config, pushed: bool) -> Self {
        Self {
            pushed,
            warmup: config.general.warmup(),
            timeout: config.workload.timeout,
            open: VecDeque::new(),
            count: 0,
            audience: 0,
            arrived_anywhere: 0,
            seconds: 0.0,
            delays: super::histogram(),
            update_bytes: 0,
            way_finding_bytes: 0,
            cluster_bytes: 0,
            overlay_bytes: 0,
        }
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

    /// Upkeep does not count through the drain.
    pub(super) fn sent(&mut self, send: &Send, is_before_drain: bool) {
        let bytes = match send.traffic {
            Traffic::Update => &mut self.update_bytes,
            Traffic::UpdateControl => &mut self.way_finding_bytes,
            Traffic::Cluster if is_before_drain => &mut self.cluster_bytes,
            Traffic::Overlay if is_before_drain => &mut self.overlay_bytes,
            _ => return,
        };
        *bytes += send.size();
    }

    /// Eq. 8.
    pub(super) fn success_ratio(&self) -> Value {
        ratio(self.delays.len() as f64, self.audience as f64)
    }

    pub(super) fn mean_time(&self) -> Value {
        ratio(self.seconds, self.arrived_anywhere as f64)
    }

    /// Eq. 6.
    pub(super) fn overhead(&self) -> Option<u64> {
        self.pushed.then_some(self.cluster_bytes + self.way_finding_bytes)
    }

    /// Eq. 7.
    pub(super) fn workload(&self) -> Option<u64> {
        self.overhead().map(|overhead| overhead + self.update_bytes)
    }

    pub(super) fn cluster_bytes(&self) -> Option<u64> {
        self.pushed.then_some(self.cluster_bytes)
    }

    pub(super) fn overlay_bytes(&self) -> Option<u64> {
        self.pushed.then_some(self.overlay_bytes)
    }

    fn close_until(&mut self, now: Time) {
        while self.open.front().is_some_and(|open| open.published + self.timeout < now) {
            self.open.pop_front();
        }
    }
}
