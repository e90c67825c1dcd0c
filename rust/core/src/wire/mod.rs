//! The bytes of queries and data. A scheme lays out its own control messages with [`Writer`].

mod cursor;

use smallvec::SmallVec;

pub(crate) use cursor::{Reader, U32s, Writer};

use crate::chunks::ChunkSet;
use crate::{Catalogue, ItemId, NodeId};

const QUERY: u8 = 1;
const DATA: u8 = 2;
const CONTROL: u8 = 3;

/// Up to 255 bytes that the placement scheme adds to a query or to data.
pub(crate) type Note = SmallVec<[u8; 16]>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct QueryId {
    pub(crate) requester: NodeId,
    pub(crate) sequence: u16,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Query {
    pub(crate) id: QueryId,
    pub(crate) item: ItemId,
    /// Hops travelled, the one that delivers this message included.
    pub(crate) hops: u8,
    pub(crate) ttl: u8,
    /// Chunks that the requester already has.
    pub(crate) held: ChunkSet,
    pub(crate) note: Note,
}

/// One chunk of an answer. Its payload follows this header.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Data {
    pub(crate) query: QueryId,
    pub(crate) item: ItemId,
    pub(crate) chunk: u16,
    /// Hops from the provider, the one that delivers this message included.
    pub(crate) hops: u8,
    pub(crate) from_origin: bool,
    pub(crate) note: Note,
}

#[derive(Debug, PartialEq)]
pub(crate) enum Message<'a> {
    Query(Query),
    Data(Data),
    Control(Reader<'a>),
}

impl QueryId {
    fn write(self, writer: &mut Writer) {
        writer.u32(self.requester).u16(self.sequence);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        Some(Self { requester: reader.u32()?, sequence: reader.u16()? })
    }
}

impl Query {
    pub(crate) fn write(&self, writer: &mut Writer) {
        let held = self.held.as_bytes();
        self.id.write(writer.u8(QUERY));
        writer.u32(self.item).u8(self.hops).u8(self.ttl).u16(held.len() as u16).bytes(held);
        write_note(writer, &self.note);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        Some(Self {
            id: QueryId::read(reader)?,
            item: reader.u32()?,
            hops: reader.u8()?,
            ttl: reader.u8()?,
            held: {
                let length = reader.u16()?;
                ChunkSet::from_bytes(reader.bytes(length.into())?)
            },
            note: read_note(reader)?,
        })
    }
}

impl Data {
    pub(crate) fn write(&self, writer: &mut Writer) {
        self.query.write(writer.u8(DATA));
        writer.u32(self.item).u16(self.chunk).u8(self.hops).u8(self.from_origin.into());
        write_note(writer, &self.note);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        Some(Self {
            query: QueryId::read(reader)?,
            item: reader.u32()?,
            chunk: reader.u16()?,
            hops: reader.u8()?,
            from_origin: reader.u8()? != 0,
            note: read_note(reader)?,
        })
    }
}

fn write_note(writer: &mut Writer, note: &Note) {
    debug_assert!(note.len() <= u8::MAX.into());
    writer.u8(note.len() as u8).bytes(note);
}

fn read_note(reader: &mut Reader) -> Option<Note> {
    let length = reader.u8()?;
    reader.bytes(length.into()).map(Note::from_slice)
}

pub(crate) fn write_control(writer: &mut Writer, body: impl FnOnce(&mut Writer)) {
    body(writer.u8(CONTROL));
}

/// The id of a query, without decoding the rest.
pub(crate) fn query_id(bytes: &[u8]) -> Option<QueryId> {
    let mut reader = Reader(bytes);
    (reader.u8()? == QUERY).then(|| QueryId::read(&mut reader))?
}

/// `None` for anything malformed or outside the catalogue. Trailing bytes are payload.
pub(crate) fn read<'a>(bytes: &'a [u8], catalogue: &Catalogue) -> Option<Message<'a>> {
    let mut reader = Reader(bytes);
    match reader.u8()? {
        QUERY => Query::read(&mut reader)
            .filter(|query| query.item < catalogue.items())
            .map(Message::Query),
        DATA => Data::read(&mut reader)
            .filter(|data| catalogue.has_chunk(data.item, data.chunk))
            .map(Message::Data),
        CONTROL => Some(Message::Control(reader)),
        _ => None,
    }
}

#[cfg(test)]
mod tests;
