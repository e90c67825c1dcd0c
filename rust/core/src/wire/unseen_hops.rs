//! Hops through relays that forwarded a routed message as plain IP, without reading it.

use super::{Packet, Writer, read};
use crate::{Deployment, Traffic};

/// The message as it would be if those relays had counted themselves, and its kind of traffic.
/// `None` unless it is a routed message.
pub fn with_unseen_hops(
    bytes: &[u8],
    unseen: u8,
    deployment: &Deployment,
) -> Option<(Vec<u8>, Traffic)> {
    let mut mended = Vec::with_capacity(bytes.len());
    let writer = &mut Writer(&mut mended);
    let traffic = match read(bytes, &deployment.catalogue, deployment.nodes)? {
        Packet::Query(Some(envelope), mut query) => {
            query.hops = query.hops.saturating_add(unseen);
            envelope.write(writer);
            query.write(writer);
            Traffic::Query
        }
        Packet::Data(Some(envelope), mut data) => {
            data.hops = data.hops.saturating_add(unseen);
            envelope.write(writer);
            data.write(writer);
            Traffic::Data
        }
        Packet::RoutedControl(Some(envelope), mut control) => {
            control.hops = control.hops.saturating_add(unseen);
            control.write(writer, Some((envelope.destination, envelope.sender)));
            control.traffic
        }
        _ => return None,
    };
    mended.resize(bytes.len(), 0);
    Some((mended, traffic))
}
