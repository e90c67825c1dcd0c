use proptest::prelude::*;

use crate::harness::{Frame, Harness, deployment, line, seeded};
use crate::placement::contention::test_support::*;
use crate::{Event, NodeId, Outcome, Recipient, Report};

const CACHE: NodeId = 3;
const BESIDE: NodeId = 6;

/// ```text
/// 0 - 1 - 2 - 3 - 4 - 5
///             6
/// ```
/// Nodes 4 and 5 ask. Only node 3 is contended enough to bid, and T_u is 4 s.
fn network(changes: &str) -> Harness {
    let changes = format!("scheme=dcca search.method=routed workload.update_interval=4 {changes}");
    let mut net = Harness::new(&changes, &[line(6), vec![(240.0, 80.0)]].concat(), 1);
    weigh(&mut net, &[1.0, 1.0, 1.0, 50.0, 1.0, 1.0, 1.0]);
    net
}

fn opened() -> Harness {
    let mut net = network("");
    ask(&mut net, &[4, 5], 20);
    assert_eq!(net.cachers(0), [CACHE]);
    // So that it does not bid again once it has closed.
    weigh(&mut net, &[1.0; 7]);
    net
}

/// The kind of message between neighbours in a frame.
fn call_in(frame: &Frame) -> Option<u8> {
    (frame.bytes[0] == 3).then(|| frame.bytes[1])
}

/// Whether the server still sends to any cache.
fn is_served(net: &mut Harness) -> bool {
    let sent = net.frames.len();
    net.run(9.0);
    net.frames[sent..].iter().any(|frame| server_message_in(frame) == Some(UNCHANGED))
}

#[test]
fn a_contended_relay_bids_is_agreed_to_and_opens() {
    let mut net = opened();
    let senders = |kind| -> Vec<NodeId> {
        net.frames.iter().filter(|frame| call_in(frame) == Some(kind)).map(|f| f.from).collect()
    };
    let mut ackers = senders(2);
    ackers.sort_unstable();
    assert_eq!((senders(1), ackers, senders(3)), (vec![CACHE], vec![2, 4, BESIDE], vec![CACHE]));
    assert_eq!([BESIDE, 5, 1].map(|node| target(&mut net, node)), [Some(3), Some(3), Some(0)]);
    net.handle(0, Event::Updated(0, 1));
    net.run(1.0);
    assert_eq!(net.versions(CACHE), [(0, 1, 1.0)]);
    assert_eq!(net.fetch(5, 0), (Outcome::Cache, 2));
    net.run(200.0);
    assert_eq!(net.cachers(0), [CACHE], "a quiet server keeps its cache open");
}

#[test]
fn nobody_bids_under_theta_3_or_theta_4() {
    // Node 3 has CC = 0.05 × 2, and HF = 2 × 3 × 1027 − 3 × 250 = 5412, give or take its rates.
    for (changes, caches) in
        [("dcca.theta3=0.13", 0), ("dcca.theta4=7000", 0), ("dcca.theta4=4000", 1)]
    {
        let mut net = network(changes);
        ask(&mut net, &[4, 5], 30);
        assert_eq!(net.counted(CACHE, "dcca.bids"), caches, "{changes}");
    }
}

#[test]
fn a_neighbour_with_a_higher_flow_refuses() {
    let mut net = network("");
    weigh(&mut net, &[1.0, 1.0, 50.0, 50.0]);
    // With no replies, both go on bidding.
    lose_server_messages(&mut net, &[REPLY], 100);
    ask(&mut net, &[4, 5], 12);
    let sent = net.frames.len();
    ask(&mut net, &[4, 5], 30);
    let asked = |node| {
        let own = |frame: &&Frame| frame.from == node && server_message_in(frame) == Some(REQUEST);
        net.frames[sent..].iter().filter(own).count()
    };
    assert!(net.counted(2, "dcca.bids") >= 5 && asked(3) >= 5);
    assert_eq!(asked(2), asked(3), "node 2 only relays node 3's requests");
}

#[test]
fn the_higher_flow_wins_whichever_period_ends_first() {
    for run in 0..12 {
        let changes = "scheme=dcca search.method=routed workload.update_interval=4";
        let mut net = Harness::with(changes, &line(6), deployment(6, 1, 1000), run);
        // The same requests pass both, and node 3 is one heavy hop further from the server.
        weigh(&mut net, &[1.0, 1.0, 50.0, 50.0]);
        ask(&mut net, &[4, 5], 20);
        let first = net.reports.iter().find(|report| report.2 == Report::Stored(0));
        assert_eq!(first.map(|report| report.1), Some(3), "run {run}");
    }
}

