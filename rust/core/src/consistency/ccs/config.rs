//! The keys of CCS, which DTCS shares.

use crate::{Key, Kind, Settings, Time};

const SECONDS: Kind = Kind::Real(0.01, 1e6);

pub(in crate::consistency) const KEYS: &[Key] = &[
    Key::new("ccs.declare_interval", SECONDS, "5", "Seconds between a header's CST_DCL messages"),
    Key::new(
        "ccs.grant_wait",
        SECONDS,
        "0.2",
        "Seconds beyond the jitter that a node waits for answers to CST_REQ or CST_BH_REQ",
    ),
    Key::new(
        "ccs.broadcast_wait",
        Kind::Real(0.0, 1e3),
        "0.1",
        "Seconds that a header lets an update move on along the tree before it broadcasts it",
    ),
    Key::new(
        "ccs.start_spread",
        Kind::Real(0.0, 1e6),
        "10",
        "A group's members start one after another over the run's first so many seconds",
    ),
    Key::new("ccs.successors", Kind::Count(1, 32), "4", "The length of a Chord successor list"),
    Key::new("ccs.stabilise_interval", SECONDS, "30", "Seconds between checks of the successor"),
    Key::new("ccs.finger_interval", SECONDS, "60", "Seconds between renewals of one finger"),
    Key::new(
        "ccs.merge_interval",
        SECONDS,
        "60",
        "Seconds between look-ups through a random member, which find another ring",
    ),
    Key::new(
        "ccs.identifiers",
        Kind::Choice(&["hashed", "node"]),
        "hashed",
        "Places on the ring: 32-bit hashes, or the node ids themselves, as in the paper's Fig. 3",
    ),
    Key::new(
        "ccs.adjust",
        Kind::Flag,
        "true",
        "A header that relays a tree's set-up message attaches to its sender",
    ),
    Key::new("ccs.ancestors", Kind::Count(1, 32), "3", "q: the ancestors that a header remembers"),
    Key::new("ccs.patience", SECONDS, "3", "Seconds before a routed message is repeated"),
    Key::new(
        "ccs.tries",
        Kind::Count(1, 100),
        "3",
        "Unanswered messages before a node is given up",
    ),
    Key::new(
        "ccs.tree_life",
        SECONDS,
        "60",
        "Seconds for which a node keeps an update and its place in that tree, for repairs",
    ),
];

pub(in crate::consistency) struct Config {
    pub(super) declare_interval: Time,
    pub(super) grant_wait: Time,
    pub(super) broadcast_wait: Time,
    pub(super) start_spread: Time,
    pub(super) successors: usize,
    pub(super) stabilise_interval: Time,
    pub(super) finger_interval: Time,
    pub(super) merge_interval: Time,
    pub(super) hashed: bool,
    pub(super) adjust: bool,
    pub(super) ancestors: usize,
    pub(super) patience: Time,
    pub(super) tries: u32,
    pub(in crate::consistency) tree_life: Time,
}

impl Config {
    pub(in crate::consistency) fn new(settings: &Settings) -> Self {
        Self {
            declare_interval: settings.time("ccs.declare_interval"),
            grant_wait: settings.time("ccs.grant_wait") + settings.time("search.jitter"),
            broadcast_wait: settings.time("ccs.broadcast_wait"),
            start_spread: settings.time("ccs.start_spread"),
            successors: settings.count("ccs.successors") as usize,
            stabilise_interval: settings.time("ccs.stabilise_interval"),
            finger_interval: settings.time("ccs.finger_interval"),
            merge_interval: settings.time("ccs.merge_interval"),
            hashed: settings.word("ccs.identifiers") == "hashed",
            adjust: settings.flag("ccs.adjust"),
            ancestors: settings.count("ccs.ancestors") as usize,
            patience: settings.time("ccs.patience"),
            tries: settings.count("ccs.tries") as u32,
            tree_life: settings.time("ccs.tree_life"),
        }
    }
}
