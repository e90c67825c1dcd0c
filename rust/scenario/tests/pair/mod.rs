//! A run driven by hand, to get at single frames.

use std::rc::Rc;

use manet_cache_core::{Event, Motion, NodeId, Seed, Time};
use manet_cache_scenario::{Experiment, Run, Scenario};

/// The `lacma` preset, in which nodes 0 to 2 have arrived and node 0 has every item.
pub(crate) fn start(scheme: &str) -> Run {
    let mut scenario = Scenario::load("lacma").unwrap();
    for (key, value) in [("scheme", scheme), ("content.origins", "[0]"), ("workload.nodes", "[]")] {
        scenario.set(key, value).unwrap();
    }
    let mut run = Run::new(Rc::new(Experiment::new(&scenario).unwrap()), Seed::default()).unwrap();
    for node in 0..3 {
        run.handle(node, Time::ZERO, Event::Arrived(Motion::default()));
    }
    run
}

/// The last frame that the node sends after the event, once any jitter has passed.
fn reaction(run: &mut Run, node: NodeId, now: Time, event: Event) -> Vec<u8> {
    let deadline = run.handle(node, now, event);
    if run.output().sends.is_empty() {
        run.handle(node, deadline, Event::Wake);
    }
    let out = run.output();
    out.bytes[out.sends.last().unwrap().header.clone()].to_vec()
}

/// Node 1's query for the item, and the origin's answer.
pub(crate) fn exchange(run: &mut Run, now: Time, item: u32) -> (Vec<u8>, Vec<u8>) {
    let query = reaction(run, 1, now, Event::Request(item));
    let answer = reaction(run, 0, now, Event::Received { from: 1, bytes: &query });
    (query, answer)
}
