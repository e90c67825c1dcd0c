//! An algorithm's own messages.

use super::Writer;
use crate::{Catalogue, Traffic};

/// The part of a node that a message or a timer belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Axis {
    Placement = 0,
    Search = 1,
    Consistency = 2,
}

/// A message that one algorithm sends to itself on another node, with `NodeContext::send`. There
/// one of its hooks gets a [`Reader`](super::Reader) of the bytes that [`Self::write`] made.
pub(crate) trait Message {
    const AXIS: Axis;

    /// A search's message starts with a byte from 8 to 254, which tells its kind.
    fn write(&self, writer: &mut Writer);

    /// What the message is counted as.
    fn traffic(&self) -> Traffic {
        Traffic::Control
    }

    /// The bytes of an item that follow the message on the air: at most one chunk.
    fn payload(&self, _catalogue: &Catalogue) -> u32 {
        0
    }
}
