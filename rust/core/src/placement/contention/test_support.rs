//! Steady demand and chosen MAC readings, on the harness.

use crate::harness::{Frame, Harness};
use crate::wire::{self, Packet};
use crate::{Event, MacCounts, NodeId};

/// A second in which Eq. 4 gives this many milliseconds.
pub(super) fn sample(weight: f64) -> MacCounts {
    MacCounts { span: 1.0, difs: weight / 1e3, ..MacCounts::default() }
}

pub(super) fn weigh(net: &mut Harness, weights: &[f64]) {
    (0..).zip(weights).for_each(|(node, &it)| net.handle(node, Event::Sampled(&sample(it))));
}

/// Each of the nodes asks for item 0 once a second.
pub(super) fn ask(net: &mut Harness, nodes: &[NodeId], seconds: u32) {
    for _ in 0..seconds {
        nodes.iter().for_each(|&node| net.handle(node, Event::Request(0)));
        net.run(1.0);
    }
}

/// The kinds of server message, by their first byte.
pub(super) const REQUEST: u8 = 0;
pub(super) const REPLY: u8 = 1;
pub(super) const UPDATE: u8 = 2;
pub(super) const UNCHANGED: u8 = 3;
pub(super) const CLOSE: u8 = 4;
pub(super) const REPORT: u8 = 6;
pub(super) const ASSIGNMENT: u8 = 7;

/// The kind of server message in a frame.
pub(super) fn server_message_in(frame: &Frame) -> Option<u8> {
    match wire::read(&frame.bytes, &crate::harness::deployment(1, 10, 1000).catalogue, 100)? {
        Packet::RoutedControl(_, mut control) => control.body.u8(),
        _ => None,
    }
}

/// Loses the next so many frames with a server message of each of these kinds.
pub(super) fn lose_server_messages(net: &mut Harness, kinds: &[u8], times: usize) {
    let mut left = kinds.repeat(times);
    net.lose = Box::new(move |frame| {
        let index = left.iter().position(|&kind| Some(kind) == server_message_in(frame));
        index.map(|index| left.remove(index)).is_some()
    });
}

/// Where the node's next query is addressed.
pub(super) fn target(net: &mut Harness, node: NodeId) -> Option<NodeId> {
    let sent = net.frames.len();
    net.handle(node, Event::Request(0));
    net.frames.get(sent).and_then(|frame| wire::routed_destination(&frame.bytes))
}
