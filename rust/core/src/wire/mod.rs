//! The bytes of the search's messages. A scheme lays out its own with [`Writer`].

mod cursor;
mod letter;
mod peek;

use smallvec::SmallVec;

pub(crate) use cursor::{Reader, U32s, Writer};
pub(crate) use letter::{Letter, Service};
pub use peek::{Errand, Sighting, peek};

use crate::assembly::Piece;
use crate::chunks::ChunkSet;
use crate::{Catalogue, ItemId, NodeId, Time, Version};

const QUERY: u8 = 1;
const DATA: u8 = 2;
const CONTROL: u8 = 3;
const ROUTED: u8 = 4;
const PROBE: u8 = 5;
const OFFER: u8 = 6;
const LETTER: u8 = 7;

/// In data's provider byte: an expiry follows.
const EXPIRES: u8 = 0x80;

/// Ends a message that stale routes send round in circles.
pub(crate) const HOP_LIMIT: u8 = 250;

/// The most bytes that the placement scheme may add to a query or to data.
pub(crate) const MAX_NOTE: usize = 255;
/// Queries wait in timers, so theirs is kept small.
pub(crate) type QueryNote = SmallVec<[u8; 16]>;
/// Data is overheard, so its note never allocates.
pub(crate) type DataNote = SmallVec<[u8; MAX_NOTE + 1]>;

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
    /// The last sender's estimate for Eureka, in 255ths.
    pub(crate) density: u8,
    /// Chunks not asked for: the requester has them, or they are on their way.
    pub(crate) held: ChunkSet,
    pub(crate) note: QueryNote,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Provider {
    Cache = 0,
    Origin = 1,
    /// A cache beside the query's path.
    Adjacent = 2,
}

/// One chunk of an answer. Its payload follows this header.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Data {
    pub(crate) query: QueryId,
    pub(crate) item: ItemId,
    pub(crate) version: Version,
    pub(crate) chunk: u16,
    /// Hops from the provider, the one that delivers this message included.
    pub(crate) hops: u8,
    pub(crate) provider: Provider,
    /// Until when the origin vouched for this version, if copies expire.
    pub(crate) expires: Option<Time>,
    pub(crate) note: DataNote,
}

/// Whether a routed query has left the way to the origin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Detour {
    /// It may still follow a pointer.
    Allowed = 0,
    Spent = 1,
    /// It is on its one hop to a neighbour that offered the item.
    Adjacent = 2,
}

/// Goes in front of a message that travels by route.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Envelope {
    pub(crate) destination: NodeId,
    /// The last hop, which IP does not tell.
    pub(crate) sender: NodeId,
    pub(crate) detour: Detour,
}

