//! Knowledge that no real node has.

use crate::{ItemId, NodeId, Point};

/// The true state of the network at this instant. Measurements read it; a node can reach it only
/// if its scheme declares so, and the result is then labelled.
pub trait WholeNetwork {
    /// `None` while the node is absent.
    fn position(&self, node: NodeId) -> Option<Point>;

    /// The nodes with a copy of the item: its origin, and caches.
    fn holders(&self, item: ItemId) -> &[NodeId];
}
