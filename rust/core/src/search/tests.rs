use crate::harness::{Harness, deployment, line};
use crate::wire::{self, Packet};
use crate::{Event, Motion, Outcome, Report, Time, Traffic};

#[test]
fn a_query_floods_out_and_its_answer_retraces_it() {
    // 0 - 1 - 2 - 3 - 4, with the origin at 0
    let mut net = Harness::new("", &line(5), 1);
    assert_eq!(net.fetch(3, 0), (Outcome::Origin, 3));
    let mut flooded = net.senders(Traffic::Query);
    flooded.sort_unstable();
    assert_eq!(flooded, [1, 2, 3, 4], "each once, and not the provider");
    assert_eq!(net.senders(Traffic::Data), [0, 1, 2]);
}

#[test]
fn the_ttl_is_the_farthest_provider() {
    assert_eq!(Harness::new("search.ttl=3", &line(5), 1).fetch(3, 0), (Outcome::Origin, 3));
    assert_eq!(Harness::new("search.ttl=3", &line(5), 1).fetch(4, 0).0, Outcome::Failed);
}

#[test]
fn an_unanswered_request_is_repeated_and_fails_at_its_timeout() {
    let mut net = Harness::new("workload.timeout=7", &[(0.0, 0.0), (500.0, 0.0)], 1);
    assert_eq!(net.fetch(1, 0).0, Outcome::Failed);
    let sent: Vec<f64> = net.frames.iter().map(|frame| frame.at.secs()).collect();
    assert_eq!(sent, [0.0, 1.0, 2.0]);
    assert_eq!(net.reports.last().unwrap().0, Time::from_secs(7.0));
}

#[test]
fn a_narrow_first_attempt_widens_only_if_it_fails() {
    let mut near = Harness::new("search.first_ttl=2", &line(8), 1);
    assert_eq!(near.fetch(2, 0), (Outcome::Origin, 2));
    assert_eq!(near.senders(Traffic::Query).len(), 3);

    let mut far = Harness::new("search.first_ttl=2 search.retries=0", &line(8), 1);
    assert_eq!(far.fetch(4, 0), (Outcome::Origin, 4));
    assert_eq!(far.senders(Traffic::Query).len(), 3 + 7);
}

#[test]
fn a_retry_fetches_only_the_missing_chunk() {
    let mut net = Harness::with("", &line(2), deployment(2, 1, 4000), 1);
    let mut data_frames = 0;
    net.lose = Box::new(move |frame| {
        data_frames += u32::from(frame.traffic == Traffic::Data);
        frame.traffic == Traffic::Data && data_frames == 2
    });
    assert_eq!(net.fetch(1, 0), (Outcome::Origin, 1));
    let payloads: Vec<u32> = net.frames.iter().map(|frame| frame.payload).collect();
    assert_eq!(payloads, [0, 1334, 1333, 1333, 0, 1333]);
}

#[test]
fn a_relay_passes_back_one_of_several_answers() {
    // 0 \
    //     2 - 3
    // 1 /
    let places = [(0.0, 40.0), (0.0, -40.0), (80.0, 0.0), (160.0, 0.0)];
    let mut net = Harness::new("scheme=requester", &places, 1);
    net.fetch(1, 0);
    net.frames.iter_mut().for_each(|frame| frame.traffic = Traffic::Control);
    assert_eq!(net.fetch(3, 0).1, 2);
    let mut answered = net.senders(Traffic::Data);
    answered.sort_unstable();
    assert_eq!(answered, [0, 1, 2]);
}

#[test]
fn each_baseline_leaves_its_own_copies() {
    // 0 - 1 - 2 - 3 - 4, with node 3 asking twice and then node 4
    use Outcome::*;
    for (scheme, cachers, again, from_next) in [
        ("none", vec![], (Origin, 3), (Origin, 4)),
        ("requester", vec![3], (Local, 0), (Cache, 1)),
        ("hybrid-cache", vec![1, 2, 3], (Local, 0), (Cache, 1)),
    ] {
        let mut net =
            Harness::with(&format!("scheme={scheme}"), &line(5), deployment(5, 1, 4000), 1);
        net.fetch(3, 0);
        assert_eq!(net.cachers(0), cachers, "{scheme}");
        assert_eq!((net.fetch(3, 0), net.fetch(4, 0)), (again, from_next), "{scheme}");
    }
}

#[test]
fn an_origin_answers_itself_and_keeps_no_second_copy() {
    let mut net = Harness::new("scheme=requester", &line(2), 1);
    assert_eq!(net.fetch(0, 0), (Outcome::Origin, 0));
    assert!(net.frames.is_empty() && net.cachers(0).is_empty());
}

