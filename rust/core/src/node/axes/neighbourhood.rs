//! What a search has heard of the nodes nearby, for a placement scheme to use.

use crate::{ItemId, Time};

/// Each answer is `None` if the search does not know, so a scheme needs a rule for that too.
///
/// A search keeps what it shares in a `RefCell`, and must not hold that borrowed for writing while
/// it calls the scheme.
#[allow(dead_code, unused_variables, reason = "it serves any scheme, and none has to ask")]
pub(crate) trait Neighbourhood {
    /// How many neighbours are believed to hold the item.
    fn holders(&self, now: Time, item: ItemId) -> Option<u32> {
        None
    }

    /// The requests for the item that the node has lately made or heard. Old ones may count less.
    fn requests(&self, now: Time, item: ItemId) -> Option<f64> {
        None
    }

    /// The hops to the nearest copy other than this node's own.
    fn hops_to_next_copy(&self, now: Time, item: ItemId) -> Option<u8> {
        None
    }
}
