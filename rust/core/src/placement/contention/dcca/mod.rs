//! DCCA, Algorithm 2: a contended node whose hedging flow beats its neighbours' asks to be a cache.

mod election;
mod member;
mod messages;
mod table;

use super::{Common, SOURCE, count_caches};
use crate::placement::{Needs, Placement, Provenance, Scheme, SchemeInfo};
use crate::{Key, Kind, Random, Time, WholeNetwork};

pub(in crate::placement) const INFO: SchemeInfo = SchemeInfo {
    name: "dcca",
    summary: "A contended node whose hedging flow beats its neighbours' becomes a cache",
    source: SOURCE,
    provenance: Provenance::AsPublished,
    policy: "lru",
    keys: KEYS,
    build: |settings, deployment| {
        Ok(Box::new(Parameters {
            common: Common::new(settings, deployment)?,
            least_contention: settings.real("dcca.theta3"),
            least_flow: settings.real("dcca.theta4"),
            broadcast_timeout: settings.time("dcca.broadcast_timeout"),
            reply_timeout: settings.time("dcca.reply_timeout"),
        }))
    },
};

const SECONDS: Kind = Kind::Real(0.01, 1e6);

const KEYS: &[Key] = &[
    Key::new(
        "dcca.theta3",
        Kind::Real(0.0, 1e9),
        "0.04",
        "θ3: a node bids only if its contention coefficient is above this; units as ccca.theta2",
    ),
    Key::new(
        "dcca.theta4",
        Kind::Real(0.0, 1e15),
        "100",
        "θ4: and only if its hedging flow is above this; units as ccca.theta1",
    ),
    Key::new(
        "dcca.broadcast_timeout",
        SECONDS,
        "0.5",
        "T_cb: seconds before a bidder asks silent neighbours again",
    ),
    Key::new(
        "dcca.reply_timeout",
        SECONDS,
        "3",
        "T_cr: seconds that a bidder waits for the server's copy",
    ),
    Key::new(
        "dcca.topology_interval",
        SECONDS,
        "5",
        "T_top: seconds between a node's broadcasts to its neighbours; ccca too",
    ),
    Key::new(
        "dcca.contention_interval",
        SECONDS,
        "5",
        "T_con: seconds between a node's bids, or between ccca's plans",
    ),
    Key::new(
        "dcca.update_period",
        SECONDS,
        "auto",
        "T_u: mean seconds between one item's updates, as nodes are told it; auto is workload.update_interval × content.items; ccca too",
    ),
    Key::new(
        "dcca.own_flow",
        Kind::Flag,
        "false",
        "A node's own requests add to its hedging flow, unlike in Eq. 7; ccca too",
    ),
    Key::new(
        "dcca.delay",
        Kind::Choice(&["eq4", "measured"]),
        "eq4",
        "A hop weighs Eq. 4 of the MAC's readings, or the measured wait at the head of its queue; ccca and dcca.cost too",
    ),
    Key::new(
        "dcca.memory",
        SECONDS,
        "10",
        "Seconds over which contention and passing queries are averaged; ccca and dcca.cost too",
    ),
    Key::new(
        "dcca.probe",
        Kind::Flag,
        "false",
        "Probe the MAC and report dcca.cost under any scheme; ccca and dcca always do",
    ),
];

const BIDS: &str = "dcca.bids";
const OPENED: &str = "dcca.opened";
const CLOSED: &str = "dcca.closed";
const UPDATES: &str = "dcca.updates";

#[derive(Clone, Copy)]
struct Parameters {
    common: Common,
    /// θ3.
    least_contention: f64,
    /// θ4.
    least_flow: f64,
    /// T_cb.
    broadcast_timeout: Time,
    /// T_cr.
    reply_timeout: Time,
}

impl Scheme for Parameters {
    fn placement(&self, _: &mut Random) -> Box<dyn Placement> {
        Box::new(member::Member::new(*self))
    }

    fn needs(&self) -> Needs {
        Needs { contention: true, ..Needs::default() }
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