#[test]
fn a_node_that_leaves_fails_its_requests_and_comes_back_empty() {
    let mut net = Harness::new("scheme=requester", &line(2), 2);
    net.fetch(1, 0);
    net.handle(1, Event::Request(1));
    net.handle(1, Event::Left);
    net.handle(1, Event::Request(1));
    net.run(20.0);
    assert_eq!(net.outcomes(), [(Outcome::Origin, 1), (Outcome::Failed, 0)]);
    assert_eq!(net.reports.last().unwrap().2, Report::Evicted(0));
    net.handle(1, Event::Arrived(Motion::default()));
    assert_eq!(net.fetch(1, 0), (Outcome::Origin, 1));
}

#[test]
fn a_routed_query_is_stopped_by_the_first_holder_on_its_way() {
    // 0 - 1 - 2 - 3 - 4
    let mut net = Harness::new("scheme=requester search.method=routed", &line(5), 1);
    assert_eq!(net.fetch(2, 0), (Outcome::Origin, 2));
    assert_eq!(net.fetch(4, 0), (Outcome::Cache, 2));
    assert_eq!(net.senders(Traffic::Query), [2, 1, 4, 3]);
    assert_eq!(net.senders(Traffic::Data), [0, 1, 2, 3]);
}

#[test]
fn the_next_hop_is_preferred_to_a_neighbour_beside_the_path() {
    //         3
    // 0 - 1 - 2
    let places = [line(3), vec![(160.0, 80.0)]].concat();
    for run in 0..10 {
        let changes = "scheme=requester search.method=routed search.adjacent=true";
        let mut net = Harness::with(changes, &places, deployment(4, 1, 1000), run);
        net.fetch(3, 0);
        net.fetch(1, 0);
        assert_eq!(net.fetch(2, 0), (Outcome::Cache, 1));
    }
}

#[test]
fn an_item_cached_for_another_answers_the_nodes_own_open_request() {
    // 0 - 1 - 2, where node 1's own query is lost
    let mut net = Harness::with("scheme=lce search.retries=0", &line(3), deployment(3, 1, 4000), 1);
    net.lose = Box::new(|frame| frame.at == Time::ZERO);
    net.handle(1, Event::Request(0));
    net.run(0.5);
    net.fetch(2, 0);
    assert_eq!(net.outcomes(), [(Outcome::Origin, 1), (Outcome::Origin, 2)]);
}

#[test]
fn mitigation_spares_a_query_that_was_heard_answered() {
    //     2 - 3
    //   / |
    // 0 - 1
    let places = [(0.0, 0.0), (80.0, 0.0), (40.0, 60.0), (40.0, 150.0)];
    for (method, flooded) in [("flood", vec![1, 2, 3]), ("mitigated", vec![1])] {
        let mut net =
            Harness::with(&format!("search.method={method}"), &places, deployment(4, 1, 4000), 1);
        net.fetch(1, 0);
        assert_eq!(net.senders(Traffic::Query), flooded, "{method}");
    }
}

#[test]
fn a_mitigated_query_waits_its_lag_at_each_relay() {
    let mut net = Harness::new("search.method=mitigated search.jitter=0", &line(4), 1);
    net.fetch(3, 0);
    assert_eq!(net.reports.last().unwrap().0, Time::from_millis(2 * 50 + 6));
}

/// Who broadcasts the query when `node` fetches the item, two seconds from now.
fn spread_of_next_query(net: &mut Harness, node: u32) -> Vec<u32> {
    net.run(2.0);
    let before = net.senders(Traffic::Query).len();
    net.fetch(node, 0);
    let mut senders = net.senders(Traffic::Query).split_off(before);
    senders.sort_unstable();
    senders
}

#[test]
fn eureka_forwards_only_towards_denser_copies() {
    // 0 - 1 - 2 - 3 - 4 - 5 - 6. Node 3's first fetch shows the item to nodes 1 and 2, and to node 3
    // if it counts its own answer. If not, nothing is thinner than where the query starts.
    for (changes, flooded) in [
        ("search.method=mitigated", vec![1, 2, 3, 4, 5, 6]),
        ("search.method=eureka hamlet.count_own=true", vec![1, 2, 3]),
        ("search.method=eureka search.density_own=true", vec![1, 2, 3]),
        (
            "search.method=eureka search.density_own=true search.density_memory=1",
            vec![1, 2, 3, 4, 5, 6],
        ),
        (
            "search.method=eureka search.density_own=true hamlet.memory=1 search.density_memory=9",
            vec![1, 2, 3],
        ),
        ("search.method=eureka", vec![1, 2, 3, 4, 5, 6]),
    ] {
        let mut net = Harness::new(changes, &line(7), 1);
        net.fetch(3, 0);
        assert_eq!(spread_of_next_query(&mut net, 3), flooded, "{changes}");
    }
}

