//! LACMA's control messages.

use std::ops::Range;

use super::grid::Cell;
use crate::content::Piece;
use crate::wire::{self, Axis, Reader, U32s, Writer};
use crate::{Catalogue, ItemId, Time};

const LIST: u8 = 1;
const PUSH: u8 = 2;
const EXPIRING_PUSH: u8 = 3;

/// With the header for a dozen layers, this many ids fill 1,100 bytes.
pub(super) const IDS_PER_LIST: usize = 250;

#[derive(Debug, PartialEq)]
pub(super) enum Message<'a> {
    List(List<'a>),
    Push(Push),
}

/// All that the sender holds among the items it `covers`, and its cell and quota on each layer.
#[derive(Debug, PartialEq)]
pub(super) struct List<'a> {
    tiers: U32s<'a>,
    pub(super) covers: Range<ItemId>,
    pub(super) items: U32s<'a>,
}

impl List<'_> {
    pub(super) fn tiers(&self) -> impl Iterator<Item = (Cell, u32)> {
        let mut fields = self.tiers.clone();
        std::iter::from_fn(move || fields.next().zip(fields.next()))
    }
}

/// One chunk of an item, to stay in `cell`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Push {
    pub(super) cell: Cell,
    pub(super) piece: Piece,
    pub(super) expires: Option<Time>,
}

/// A [`List`] as its sender has it.
pub(super) struct OwnList<'a> {
    pub(super) tiers: &'a [(Cell, u32)],
    pub(super) covers: Range<ItemId>,
    pub(super) items: &'a [ItemId],
}

impl wire::Message for OwnList<'_> {
    const AXIS: Axis = Axis::Placement;

    fn write(&self, writer: &mut Writer) {
        writer.u8(LIST).u32(self.covers.start).u32(self.covers.end).u16(self.items.len() as u16);
        let tiers = self.tiers.iter().flat_map(|&(cell, quota)| [cell, quota]);
        for field in tiers.chain(self.items.iter().copied()) {
            writer.u32(field);
        }
    }
}

impl wire::Message for Push {
    const AXIS: Axis = Axis::Placement;

    fn payload(&self, catalogue: &Catalogue) -> u32 {
        catalogue.chunk_bytes(self.piece.item, self.piece.chunk)
    }

    fn write(&self, writer: &mut Writer) {
        writer
            .u8(if self.expires.is_some() { EXPIRING_PUSH } else { PUSH })
            .u32(self.cell)
            .u32(self.piece.item)
            .u32(self.piece.version)
            .u16(self.piece.chunk)
            .time(self.expires);
    }
}

pub(super) fn read(mut body: Reader<'_>, layers: usize) -> Option<Message<'_>> {
    match body.u8()? {
        LIST => {
            let covers = body.u32()?..body.u32()?;
            let count = body.u16()?;
            let tiers = body.u32s(2 * layers)?;
            Some(Message::List(List { tiers, covers, items: body.u32s(count.into())? }))
        }
        kind @ (PUSH | EXPIRING_PUSH) => Some(Message::Push(Push {
            cell: body.u32()?,
            piece: Piece { item: body.u32()?, version: body.u32()?, chunk: body.u16()? },
            expires: if kind == PUSH { None } else { Some(body.time()?) },
        })),
        _ => None,
    }
}