#[test]
fn a_lost_bid_request_or_reply_only_delays_the_cache() {
    let mut net = network("");
    net.lose = Box::new(|frame| call_in(frame) == Some(1) && frame.to == Recipient::Broadcast);
    ask(&mut net, &[4, 5], 15);
    assert_eq!((net.cachers(0), net.counted(CACHE, "dcca.bids")), (vec![CACHE], 1));

    let mut net = network("");
    lose_server_messages(&mut net, &[REQUEST, REPLY], 1);
    ask(&mut net, &[4, 5], 30);
    assert_eq!((net.cachers(0), net.counted(CACHE, "dcca.bids")), (vec![CACHE], 3));
}

#[test]
fn a_gap_in_versions_closes_the_cache_and_a_lost_close_is_repeated() {
    let mut net = opened();
    lose_server_messages(&mut net, &[UPDATE, CLOSE], 1);
    for version in [1, 2] {
        net.handle(0, Event::Updated(0, version));
        net.run(0.1);
    }
    assert_eq!((net.cachers(0), net.counted(CACHE, "dcca.closed")), (vec![], 1));
    assert_eq!([BESIDE, 4].map(|node| target(&mut net, node)), [Some(0); 2]);
    assert!(is_served(&mut net) && !is_served(&mut net));
}

#[test]
fn a_cache_closes_after_2_t_u_of_silence() {
    let mut net = opened();
    net.handle(0, Event::Updated(0, 1));
    net.run(0.1);
    lose_server_messages(&mut net, &[UNCHANGED], 100);
    net.run(7.8);
    assert_eq!(net.cachers(0), [CACHE]);
    net.run(0.2);
    assert_eq!(net.cachers(0), []);
}

#[test]
fn a_cache_that_vanishes_is_given_up_by_neighbours_and_server() {
    let mut net = opened();
    net.handle(CACHE, Event::Left);
    net.run(12.5);
    assert_eq!([BESIDE, 2].map(|node| target(&mut net, node)), [Some(0); 2]);
    assert!(is_served(&mut net));
    net.run(90.0);
    assert!(!is_served(&mut net));
}

proptest! {
    #![proptest_config(seeded(60))]

    /// A neighbour's word lasts 2.5 T_top, and word passed on by it as long again.
    #[test]
    fn nobody_stays_pointed_at_a_closed_cache_whatever_broadcasts_are_lost(
        losses in prop::collection::vec(any::<bool>(), 1..20),
    ) {
        let mut net = opened();
        prop_assert_eq!([BESIDE, 5].map(|node| target(&mut net, node)), [Some(CACHE); 2]);
        let mut losses = losses.into_iter().cycle();
        net.lose = Box::new(move |frame| frame.to == Recipient::Broadcast && losses.next().unwrap());
        net.handle(0, Event::Updated(0, 2));
        net.run(0.1);
        prop_assert_eq!(net.cachers(0), []);
        // Meanwhile a query that comes to the closed cache goes on to the server.
        net.run(1.0);
        prop_assert_eq!(net.fetch(BESIDE, 0), (Outcome::Origin, 4));
        net.run(11.2);
        prop_assert_eq!([2, 4, BESIDE].map(|node| target(&mut net, node)), [Some(0); 3]);
        net.run(12.5);
        prop_assert_eq!(target(&mut net, 5), Some(0));
    }
}

#[test]
fn relative_thresholds_choose_the_same_cache_on_any_scale() {
    let cachers = |changes: &str, scale: f64| {
        let changes = format!("scheme=dcca search.method=routed dcca.theta4=0 {changes}");
        let mut net = Harness::new(&changes, &line(6), 1);
        weigh(&mut net, &[1.0, 1.0, 1.0, 50.0, 1.0, 1.0].map(|weight| weight * scale));
        ask(&mut net, &[4, 5], 20);
        net.cachers(0)
    };
    assert_eq!((cachers("", 1.0), cachers("", 1e-3)), (vec![CACHE], vec![]));
    let relative = cachers("dcca.relative=true", 1.0);
    assert!(relative.contains(&CACHE), "{relative:?}");
    assert!(!relative.contains(&2) && !relative.contains(&4), "they are calm beside it");
    assert_eq!(cachers("dcca.relative=true", 1e-3), relative);
}
