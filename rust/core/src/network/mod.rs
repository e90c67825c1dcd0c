//! The network round a node: what the node is told beforehand, what its MAC measures, and what only
//! the simulator knows.

mod groups;
mod mac;
mod whole_network;

pub(crate) use self::groups::GroupId;
pub use self::groups::{GroupSettings, Groups};
pub use self::mac::MacCounts;
pub use self::whole_network::{Links, WholeNetwork};
use crate::{Catalogue, Rect};

/// The network as its operator knows it in advance.
#[derive(Clone, Debug)]
pub struct Deployment {
    pub nodes: u32,
    /// How many are present, on average over time; at least 1.
    pub usually_present: u32,
    pub area: Rect,
    /// Averaged over nodes and time, pauses included.
    pub mean_speed: f64,
    pub catalogue: Catalogue,
    pub groups: Groups,
}
