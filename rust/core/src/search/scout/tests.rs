use std::collections::BTreeSet;

use proptest::prelude::*;

use super::directory::MAX_NEIGHBOURS;
use super::messages::{Own, Signal, Summary};
use crate::harness::{Frame, Harness, deployment, line, seeded};
use crate::wire::{self, MAX_RIDER, Message, Packet, Reader, Writer};
use crate::*;

const SCOUT: &str = "scheme=requester search.method=scout";

fn dice(seed: u64) -> Random {
    Random::new(Seed { seed, ..Seed::default() }, Purpose::Movement, 0)
}

/// A square grid in which each node hears the eight round it.
fn mesh(side: u32) -> Vec<(f64, f64)> {
    (0..side * side).map(|n| (f64::from(n % side) * 65.0, f64::from(n / side) * 65.0)).collect()
}

fn packet<'a>(net: &Harness, frame: &'a Frame) -> Packet<'a> {
    let deployment = &net.world.deployment;
    wire::read(&frame.bytes, &deployment.catalogue, deployment.nodes).unwrap()
}

/// Fetches the item, and names each frame's kind and sender, leaving out announcements.
fn exchange(net: &mut Harness, node: NodeId, item: ItemId) -> String {
    let before = net.frames.len();
    net.fetch(node, item);
    let name = |frame: &Frame| {
        let kind = match packet(net, frame) {
            Packet::Query(..) if frame.to == Recipient::Broadcast => "call",
            Packet::Query(..) => "ask",
            Packet::Search(body) => match Signal::read(body)? {
                Signal::Offer { .. } => "offer",
                Signal::Miss(_) => "miss",
            },
            _ => "data",
        };
        Some(format!("{kind} {}", frame.from))
    };
    net.frames[before..].iter().filter_map(name).collect::<Vec<_>>().join(", ")
}

fn encoded(message: &impl Message) -> Vec<u8> {
    let mut bytes = Vec::new();
    message.write(&mut Writer(&mut bytes));
    bytes
}

#[test]
fn a_stranger_calls_and_a_known_holder_is_asked_alone() {
    // 0 - 1 - 2 - 3 - 4 - 5, with the origin at 0
    let mut net = Harness::new(SCOUT, &line(6), 2);
    assert_eq!(exchange(&mut net, 1, 0), "call 1, offer 0, ask 1, data 0");
    assert_eq!(exchange(&mut net, 2, 0), "ask 2, data 1");
    // Node 1 has told node 2 that it hears the origin.
    assert_eq!(exchange(&mut net, 2, 1), "ask 2, ask 1, data 0, data 1");
    net.run(1.0);
    assert_eq!(exchange(&mut net, 4, 1), "call 4, offer 3, ask 4, ask 3, data 2, data 3");
}

#[test]
fn a_copy_two_hops_away_is_known_from_an_overheard_summary() {
    // 0 - 1 - 2 - 3 - 4. Node 3's answer to node 2 lists what node 2 holds, and node 4 overhears.
    for (horizon, first) in [(2, "ask 4"), (1, "call 4")] {
        let mut net = Harness::new(&format!("{SCOUT} scout.horizon={horizon}"), &line(5), 2);
        net.fetch(2, 0);
        net.fetch(3, 1);
        net.run(8.0);
        net.handle(2, Event::Request(0));
        net.fetch(2, 1);
        let frames = exchange(&mut net, 4, 0);
        assert!(frames.starts_with(first) && frames.ends_with("data 2, data 3"), "{frames}");
    }
}

#[test]
fn a_holder_that_has_gone_or_lost_the_item_costs_no_retry() {
    for is_back in [false, true] {
        // 0 - 1 - 2 - 3
        let mut net = Harness::new(SCOUT, &line(4), 1);
        net.fetch(3, 0);
        let place = net.crash(3);
        if is_back {
            net.revive(3, place);
        }
        let frames = exchange(&mut net, 2, 0);
        let start = if is_back { "ask 2, miss 3, " } else { "ask 2, " };
        assert_eq!(frames, format!("{start}ask 2, ask 1, data 0, data 1"));
    }
}

#[test]
fn one_of_many_holders_sends_the_data() {
    // Six holders on a circle, of which opposite ones cannot hear each other.
    let circle = (0..6).map(|n| (90.0 * f64::from(n).cos(), 90.0 * f64::from(n).sin()));
    let places: Vec<_> = circle.chain([(0.0, 0.0)]).collect();
    let mut net = Harness::new(&format!("{SCOUT} scout.horizon=0"), &places, 1);
    (1..6).for_each(|node| assert_ne!(net.fetch(node, 0).0, Outcome::Failed));
    assert_eq!(exchange(&mut net, 6, 0).matches("data").count(), 1);
}

#[test]
fn pruning_spares_most_relays_of_a_dense_network() {
    let places: Vec<_> = mesh(8).into_iter().map(|(x, y)| (x / 2.0, y / 2.0)).collect();
    let calls = |prune: bool| {
        let changes = format!("{SCOUT} search.retries=0 scout.widen=false scout.prune={prune}");
        let mut net = Harness::new(&changes, &places, 1);
        net.crash(0);
        exchange(&mut net, 63, 0).matches("call").count()
    };
    assert_eq!(calls(false), 63);
    assert!(calls(true) < 21, "{}", calls(true));
}

#[test]
fn a_copy_beyond_the_ttl_is_not_fetched() {
    for (ttl, outcome) in [(3, (Outcome::Failed, 0)), (4, (Outcome::Origin, 4))] {
        let mut net =
            Harness::new(&format!("scheme=none search.method=scout search.ttl={ttl}"), &line(5), 1);
        net.fetch(2, 0);
        assert_eq!(net.fetch(4, 0), outcome);
    }
}