#[test]
fn eureka_passes_estimates_on_only_if_they_are_shared() {
    // 0 - 1 - 2 - 3 - 4. Node 2 relays node 3's answer, and then asks with an estimate that node 3
    // hears. Shared, that puts node 3 above node 4.
    for shared in [true, false] {
        let changes = format!("scheme=none search.method=eureka search.share_density={shared}");
        let mut net = Harness::new(&changes, &line(5), 1);
        net.fetch(3, 0);
        spread_of_next_query(&mut net, 2);
        let spread = spread_of_next_query(&mut net, 3);
        assert_eq!(spread.contains(&4), !shared, "{changes}: {spread:?}");
    }
}

#[test]
fn eurekas_estimates_die_out_when_no_copy_is_left() {
    // 0 - 1 - 2. Node 1 sees the item once, and then the origin goes. The two keep asking.
    let mut net = Harness::new("scheme=none search.method=eureka", &line(3), 1);
    net.fetch(2, 0);
    net.handle(0, Event::Left);
    let mut estimates = Vec::new();
    for node in [1, 2].repeat(20) {
        net.handle(node, Event::Request(0));
        let sent = &net.frames.last().unwrap().bytes;
        let deployment = deployment(3, 1, 1000);
        match wire::read(sent, &deployment.catalogue, 3) {
            Some(Packet::Query(_, query)) => estimates.push(query.hint),
            _ => panic!("a request starts with a query"),
        }
        net.run(11.0);
    }
    assert!(estimates.iter().any(|&estimate| estimate > 100), "{estimates:?}");
    assert!(estimates.ends_with(&[0, 0]), "{estimates:?}");
}

#[test]
fn eurekas_sightings_fade_by_its_own_time() {
    let estimate_after_a_minute = |changes: &str| {
        let mut net = Harness::new(&format!("search.method=eureka {changes}"), &line(3), 1);
        net.fetch(2, 0);
        net.run(60.0);
        net.handle(1, Event::Request(0));
        match wire::read(&net.frames.last().unwrap().bytes, &net.world.deployment.catalogue, 3) {
            Some(Packet::Query(_, query)) => query.hint,
            _ => panic!("a request starts with a query"),
        }
    };
    let hamlets = estimate_after_a_minute("");
    assert!(hamlets >= 127, "{hamlets}");
    assert_eq!(estimate_after_a_minute("hamlet.max_time=5 search.density_hold=100"), hamlets);
    assert!(estimate_after_a_minute("search.density_hold=5") <= 1);
}

#[test]
fn padded_messages_have_the_sizes_of_hamlets_paper() {
    let mut deployment = deployment(2, 1, 30 * 1024);
    deployment.catalogue.fixed_chunks = Some(30);
    let mut net = Harness::with("search.pad_queries=true", &line(2), deployment, 1);
    let mut frames = 0;
    net.lose = Box::new(move |_| (frames += 1, frames == 2).1);
    net.fetch(1, 0);
    let sizes = net.frames.iter().map(|frame| frame.bytes.len() + frame.payload as usize);
    assert_eq!(
        sizes.collect::<Vec<_>>(),
        [vec![20 + 30], vec![20 + 1024; 30], vec![20 + 1, 20 + 1024]].concat()
    );
}

#[test]
fn chunks_of_two_versions_are_never_mixed() {
    let mut net = Harness::with("scheme=requester", &line(2), deployment(2, 1, 4000), 1);
    let mut frames = 0;
    net.lose = Box::new(move |_| (frames += 1, frames == 2).1);
    net.handle(1, Event::Request(0));
    net.run(0.5);
    net.handle(0, Event::Updated(0, 1));
    net.run(5.0);
    // Three old chunks, one of them lost; that one in the new version; then the other two again.
    assert_eq!(net.senders(Traffic::Data).len(), 3 + 1 + 2);
    assert_eq!(net.versions(1), [(0, 1, 1.0)]);
}

#[test]
fn a_lost_chunk_that_a_relay_supplies_does_not_make_a_hit() {
    // 0 - 1 - 2 - 3, where the first chunk is lost on the last hop
    let mut net =
        Harness::with("scheme=lce search.method=routed", &line(4), deployment(4, 1, 45000), 1);
    let mut first = true;
    net.lose = Box::new(move |frame| {
        frame.from == 2 && frame.traffic == Traffic::Data && std::mem::take(&mut first)
    });
    assert_eq!(net.fetch(3, 0), (Outcome::Origin, 3));
    assert_eq!(net.senders(Traffic::Data).len(), 3 * 30 + 1);
}

#[test]
fn a_relay_that_passed_back_an_old_version_passes_back_the_new_one_too() {
    // 0 - 1 - 2 - 3, with node 4 beside node 2 and holding the old version
    let places = [line(4), vec![(160.0, 80.0)]].concat();
    let mut net = Harness::new("scheme=requester search.jitter=0", &places, 1);
    net.fetch(4, 0);
    net.handle(0, Event::Updated(0, 1));
    let before = net.senders(Traffic::Data).len();
    net.fetch(3, 0);
    assert_eq!(net.senders(Traffic::Data)[before..].iter().filter(|&&node| node == 2).count(), 2);
}