#[derive(Debug, PartialEq)]
#[allow(clippy::large_enum_variant, reason = "boxing would allocate for every frame")]
pub(crate) enum Message<'a> {
    Query(Option<Envelope>, Query),
    Data(Option<Envelope>, Data),
    /// Asks the neighbours whether any has the item.
    Probe(QueryId, ItemId),
    Offer(QueryId),
    Control(Reader<'a>),
    Letter(Option<Envelope>, Letter<'a>),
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
    /// The bytes that [`Self::write`] makes.
    pub(crate) fn size(&self) -> usize {
        17 + self.held.as_bytes().len() + self.note.len()
    }

    pub(crate) fn write(&self, writer: &mut Writer) {
        let held = self.held.as_bytes();
        self.id.write(writer.u8(QUERY));
        writer.u32(self.item).u8(self.hops).u8(self.ttl).u8(self.density);
        writer.u16(held.len() as u16).bytes(held);
        write_note(writer, &self.note);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        Some(Self {
            id: QueryId::read(reader)?,
            item: reader.u32()?,
            hops: reader.u8()?,
            ttl: reader.u8()?,
            density: reader.u8()?,
            held: {
                let length = reader.u16()?;
                ChunkSet::from_bytes(reader.bytes(length.into())?)
            },
            note: SmallVec::from_slice(read_note(reader)?),
        })
    }
}

impl Data {
    pub(crate) fn piece(&self) -> Piece {
        Piece { item: self.item, version: self.version, chunk: self.chunk }
    }

    pub(crate) fn write(&self, writer: &mut Writer) {
        self.query.write(writer.u8(DATA));
        writer
            .u32(self.item)
            .u32(self.version)
            .u16(self.chunk)
            .u8(self.hops)
            .u8(self.provider as u8 | if self.expires.is_some() { EXPIRES } else { 0 })
            .time(self.expires);
        write_note(writer, &self.note);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        const PROVIDERS: [Provider; 3] = [Provider::Cache, Provider::Origin, Provider::Adjacent];
        let (query, item, version) = (QueryId::read(reader)?, reader.u32()?, reader.u32()?);
        let (chunk, hops, flags) = (reader.u16()?, reader.u8()?, reader.u8()?);
        Some(Self {
            query,
            item,
            version,
            chunk,
            hops,
            provider: *PROVIDERS.get(usize::from(flags & !EXPIRES))?,
            expires: if flags & EXPIRES == 0 { None } else { Some(reader.time()?) },
            note: SmallVec::from_slice(read_note(reader)?),
        })
    }
}

impl Envelope {
    pub(crate) fn write(self, writer: &mut Writer) {
        writer.u8(ROUTED).u32(self.destination).u32(self.sender).u8(self.detour as u8);
    }

    fn read(reader: &mut Reader) -> Option<Self> {
        const DETOURS: [Detour; 3] = [Detour::Allowed, Detour::Spent, Detour::Adjacent];
        Some(Self {
            destination: reader.u32()?,
            sender: reader.u32()?,
            detour: *DETOURS.get(usize::from(reader.u8()?))?,
        })
    }
}

fn write_note(writer: &mut Writer, note: &[u8]) {
    let length = u8::try_from(note.len()).expect("schemes keep to MAX_NOTE");
    writer.u8(length).bytes(note);
}

fn read_note<'a>(reader: &mut Reader<'a>) -> Option<&'a [u8]> {
    let length = reader.u8()?;
    reader.bytes(length.into())
}

pub(crate) fn write_probe(writer: &mut Writer, id: QueryId, item: ItemId) {
    id.write(writer.u8(PROBE));
    writer.u32(item);
}

pub(crate) fn write_offer(writer: &mut Writer, id: QueryId) {
    id.write(writer.u8(OFFER));
}

pub(crate) fn write_control(writer: &mut Writer, body: impl FnOnce(&mut Writer)) {
    body(writer.u8(CONTROL));
}

/// The id of a flooded query, without decoding the rest.
pub(crate) fn query_id(bytes: &[u8]) -> Option<QueryId> {
    let mut reader = Reader(bytes);
    (reader.u8()? == QUERY).then(|| QueryId::read(&mut reader))?
}

/// Where a routed message is going; `None` for any other.
pub fn routed_destination(bytes: &[u8]) -> Option<NodeId> {
    let mut reader = Reader(bytes);
    (reader.u8()? == ROUTED).then(|| reader.u32())?
}

/// `None` for anything malformed, or that names an unknown item or node. Trailing bytes are payload.
pub(crate) fn read<'a>(bytes: &'a [u8], catalogue: &Catalogue, nodes: u32) -> Option<Message<'a>> {
    let mut reader = Reader(bytes);
    let (mut kind, mut envelope) = (reader.u8()?, None);
    if kind == ROUTED {
        let known = |e: &Envelope| e.destination < nodes && e.sender < nodes;
        envelope = Some(Envelope::read(&mut reader).filter(known)?);
        kind = reader.u8()?;
    }
    match (kind, envelope) {
        (QUERY, _) => Query::read(&mut reader)
            .filter(|query| query.item < catalogue.items() && query.id.requester < nodes)
            .map(|query| Message::Query(envelope, query)),
        (DATA, _) => Data::read(&mut reader)
            .filter(|data| {
                catalogue.has_chunk(data.item, data.chunk) && data.query.requester < nodes
            })
            .map(|data| Message::Data(envelope, data)),
        (PROBE, None) => {
            let (id, item) = (QueryId::read(&mut reader)?, reader.u32()?);
            (item < catalogue.items()).then_some(Message::Probe(id, item))
        }
        (OFFER, None) => QueryId::read(&mut reader).map(Message::Offer),
        (CONTROL, None) => Some(Message::Control(reader)),
        (LETTER, _) => Letter::read(&mut reader)
            .filter(|letter| letter.source < nodes)
            .map(|letter| Message::Letter(envelope, letter)),
        _ => None,
    }
}

#[cfg(test)]
mod tests;
