//! What a server and its caches send each other by route, and the fields that messages share.

use crate::assembly::Piece;
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::wire::{Letter, Reader, Service, Writer};
use crate::{ItemId, NodeId, Recipient, Traffic, Version};

/// These keep any message within one frame.
pub(super) const MAX_NEIGHBOURS: usize = 120;
pub(super) const MAX_ITEMS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::placement) enum Post<'a> {
    /// CacheRequest.
    Request(ItemId),
    /// A chunk of a CacheReply.
    Reply(Piece),
    /// A chunk of a CacheUpdate.
    Update(Piece),
    /// A CacheUpdate when nothing has changed.
    Unchanged(ItemId, Version),
    /// CloseCacheNode.
    Close(ItemId),
    /// The cache is still there.
    Renew(ItemId),
    /// CCCA's own two, still to be read.
    Report(Reader<'a>),
    Assignment(Reader<'a>),
}

impl<'a> Post<'a> {
    pub(super) fn send(self, host: &mut Host, to: NodeId) {
        let (traffic, payload) = match self {
            Self::Reply(piece) | Self::Update(piece) => {
                (Traffic::Update, host.catalogue().chunk_bytes(piece.item, piece.chunk))
            }
            _ => (Traffic::Control, 0),
        };
        host.post((Service::Placement, traffic), Recipient::Route(to), payload, |writer| {
            match self {
                Self::Request(item) => writer.u8(0).u32(item),
                Self::Reply(piece) => write_piece(writer.u8(1), piece),
                Self::Update(piece) => write_piece(writer.u8(2), piece),
                Self::Unchanged(item, version) => writer.u8(3).u32(item).u32(version),
                Self::Close(item) => writer.u8(4).u32(item),
                Self::Renew(item) => writer.u8(5).u32(item),
                Self::Report(body) => writer.u8(6).bytes(body.0),
                Self::Assignment(body) => writer.u8(7).bytes(body.0),
            };
        });
    }

    /// `None` for anything malformed, or that has come to the wrong end.
    pub(in crate::placement) fn read(host: &Host, letter: Letter<'a>) -> Option<Self> {
        let mut reader = letter.body;
        let kind = reader.u8().filter(|_| letter.source != host.own.id)?;
        match kind {
            6 => return Some(Self::Report(reader)),
            7 => return Some(Self::Assignment(reader)),
            _ => {}
        }
        let item = read_item(host, &mut reader)?;
        let mut piece = || {
            let (version, chunk) = (reader.u32()?, reader.u16()?);
            host.catalogue().has_chunk(item, chunk).then_some(Piece { item, version, chunk })
        };
        match (kind, host.is_origin(item)) {
            (0, true) => Some(Self::Request(item)),
            (1, false) => piece().map(Self::Reply),
            (2, false) => piece().map(Self::Update),
            (3, false) => Some(Self::Unchanged(item, reader.u32()?)),
            (4, true) => Some(Self::Close(item)),
            (5, true) => Some(Self::Renew(item)),
            _ => None,
        }
    }
}

fn write_piece<'w, 'b>(writer: &'w mut Writer<'b>, piece: Piece) -> &'w mut Writer<'b> {
    writer.u32(piece.item).u32(piece.version).u16(piece.chunk)
}

/// Sends every chunk of this node's version of the item, as replies or as updates.
pub(in crate::placement) fn send_copy(
    host: &mut Host,
    to: NodeId,
    item: ItemId,
    kind: fn(Piece) -> Post<'static>,
) {
    let version = host.version(item);
    for chunk in 0..host.catalogue().chunks(item) {
        kind(Piece { item, version, chunk }).send(host, to);
    }
}

/// Caches the item that this chunk completed, and returns whether it could. Nothing is evicted.
pub(in crate::placement) fn store(host: &mut Host, piece: Piece) -> bool {
    let Piece { item, version, .. } = piece;
    let (size, all) = (host.catalogue().size(item), ChunkSet::full(host.catalogue().chunks(item)));
    host.keep_chunks(item, version, &all, |host| host.own.store.has_room_for(size));
    host.holds(item)
}

/// A weight or a rate takes four bytes.
pub(super) fn bits(amount: f64) -> u32 {
    (amount as f32).to_bits()
}

pub(super) fn read_amount(reader: &mut Reader) -> Option<f64> {
    let amount = f32::from_bits(reader.u32()?);
    (amount.is_finite() && amount.is_sign_positive()).then_some(amount.into())
}

pub(super) fn read_item(host: &Host, reader: &mut Reader) -> Option<ItemId> {
    reader.u32().filter(|&item| item < host.catalogue().items())
}

pub(super) fn read_node(host: &Host, reader: &mut Reader) -> Option<NodeId> {
    reader.u32().filter(|&node| node < host.world.deployment.nodes)
}

/// A count, then that many entries.
pub(super) fn write_list<T>(
    writer: &mut Writer,
    entries: &[T],
    most: usize,
    mut write: impl FnMut(&mut Writer, &T),
) {
    writer.u8(entries.len().min(most) as u8);
    entries.iter().take(most).for_each(|entry| write(writer, entry));
}

pub(super) fn read_list<T>(
    reader: &mut Reader,
    mut read: impl FnMut(&mut Reader) -> Option<T>,
) -> Option<Vec<T>> {
    (0..reader.u8()?).map(|_| read(reader)).collect()
}

pub(super) fn write_neighbours(writer: &mut Writer, neighbours: &[NodeId]) {
    write_list(writer, neighbours, MAX_NEIGHBOURS, |writer, &node| {
        writer.u32(node);
    });
}
