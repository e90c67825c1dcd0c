//! An algorithm's own message, wrapped so that relays can pass it on unread.

use super::{Axis, Detour, Envelope, ROUTED_CONTROL, Reader, Writer};
use crate::{NodeId, Traffic};

/// A consistency method's messages take this form even between neighbours.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct RoutedControl<'a> {
    pub(crate) axis: Axis,
    /// So that every hop is counted alike.
    pub(crate) traffic: Traffic,
    pub(crate) source: NodeId,
    /// Hops travelled, the one that delivers this message included.
    pub(crate) hops: u8,
    /// Zero bytes that follow the body on the air.
    pub(crate) payload: u16,
    pub(crate) body: Reader<'a>,
}

impl<'a> RoutedControl<'a> {
    /// `route` is the destination and this hop's sender, if the message travels by route.
    pub(crate) fn write(&self, writer: &mut Writer, route: Option<(NodeId, NodeId)>) {
        if let Some((destination, sender)) = route {
            Envelope { destination, sender, detour: Detour::Spent }.write(writer);
        }
        writer.u8(ROUTED_CONTROL).u8((self.axis as u8) << 6 | self.traffic as u8).u32(self.source);
        writer.u8(self.hops).u16(self.payload).u16(self.body.0.len() as u16).bytes(self.body.0);
    }

    pub(super) fn read(reader: &mut Reader<'a>) -> Option<Self> {
        let label = reader.u8()?;
        Some(Self {
            axis: *[Axis::Placement, Axis::Search, Axis::Consistency]
                .get(usize::from(label >> 6))?,
            traffic: *Traffic::ALL.get(usize::from(label & 0x3F))?,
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
