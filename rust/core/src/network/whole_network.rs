//! Knowledge that no real node has.

use crate::{ItemId, NodeId, Point, Version};

/// Each node's neighbours.
pub type Links = Vec<Vec<NodeId>>;

/// The true state of the network at this instant. Measurements read it; a node can reach it only
/// if its scheme declares so, and the result is then labelled.
pub trait WholeNetwork {
    /// `None` while the node is absent.
    fn position(&self, node: NodeId) -> Option<Point>;

    /// The nodes with a copy of the item: its origin, and caches.
    fn holders(&self, item: ItemId) -> &[NodeId];

    /// Who is in range of whom. An absent node has no links.
    fn links(&self) -> Links;

    /// The item's version at its origin.
    fn version(&self, item: ItemId) -> Version;

    /// Requests a second that the workload has the node make, for all items together.
    fn request_rate(&self, node: NodeId) -> f64;

    /// Updates a second that the workload makes to the item.
    fn update_rate(&self, item: ItemId) -> f64;

    /// A scheme that plans from all this says how far it has got, from 0 to 1, if that takes long.
    fn planned(&self, _share: f64) {}
}