#[test]
fn a_request_that_found_nothing_is_served_by_a_holder_that_comes_by() {
    let places = [(0.0, 0.0), (80.0, 0.0), (1000.0, 0.0)];
    let mut net = Harness::new(&format!("{SCOUT} search.retries=0"), &places, 2);
    net.fetch(1, 0);
    net.handle(2, Event::Request(0));
    net.run(5.0);
    net.jump(1, 950.0, 0.0);
    net.handle(1, Event::Request(1));
    net.run(1.0);
    assert_eq!(net.outcomes().last(), Some(&(Outcome::Cache, 1)));
}

#[test]
fn a_node_remembers_no_more_neighbours_than_its_table_holds() {
    let mut net = Harness::with(SCOUT, &line(2), deployment(500, 1, 100), 1);
    for sender in 2..500 {
        let bytes = &encoded(&Summary { sender, ..Summary::default() });
        net.handle(1, Event::Received { from: sender, bytes });
    }
    net.handle(1, Event::Request(0));
    let rider = wire::split_rider(&net.frames[0].bytes).0.unwrap();
    assert_eq!(Summary::read(rider, 500).unwrap().own.unwrap().neighbours.len(), MAX_NEIGHBOURS);
}

fn ascending(most: u32, length: usize) -> impl Strategy<Value = Vec<u32>> {
    prop::collection::btree_set(0..most, 0..length).prop_map(Vec::from_iter)
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_summary_fits_a_rider_invents_nothing_and_reads_back(
        sender in 0..50_000u32,
        neighbours in ascending(50_000, MAX_NEIGHBOURS),
        held in prop_oneof![ascending(1_000, 40), ascending(1_000_000, 1_000)],
        near in prop_oneof![ascending(2_000, 100), ascending(u32::MAX, 1_000)],
    ) {
        let whole = Summary { sender, own: Some(Own { neighbours, held }), near: Some(near) };
        let mut sent = whole.clone();
        sent.fit(&mut dice(1));
        let bytes = encoded(&sent);
        prop_assert!(bytes.len() <= MAX_RIDER);
        prop_assert!(encoded(&whole).len() > MAX_RIDER - 10 || sent == whole);
        prop_assert_eq!(&Summary::read(Reader(&bytes), 50_000).unwrap(), &sent);
        let (all, kept) = (whole.own.unwrap().held, sent.own.unwrap().held);
        prop_assert!(kept.iter().all(|item| all.binary_search(item).is_ok()));
    }

    /// Frames are lost, land twice, and land late, while nodes fail and items are updated.
    #[test]
    fn a_bad_channel_loses_no_request_sends_nothing_in_circles_and_leaves_no_harm(
        seed in any::<u64>(),
        scheme in prop::sample::select(&["mosaic", "requester", "lce", "hamlet", "lacma"]),
        size in prop::sample::select(&[500u32, 5000]),
        loss in 0.0..0.4,
        echo in 0.0..0.5,
    ) {
        let changes = format!("scheme={scheme} search.method=scout cache.capacity=2");
        let mut net = Harness::with(&changes, &mesh(4), deployment(16, 8, size), seed);
        let (mut losses, mut echoes, mut random) = (dice(seed), dice(!seed), dice(seed / 2));
        net.lose = Box::new(move |_| losses.chance(loss));
        net.echo =
            Box::new(move |_| echoes.chance(echo).then(|| echoes.delay(Time::from_millis(300))));
        let mut restarted = Vec::new();
        for step in 1..=40 {
            let (node, item) = (1 + random.below(15), random.below(8));
            net.handle(node, Event::Request(item));
            net.run(0.2 * random.unit());
            if step % 8 == 0 {
                let place = net.crash(node);
                net.revive(node, place);
                restarted.push(node);
                net.update(item, step);
            }
        }
        net.run(12.0);
        prop_assert_eq!(net.outcomes().len(), 40);

        // No node sends a call or a chunk twice, however often it hears it, unless it forgot.
        let mut sent = BTreeSet::new();
        for frame in net.frames.iter().filter(|frame| !restarted.contains(&frame.from)) {
            let (id, piece) = match packet(&net, frame) {
                Packet::Query(_, query) if frame.to == Recipient::Broadcast => (query.id, None),
                Packet::Data(_, data) => (data.query, Some((data.version, data.chunk))),
                _ => continue,
            };
            prop_assert!(sent.insert((frame.from, id.requester, id.sequence, piece)), "{frame:?}");
        }

        // LACMA has beacons of its own, and Hamlet's copies lapse, which is announced.
        let frames = net.frames.len();
        net.run(100.0);
        prop_assert!(net.frames.len() == frames || ["lacma", "hamlet"].contains(&scheme), "an idle network is silent");

        net.lose = Box::new(|_| false);
        net.echo = Box::new(|_| None);
        for node in 1..16 {
            prop_assert_ne!(net.fetch(node, random.below(8)).0, Outcome::Failed);
        }
    }

    #[test]
    fn duplicates_and_stragglers_alone_fail_no_request(seed in any::<u64>()) {
        let changes = "scheme=mosaic search.method=scout cache.capacity=2";
        let mut net = Harness::with(changes, &mesh(5), deployment(25, 12, 4000), seed);
        let (mut echoes, mut random) = (dice(seed), dice(!seed));
        net.echo = Box::new(move |_| Some(echoes.delay(Time::from_millis(500))));
        for _ in 0..30 {
            prop_assert_ne!(net.fetch(random.below(25), random.below(12)).0, Outcome::Failed);
        }
    }
}
