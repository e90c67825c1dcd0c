//! What a node does: events go in, actions come out. No I/O, no clock, no ns-3.
//!
//! Internal to manet-cache: items are `pub` only so that its other crates can reach them.
#![forbid(unsafe_code)]
#![doc(hidden)]

mod assembly;
mod catalogue;
mod chunks;
mod consistency;
mod geometry;
mod host;
mod mac;
mod node;
mod output;
mod placement;
mod presence;
mod random;
mod search;
mod settings;
mod store;
mod time;
mod timers;
mod whole_network;
mod wire;
mod world;

#[cfg(test)]
mod harness;

pub use catalogue::{Catalogue, MAX_CHUNK_BYTES, MAX_CHUNKS};
pub use consistency::{Groups, pushes_updates};
pub use geometry::{Motion, Point, Rect};
pub use mac::{MacCounts, Meter};
pub use node::{Event, Node};
pub use output::{Outcome, Output, Recipient, Report, Send, Traffic};
pub use placement::contention::cost::Cost;
pub use placement::lacma::planner;
pub use placement::{Needs, Overlay, Provenance, SCHEMES, Scheme, SchemeInfo};
pub use random::{Purpose, Random, Seed};
pub use settings::{Auto, Choice, Key, Kind, NodesOr, Registered, Setting, Settings, Value};
pub use store::{POLICIES, Policy, PolicyInfo};
pub use time::Time;
pub use whole_network::{Links, WholeNetwork};
pub use wire::{Errand, Sighting, peek, routed_destination};
pub use world::{Deployment, World};

/// A node's index in the network.
pub type NodeId = u32;
/// An item's rank by popularity, from 0.
pub type ItemId = u32;

/// How many times the origin had updated an item.
pub type Version = u32;

/// The keys that configure a node, whatever its scheme.
pub fn node_keys() -> impl Iterator<Item = &'static Key> {
    store::KEYS.iter().chain(search::KEYS).chain(consistency::KEYS.iter().copied().flatten())
}
