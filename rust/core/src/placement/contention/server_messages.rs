//! What a server and its caches send each other by route, and the fields that messages share.

use crate::content::{ChunkSet, Piece};
use crate::node::NodeContext;
use crate::wire::{Axis, Message, Reader, RoutedControl, Writer};
use crate::{Catalogue, ItemId, NodeId, Recipient, Time, Traffic, Version};

/// These keep any message within one frame.
pub(super) const MAX_NEIGHBOURS: usize = 120;
pub(super) const MAX_ITEMS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::placement) enum ServerMessage<'a> {
    /// A node asks to be a cache (CacheRequest in the paper).
    Request(ItemId),
    /// A chunk of a new cache's first copy (CacheReply).
    Reply(Piece),
    /// A chunk of a new version (CacheUpdate).
    Update(Piece),
    /// A CacheUpdate when nothing has changed.
    Unchanged(ItemId, Version),
    /// The sender is no longer a cache (CloseCacheNode).
    Close(ItemId),
    /// The cache is still there.
    Renew(ItemId),
    /// CCCA's own two, still to be read.
    Report(Reader<'a>),
    Assignment(Reader<'a>),
}

impl Message for ServerMessage<'_> {
    const AXIS: Axis = Axis::Placement;

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Request(item) => writer.u8(0).u32(item),
            Self::Reply(piece) => write_piece(writer.u8(1), piece),
            Self::Update(piece) => write_piece(writer.u8(2), piece),
            Self::Unchanged(item, version) => writer.u8(3).u32(item).u32(version),
            Self::Close(item) => writer.u8(4).u32(item),
            Self::Renew(item) => writer.u8(5).u32(item),
            Self::Report(body) => writer.u8(6).bytes(body.0),
            Self::Assignment(body) => writer.u8(7).bytes(body.0),
        };
    }

    fn traffic(&self) -> Traffic {
        self.piece().map_or(Traffic::Control, |_| Traffic::Update)
    }

    fn payload(&self, catalogue: &Catalogue) -> u32 {
        self.piece().map_or(0, |piece| catalogue.chunk_bytes(piece.item, piece.chunk))
    }
}

/// Where copies expire, a message that vouches for a version ends with when that copy does.
struct Dated<'a>(ServerMessage<'a>, Option<Time>);

impl Message for Dated<'_> {
    const AXIS: Axis = Axis::Placement;

    fn write(&self, writer: &mut Writer) {
        self.0.write(writer);
        writer.time(self.1);
    }

    fn traffic(&self) -> Traffic {
        self.0.traffic()
    }

    fn payload(&self, catalogue: &Catalogue) -> u32 {
        self.0.payload(catalogue)
    }
}

impl<'a> ServerMessage<'a> {
    pub(super) fn send(self, ctx: &mut NodeContext, to: NodeId) {
        let expires = self.vouches_for().and_then(|(item, _)| ctx.expiry(item));
        ctx.send(Recipient::Route(to), &Dated(self, expires));
    }

    fn vouches_for(self) -> Option<(ItemId, Version)> {
        match self {
            Self::Unchanged(item, version) => Some((item, version)),
            _ => self.piece().map(|piece| (piece.item, piece.version)),
        }
    }

    /// Reads a message. Where copies expire, it also gives a copy of that version its new time.
    pub(in crate::placement) fn receive(
        ctx: &mut NodeContext,
        control: RoutedControl<'a>,
    ) -> Option<Self> {
        let message = Self::read(ctx, control)?;
        if let Some((item, version)) =
            message.vouches_for().filter(|_| ctx.copy_lifetime().is_some())
        {
            let expires = Reader(control.body.0.last_chunk::<8>()?).time();
            ctx.note_lease(item, version, expires);
            if ctx.holds(item) && ctx.version(item) == version {
                store(ctx, Piece { item, version, chunk: 0 });
            }
        }
        Some(message)
    }

    /// The chunk that it carries.
    fn piece(self) -> Option<Piece> {
        if let Self::Reply(piece) | Self::Update(piece) = self { Some(piece) } else { None }
    }

    /// `None` for anything malformed, or that has come to the wrong end.
    fn read(ctx: &NodeContext, control: RoutedControl<'a>) -> Option<Self> {
        let mut reader = control.body;
        let kind = reader.u8().filter(|_| control.source != ctx.id())?;
        match kind {
            6 => return Some(Self::Report(reader)),
            7 => return Some(Self::Assignment(reader)),
            _ => {}
        }
        let item = read_item(ctx, &mut reader)?;
        let mut piece = || {
            let (version, chunk) = (reader.u32()?, reader.u16()?);
            ctx.catalogue().has_chunk(item, chunk).then_some(Piece { item, version, chunk })
        };
        match (kind, ctx.is_origin(item)) {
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
    ctx: &mut NodeContext,
    to: NodeId,
    item: ItemId,
    kind: fn(Piece) -> ServerMessage<'static>,
) {
    let version = ctx.version(item);
    for chunk in 0..ctx.catalogue().chunks(item) {
        kind(Piece { item, version, chunk }).send(ctx, to);
    }
}

/// Caches the item that this chunk completed, and returns whether it could. Nothing is evicted.
pub(in crate::placement) fn store(ctx: &mut NodeContext, piece: Piece) -> bool {
    let Piece { item, version, .. } = piece;
    let (size, all) = (ctx.catalogue().size(item), ChunkSet::full(ctx.catalogue().chunks(item)));
    ctx.keep_chunks(item, version, &all, |ctx| ctx.cache().has_room_for(size));
    ctx.holds(item)
}

/// A weight or a rate takes four bytes.
pub(super) fn bits(amount: f64) -> u32 {
    (amount as f32).to_bits()
}

pub(super) fn read_amount(reader: &mut Reader) -> Option<f64> {
    let amount = f32::from_bits(reader.u32()?);
    (amount.is_finite() && amount.is_sign_positive()).then_some(amount.into())
}

pub(super) fn read_item(ctx: &NodeContext, reader: &mut Reader) -> Option<ItemId> {
    reader.u32().filter(|&item| item < ctx.catalogue().items())
}

pub(super) fn read_node(ctx: &NodeContext, reader: &mut Reader) -> Option<NodeId> {
    reader.u32().filter(|&node| node < ctx.deployment().nodes)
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
