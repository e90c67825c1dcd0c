//! DCCA, Algorithm 2: a contended node whose hedging flow beats its neighbours' asks to be a cache.

mod election;
mod messages;
mod node;
mod table;

use super::settings::ContentionSettings;
use super::{Common, SOURCE, count_caches, routing_required};
use crate::node::{Needs, Placement, Provenance, Requirement, Scheme, SchemeInfo, Setup};
use crate::{Random, WholeNetwork};

pub(in crate::placement) const INFO: SchemeInfo = SchemeInfo {
    name: "dcca",
    summary: "A contended node whose hedging flow beats its neighbours' becomes a cache",
    source: SOURCE,
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: ContentionSettings::KEYS,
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

    fn counters(&self) -> &'static [&'static str] {
        &[BIDS, OPENED, CLOSED, UPDATES]
    }

    fn survey(&self, network: &dyn WholeNetwork) -> Vec<(&'static str, f64)> {
        vec![("dcca.caches", count_caches(network, self.common.items))]
    }
}

#[cfg(test)]
mod tests;
