//! Messages of a scheme's or a consistency method's own that relays pass on unread.

use super::{Detour, Envelope, LETTER, Reader, Writer};
use crate::{NodeId, Traffic};

/// The part of a node that a letter is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Service {
    Placement = 0,
    Consistency = 1,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Letter<'a> {
    pub(crate) service: Service,
    /// So that every hop is counted alike.
    pub(crate) traffic: Traffic,
    pub(crate) source: NodeId,
    /// Hops travelled, the one that delivers this message included.
    pub(crate) hops: u8,
    /// Zero bytes that follow the body on the air.
    pub(crate) payload: u16,
    pub(crate) body: Reader<'a>,
}

impl<'a> Letter<'a> {
    /// `route` is the destination and this hop's sender, if the letter travels by route.
    pub(crate) fn write(&self, writer: &mut Writer, route: Option<(NodeId, NodeId)>) {
        if let Some((destination, sender)) = route {
            Envelope { destination, sender, detour: Detour::Spent }.write(writer);
        }
        writer.u8(LETTER).u8((self.service as u8) << 7 | self.traffic as u8).u32(self.source);
        writer.u8(self.hops).u16(self.payload).u16(self.body.0.len() as u16).bytes(self.body.0);
    }

    pub(super) fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let label = reader.u8()?;
        Some(Self {
            service: if label >> 7 == 0 { Service::Placement } else { Service::Consistency },
            traffic: *Traffic::ALL.get(usize::from(label & 0x7F))?,
            source: reader.u32()?,
            hops: reader.u8()?,
            payload: reader.u16()?,
            body: {
                let length = reader.u16()?;
                Reader(reader.bytes(length.into())?)
            },
        })
    }
}
