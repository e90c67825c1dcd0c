//! DCCA, Algorithm 2: a contended node whose hedging flow beats its neighbours' asks to be a cache.

mod election;
mod messages;
mod node;
mod table;

use super::settings::ContentionSettings;
use super::{Common, SOURCE, count_caches, routing_required};
use crate::node::{
    Needs, OwnSearch, Placement, Provenance, Requirement, Scheme, SchemeInfo, Setup,
};
use crate::{OwnMetric, Random, WholeNetwork};

pub(in crate::placement) const INFO: SchemeInfo = SchemeInfo {
    name: "dcca",
    summary: "A contended node whose hedging flow beats its neighbours' becomes a cache",
    source: SOURCE,
    provenance: Provenance::AsPublished,
    policy: "lru",
    search: OwnSearch::Required("routed"),
    keys: ContentionSettings::KEYS,
    metrics: METRICS,
    build: |&Setup { settings, deployment, .. }| {
        let (common, keys) =
            (Common::new(settings, deployment), ContentionSettings::read(settings));
        Ok(Box::new(Parameters { common, keys }))
    },
};

const BIDS: &str = "dcca.bids";
const OPENED: &str = "dcca.opened";
const CLOSED: &str = "dcca.closed";
const UPDATES: &str = "dcca.updates";
const CACHES: OwnMetric = OwnMetric::surveyed(
    "dcca.caches",
    "Caches",
    "Copies outside the origins, averaged over the snapshots",
);

const METRICS: &[OwnMetric] = &[
    CACHES,
    CACHES.at_end("dcca.caches_at_end", "Caches at the end"),
    OwnMetric::counter(
        BIDS,
        "Bids",
        "Times that a node asked its neighbours whether it should become a cache",
    ),
    OwnMetric::counter(OPENED, "Caches opened", "Times that a node became a cache"),
    OwnMetric::counter(CLOSED, "Caches closed", "Times that a node ceased to be a cache"),
    OwnMetric::counter(UPDATES, "Updates sent", "Copies sent to caches as updates"),
];

#[derive(Clone, Copy)]
struct Parameters {
    common: Common,
    keys: ContentionSettings,
}

impl Scheme for Parameters {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(node::DccaNode::new(*self))
    }

    fn needs(&self) -> Needs {
        Needs { contention: true, ..Needs::default() }
    }

    fn requirement(&self) -> Option<Requirement> {
        Some(routing_required("dcca"))
    }

    fn updates_its_copies(&self) -> bool {
        true
    }

    fn survey(&self, network: &dyn WholeNetwork) -> Vec<(&'static str, f64)> {
        vec![(CACHES.name(), count_caches(network, self.common.items))]
    }
}

#[cfg(test)]
mod tests;
