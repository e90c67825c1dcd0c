//! LACMA's control messages.

use std::ops::Range;

use super::grid::Cell;
use crate::assembly::Piece;
use crate::wire::{Reader, U32s, Writer};
use crate::{ItemId, Time};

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

pub(super) fn write_list(
    writer: &mut Writer,
    tiers: impl Iterator<Item = (Cell, u32)>,
    covers: Range<ItemId>,
    items: &[ItemId],
) {
    writer.u8(LIST).u32(covers.start).u32(covers.end).u16(items.len() as u16);
    for field in tiers.flat_map(|(cell, quota)| [cell, quota]).chain(items.iter().copied()) {
        writer.u32(field);
    }
}

impl Push {
    pub(super) fn write(self, writer: &mut Writer) {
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
