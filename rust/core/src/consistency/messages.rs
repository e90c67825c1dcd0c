//! The messages of the push methods. Each is its group and a [`Message`] in postcard's encoding.

use serde::{Deserialize, Serialize};

use super::{GroupId, ccs};
use crate::host::Host;
use crate::wire::{Reader, Writer};
use crate::{ItemId, Traffic, Version};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Update {
    pub(super) item: ItemId,
    pub(super) version: Version,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum NewsMessage {
    /// The chunk's bytes follow as payload.
    Chunk(Update, u16),
    /// These versions exist.
    Notice(Vec<Update>),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Message {
    News(NewsMessage),
    Cluster(ccs::ClusterMessage),
    Ring(ccs::RingMessage),
    Tree(ccs::TreeId, ccs::TreeMessage),
    Pull(ccs::PullMessage),
}

impl Message {
    pub(super) fn traffic(&self) -> Traffic {
        match self {
            Self::News(_) => Traffic::Update,
            Self::Cluster(_) => Traffic::Cluster,
            Self::Ring(message) if !message.serves_an_update() => Traffic::Ring,
            Self::Ring(_) | Self::Tree(..) | Self::Pull(_) => Traffic::UpdateControl,
        }
    }

    pub(super) fn write(&self, group: GroupId, writer: &mut Writer) {
        writer.bytes(&postcard::to_allocvec(&(group, self)).expect("a message is plain data"));
    }

    /// `None` for anything malformed, or that names an item or a chunk not of its group.
    pub(super) fn read(body: Reader, host: &Host) -> Option<(GroupId, Self)> {
        let (group, message): (GroupId, Self) = postcard::from_bytes(body.0).ok()?;
        let (updates, chunk) = match &message {
            Self::News(NewsMessage::Chunk(update, chunk)) => (std::slice::from_ref(update), *chunk),
            Self::News(NewsMessage::Notice(updates)) => (&updates[..], 0),
            Self::Tree(_, message) => (message.updates(), 0),
            Self::Pull(message) => (message.updates(), 0),
            Self::Cluster(_) | Self::Ring(_) => (&[][..], 0),
        };
        let is_known = |update: &Update| {
            host.catalogue().has_chunk(update.item, chunk)
                && host.world.deployment.groups.of_item(update.item) == group
        };
        updates.iter().all(is_known).then_some((group, message))
    }
}
