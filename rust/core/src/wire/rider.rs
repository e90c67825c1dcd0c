//! A search's own message that shares a frame with another message, and so needs no frame of its own.

use super::{Message, Reader, Writer};

pub(super) const RIDER: u8 = 255;

/// The most bytes in a rider: what 802.11 has left beside the largest chunk with the largest note.
pub(crate) const MAX_RIDER: usize = 480;

/// What goes in front of the carrying message.
pub(crate) fn write_rider(writer: &mut Writer, rider: &impl Message) {
    let start = writer.u8(RIDER).u16(0).0.len();
    rider.write(writer);
    let length = writer.0.len() - start;
    assert!(length <= MAX_RIDER, "searches keep to MAX_RIDER");
    writer.0[start - 2..start].copy_from_slice(&(length as u16).to_be_bytes());
}

/// A frame's rider, if it has one, and the message that carries it.
#[inline]
pub(crate) fn split_rider(bytes: &[u8]) -> (Option<Reader<'_>>, &[u8]) {
    if let [RIDER, high, low, rest @ ..] = bytes
        && let Some((rider, carrier)) =
            rest.split_at_checked(u16::from_be_bytes([*high, *low]).into())
    {
        return (Some(Reader(rider)), carrier);
    }
    (None, bytes)
}
