use crate::harness::{Harness, deployment, line};
use crate::{Event, NodeId, Outcome, Report, Traffic};

/// 0 - 1 - 2 - 3 - 4 - 5, with node 6 beside node 2 alone. Items have three chunks.
fn street(changes: &str) -> Harness {
    let places = [line(6), vec![(160.0, 80.0)]].concat();
    Harness::with(changes, &places, deployment(7, 3, 4000), 1)
}

/// The drop time that the node gives the item when it fetches it now.
fn drop_time(net: &mut Harness, node: NodeId, item: u32) -> f64 {
    let before = net.added(node, "hamlet.chunk_seconds");
    net.fetch(node, item);
    net.run(1.0);
    (net.added(node, "hamlet.chunk_seconds") - before) / 3.0
}

fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-6, "{value} against {expected}");
}

#[test]
fn a_requester_counts_its_provider_only_if_told_to() {
    assert_close(
        drop_time(&mut street("scheme=hamlet hamlet.count_own=true"), 4, 0),
        100.0 * (1.0 - 1.0 / 4.0),
    );
    assert_close(drop_time(&mut street("scheme=hamlet"), 4, 0), 100.0);
}

#[test]
fn with_a_copy_one_hop_away_nothing_is_stored() {
    let mut net = street("scheme=hamlet hamlet.count_own=true");
    assert_close(drop_time(&mut net, 1, 0), 0.0);
    assert!(net.reports.iter().all(|report| report.2 != Report::Stored(0)));
}

#[test]
fn an_overhearer_counts_provider_and_requester_by_eq_2_if_it_heard_the_query() {
    // Node 6 is three hops from the origin and four from node 5.
    let mut net = street("scheme=hamlet");
    net.fetch(5, 0);
    assert_close(drop_time(&mut net, 6, 0), 100.0 * (1.0 - 1.0 / 3.0 - 1.0 / 4.0));
}

#[test]
fn an_overhearer_that_missed_the_query_counts_only_the_provider_by_eq_3() {
    let mut net = street("scheme=hamlet search.jitter=0");
    net.jump(6, 900.0, 900.0);
    net.handle(5, Event::Request(0));
    net.run(0.0055);
    net.jump(6, 160.0, 80.0);
    net.run(1.0);
    assert_close(drop_time(&mut net, 6, 0), 100.0 * (1.0 - 1.0 / 3.0));
}

#[test]
fn a_provider_counts_the_requester_by_eq_1() {
    // Node 5 holds the item for 20 s, serves node 6 four hops away, and asks again.
    let mut net = street("scheme=hamlet hamlet.max_time=20");
    net.fetch(5, 0);
    net.jump(0, 900.0, 900.0);
    net.run(15.0);
    assert_eq!(net.fetch(6, 0), (Outcome::Cache, 4));
    net.run(5.0);
    assert_close(drop_time(&mut net, 5, 0), 20.0 * (1.0 - 1.0 / 4.0));
}

#[test]
fn only_the_requester_stores_and_only_until_the_drop_time() {
    for (scheme, time) in [("hamlet", 100.0), ("fixed-time", 40.0)] {
        let mut net = street(&format!("scheme={scheme}"));
        net.handle(4, Event::Request(0));
        net.run(time - 0.1);
        assert_eq!(net.cachers(0), [4]);
        net.run(0.2);
        assert!(net.cachers(0).is_empty());
        assert!(net.senders(Traffic::Control).is_empty());
    }
}

#[test]
fn a_full_cache_evicts_the_item_most_present_nearby() {
    let mut net = street("scheme=hamlet cache.capacity=2");
    drop_time(&mut net, 4, 0);
    drop_time(&mut net, 4, 1);
    drop_time(&mut net, 5, 1);
    drop_time(&mut net, 4, 2);
    assert_eq!([0, 1, 2].map(|item| net.cachers(item).contains(&4)), [true, false, true]);
}

#[test]
fn an_overhearer_replaces_an_outdated_copy_and_keeps_its_drop_time() {
    let mut net = street("scheme=fixed-time search.method=mitigated");
    net.fetch(6, 0);
    net.run(10.0);
    net.handle(0, Event::Updated(0, 1));
    // Node 6 is away while the query passes, and back for the answer.
    net.jump(6, 900.0, 900.0);
    net.handle(3, Event::Request(0));
    net.run(0.07);
    net.jump(6, 160.0, 80.0);
    net.run(1.0);
    assert_eq!(net.versions(6), [(0, 1, 1.0)]);
    net.run(30.0);
    assert_eq!((net.versions(6), net.versions(3)), (vec![], vec![(0, 1, 1.0)]));
}

#[test]
fn several_providers_each_give_the_chunks_that_they_have() {
    // 0 - 1 - 2, where node 1 got only the first chunk
    let mut net =
        Harness::with("scheme=fixed-time search.retries=0", &line(3), deployment(3, 1, 4000), 1);
    let mut frames = 0;
    net.lose = Box::new(move |frame| {
        frames += u32::from(frame.traffic == Traffic::Data);
        frame.traffic == Traffic::Data && (2..=3).contains(&frames)
    });
    assert_eq!(net.fetch(1, 0).0, Outcome::Failed);
    assert_eq!(net.versions(1), [(0, 0, 1.0 / 3.0)]);
    net.fetch(2, 0);
    let senders = net.senders(Traffic::Data).split_off(3);
    assert_eq!([0, 1].map(|node| senders.iter().filter(|&&sender| sender == node).count()), [2, 3]);
    assert_eq!(net.cachers(0), [2]);

    // The first chunk is still cached, so node 1 asks for two.
    let before = net.senders(Traffic::Data).len();
    net.jump(0, 900.0, 900.0);
    assert_eq!(net.fetch(1, 0), (Outcome::Cache, 1));
    assert_eq!(net.senders(Traffic::Data)[before..], [2, 2]);
}

#[test]
fn a_node_that_knows_a_newer_version_discards_an_old_answer() {
    // Node 3 keeps version 0, while node 2 fetches version 1 out of its hearing and then drops it.
    let mut net = street("scheme=fixed-time fixed-time.time=100 cache.capacity=1");
    net.fetch(3, 0);
    net.jump(3, 900.0, 900.0);
    net.handle(0, Event::Updated(0, 1));
    net.fetch(2, 0);
    net.fetch(2, 1);
    net.jump(3, 240.0, 0.0);
    assert_eq!(net.fetch(2, 0), (Outcome::Origin, 2));
}

#[test]
fn a_copy_evicted_for_room_is_not_brought_back_by_a_newer_version() {
    let mut net = street("scheme=fixed-time cache.capacity=1");
    net.fetch(6, 0);
    net.fetch(6, 1);
    net.handle(0, Event::Updated(0, 1));
    net.fetch(3, 0);
    assert_eq!(net.versions(6), [(1, 0, 1.0)]);
}
