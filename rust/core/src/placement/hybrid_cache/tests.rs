use crate::Outcome::{Cache, Origin};
use crate::harness::{Harness, deployment, line};
use crate::{Event, Traffic};

///                     6
///                     |
/// 0 - 1 - 2 - 3 - 4 - 5 - 8
///                     |
///                     7
fn star(changes: &str, size: u32) -> Harness {
    let places = [line(6), vec![(400.0, 80.0), (400.0, -80.0), (480.0, 0.0)]].concat();
    let changes = format!("search.method=routed cache.capacity=1 {changes}");
    Harness::with(&changes, &places, deployment(9, 2, size), 1)
}

#[test]
fn cache_data_stores_only_where_requests_meet() {
    let mut net = star("scheme=cache-data", 1000);
    net.fetch(6, 0);
    assert_eq!(net.cachers(0), [6]);
    assert_eq!(net.fetch(7, 0), (Origin, 6));
    assert_eq!(net.cachers(0), [5, 6, 7]);
    assert_eq!(net.fetch(8, 0), (Cache, 1));
}

#[test]
fn cache_path_points_where_that_saves_more_than_the_threshold() {
    let mut net = star("scheme=cache-path", 1000);
    net.fetch(6, 0);
    // Node 5 saves 5 − 1 hops, and node 4 only 4 − 2.
    assert_eq!(net.fetch(4, 0), (Origin, 4));
    assert_eq!(net.fetch(7, 0), (Cache, 2));
    assert_eq!(net.cachers(0), [4, 6, 7]);

    let mut net = star("scheme=cache-path cache-path.hop_threshold=1", 1000);
    net.fetch(6, 0);
    assert_eq!(net.fetch(4, 0), (Cache, 2));
}

#[test]
fn a_query_whose_pointer_is_stale_goes_on_to_the_origin() {
    let mut net = star("scheme=cache-path search.retries=0", 1000);
    net.fetch(6, 0);
    net.fetch(6, 1);
    assert_eq!(net.fetch(7, 0), (Origin, 6));
}

#[test]
fn a_repeat_ignores_a_pointer_to_a_node_that_has_gone() {
    let mut net = star("scheme=cache-path", 1000);
    net.fetch(6, 0);
    net.jump(6, 900.0, 900.0);
    assert_eq!(net.fetch(7, 0), (Origin, 6));
}

#[test]
fn hybrid_cache_stores_small_items_and_large_ones_on_second_sight() {
    let mut small = star("scheme=hybrid-cache", 4399);
    small.fetch(6, 0);
    assert_eq!(small.cachers(0), [1, 2, 3, 4, 5, 6]);

    let mut large = star("scheme=hybrid-cache", 4400);
    large.fetch(6, 0);
    assert_eq!(large.cachers(0), [6]);
    assert_eq!(large.fetch(7, 0), (Cache, 2));
    assert_eq!(large.cachers(0), [5, 6, 7]);
}

#[test]
fn hybrid_cache_evicts_by_sxo_when_routed_and_by_lfu_when_flooded() {
    assert_eq!(star("scheme=hybrid-cache", 1000).world.store.policy.name, "sxo");
    assert_eq!(Harness::new("scheme=hybrid-cache", &line(2), 1).world.store.policy.name, "lfu");
}

#[test]
fn hybrid_cache_points_only_to_copies_that_live_long_and_stores_what_expired() {
    let with_ttl = |ttl: u32| {
        let changes = format!("scheme=hybrid-cache consistency.method=ttl consistency.ttl={ttl}");
        let mut net = star(&changes, 4400);
        net.fetch(6, 0);
        net
    };
    assert_eq!(with_ttl(11).fetch(7, 0), (Cache, 2));
    assert_eq!(with_ttl(10).fetch(7, 0), (Origin, 6));

    // The pointer at 5 lapses with its copy, and 2 has had a copy of its own.
    let mut net = with_ttl(11);
    net.fetch(2, 0);
    net.run(11.0);
    assert_eq!((net.fetch(7, 0), net.cachers(0)), ((Origin, 6), vec![2, 7]));
}

fn flooded_star(size: u32) -> Harness {
    star("scheme=hybrid-cache search.method=flood hybrid-cache.flooded_paths=true", size)
}

#[test]
fn flooded_paths_make_relays_cache_the_path_to_a_large_item() {
    let mut small = flooded_star(4399);
    small.fetch(6, 0);
    assert_eq!(small.cachers(0), [1, 2, 3, 4, 5, 6]);

    let mut large = flooded_star(4400);
    large.fetch(6, 0);
    assert_eq!(large.cachers(0), [6]);
    large.frames.iter_mut().for_each(|frame| frame.traffic = Traffic::Control);
    assert_eq!(large.fetch(7, 0), (Cache, 2));
    assert_eq!(large.senders(Traffic::Query), [7, 5], "node 5 asks node 6 alone");
}

#[test]
fn a_flooded_query_whose_trail_is_broken_or_stale_still_finds_the_origin() {
    let mut broken = flooded_star(4400);
    broken.fetch(6, 0);
    broken.jump(6, 900.0, 900.0);
    broken.handle(7, Event::Request(0));
    broken.run(0.5);
    assert_eq!(broken.outcomes()[1..], [(Origin, 6)], "without waiting for the repeat");

    let mut stale = flooded_star(4400);
    stale.fetch(6, 0);
    stale.fetch(6, 1);
    assert_eq!(stale.fetch(7, 0), (Origin, 6));
}
