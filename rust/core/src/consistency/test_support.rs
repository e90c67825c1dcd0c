//! Networks of cooperating nodes, and what an onlooker sees of them.

use super::ccs::Message;
use crate::harness::{Frame, Harness, RANGE, deployment, groups};
use crate::*;

pub(super) fn dice(seed: u64) -> Random {
    Random::new(Seed { seed, ..Seed::default() }, Purpose::Movement, 0)
}

/// Each node is in range of an earlier one.
pub(super) fn connected(nodes: usize, seed: u64) -> Vec<(f64, f64)> {
    let (mut random, mut places) = (dice(seed), vec![(0.0, 0.0)]);
    while places.len() < nodes {
        let (x, y) = places[random.below(places.len() as u32) as usize];
        let (angle, reach) = (random.unit() * 6.3, RANGE * (0.7 + 0.29 * random.unit()));
        places.push((x + reach * angle.cos(), y + reach * angle.sin()));
    }
    places
}

/// A square grid with diagonals in range, which a few crashes do not cut in two.
pub(super) fn mesh(side: u32) -> Vec<(f64, f64)> {
    (0..side * side).map(|n| (f64::from(n % side) * 65.0, f64::from(n / side) * 65.0)).collect()
}

/// These members replicate items of two chunks, one item from each of them.
pub(super) fn replicas(
    changes: &str,
    places: &[(f64, f64)],
    members: &[NodeId],
    run: u64,
) -> Harness {
    let mut deployment = deployment(places.len(), members.len() as u32, 2000);
    deployment.catalogue.origins = members.to_vec();
    deployment.groups = groups(&[members.to_vec()]);
    let changes = format!("consistency.action=replicate cache.capacity=1000 {changes}");
    Harness::with(&changes, places, deployment, run)
}

pub(super) fn everyone(places: &[(f64, f64)]) -> Vec<NodeId> {
    (0..places.len() as u32).collect()
}

/// The nodes that hold this version whole, the origin among them.
pub(super) fn holders(net: &Harness, item: ItemId, version: Version) -> Vec<NodeId> {
    let origin = net.world.deployment.catalogue.origin(item);
    let holds =
        |&node: &NodeId| node == origin || net.versions(node).contains(&(item, version, 1.0));
    (0..net.nodes.len() as u32).filter(holds).collect()
}

/// A frame's sender and message, if that is on its first hop, and where it is going.
pub(super) fn posted(net: &Harness, frame: &Frame) -> Option<(NodeId, Option<NodeId>, Message)> {
    let deployment = &net.world.deployment;
    let wire::Packet::RoutedControl(envelope, control) =
        wire::read(&frame.bytes, &deployment.catalogue, deployment.nodes)?
    else {
        return None;
    };
    let (_, message): (u16, Message) = postcard::from_bytes(control.body.0).unwrap();
    (control.hops == 1).then_some((control.source, envelope.map(|it| it.destination), message))
}

pub(super) fn total(net: &Harness, counter: &str) -> usize {
    (0..net.nodes.len() as u32).map(|node| net.counted(node, counter)).sum()
}
