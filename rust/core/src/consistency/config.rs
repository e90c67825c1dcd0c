//! The keys of the consistency methods.

use super::ccs;
use crate::{Key, Kind, Settings, Time};

pub(crate) const KEYS: &[&[Key]] = &[COMMON, ccs::KEYS];

const COMMON: &[Key] = &[
    Key::new(
        "consistency.method",
        Kind::Choice(&["none", "ttl", "gossip", "dtcs", "ccs"]),
        "none",
        "Copies go stale; or expire; or get updates by gossip, by a tree of all members, or by a tree of clusters",
    ),
    Key::new(
        "consistency.action",
        Kind::Choice(&["refresh", "invalidate", "replicate"]),
        "refresh",
        "A pushed update replaces cached copies; or carries no data and removes them; or is cached by every member",
    ),
    Key::new(
        "consistency.groups",
        Kind::Count(1, 100),
        "1",
        "Groups of cooperating nodes, which take the items in turn",
    ),
    Key::new(
        "consistency.members",
        Kind::Count(1, 50_000),
        "auto",
        "Nodes in each group, drawn at random but with its items' origins; auto is all",
    ),
    Key::new(
        "consistency.ttl",
        Kind::Real(1e-3, 1e8),
        "60",
        "ttl: seconds from when the origin sends an item until every copy of that answer expires",
    ),
    Key::new(
        "gossip.fanout",
        Kind::Count(1, 1000),
        "2",
        "Members to which a node passes an update that is new to it",
    ),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Method {
    None,
    Ttl,
    Gossip,
    Dtcs,
    Ccs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Refresh,
    Invalidate,
    Replicate,
}

pub(crate) struct Config {
    pub(super) method: Method,
    pub(super) action: Action,
    /// How long a copy lives; `None` for ever.
    pub(crate) ttl: Option<Time>,
    pub(super) fanout: usize,
    pub(super) ccs: ccs::Config,
}

/// Whether updates travel to a group, which takes a routing protocol.
pub fn pushes_updates(settings: &Settings) -> bool {
    !matches!(settings.word("consistency.method"), "none" | "ttl")
}

impl Config {
    pub(crate) fn new(settings: &Settings) -> Result<Self, String> {
        let method = match settings.word("consistency.method") {
            "ttl" => Method::Ttl,
            "gossip" => Method::Gossip,
            "dtcs" => Method::Dtcs,
            "ccs" => Method::Ccs,
            _ => Method::None,
        };
        let action = match settings.word("consistency.action") {
            "invalidate" => Action::Invalidate,
            "replicate" => Action::Replicate,
            _ => Action::Refresh,
        };
        let scheme = settings.word("scheme");
        if pushes_updates(settings) && action == Action::Replicate && scheme != "none" {
            return Err(format!(
                "consistency.action is replicate, which leaves {scheme} nothing to place: set it \
                 to refresh or invalidate, or set scheme to none"
            ));
        }
        Ok(Self {
            method,
            action,
            ttl: (method == Method::Ttl).then(|| settings.time("consistency.ttl")),
            fanout: settings.count("gossip.fanout") as usize,
            ccs: ccs::Config::new(settings),
        })
    }

    pub(crate) fn has_ring(&self) -> bool {
        matches!(self.method, Method::Dtcs | Method::Ccs)
    }

    /// The names under which nodes report what they did.
    pub(crate) fn counters(&self) -> &'static [&'static str] {
        if self.has_ring() { ccs::COUNTERS } else { &[] }
    }
}
