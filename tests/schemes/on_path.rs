//! Routed retrieval against values known from theory and from Icarus.

use serde_json::Value;

use crate::support::{Desk, chain, json, metric};

/// Caches of 30 in a line before the origin, with Zipf 0.8 requests for 1,000 items at the far end.
fn line(caches: u32, changes: &str) -> Value {
    let desk = Desk::new();
    desk.place(&chain(caches + 1, 200.0));
    desk.json(&format!(
        "run demo --set mobility.file=places.ns2 --set network.link=ideal \
         --set search.method=routed --set network.routing=oracle --set content.items=1000 \
         --set content.origins=[0] --set cache.capacity=30 --set workload.nodes=[{caches}] \
         --set workload.interval=10 --set warmup=2e5 --set duration=1e6 {changes}"
    ))
}

#[test]
fn hit_ratios_are_those_of_che_and_of_icarus() {
    for (caches, scheme, known) in [(1, "lce", 0.191), (4, "lce", 0.198), (4, "lcd", 0.414)] {
        let ratio = metric(&line(caches, &format!("--scheme {scheme}")), "hit_ratio");
        assert!((ratio - known).abs() < 0.01, "{caches} × {scheme}: {ratio}");
    }
}

#[test]
fn fifo_and_random_eviction_meet_their_common_approximation() {
    // Che's argument for FIFO and random: an item is cached a share pT / (1 + pT) of the time.
    let weights: Vec<f64> = (1..=1000).map(|rank| f64::from(rank).powf(-0.8)).collect();
    let total: f64 = weights.iter().sum();
    let shares =
        |t: f64| weights.iter().map(move |w| (w / total, w / total * t / (1.0 + w / total * t)));
    let t = (1..)
        .map(|step| f64::from(step) / 10.0)
        .find(|&t| shares(t).map(|s| s.1).sum::<f64>() >= 30.0);
    let expected: f64 = shares(t.unwrap()).map(|(popularity, cached)| popularity * cached).sum();
    for policy in ["fifo", "random"] {
        let ratio =
            metric(&line(1, &format!("--scheme lce --set cache.policy={policy}")), "hit_ratio");
        assert!((ratio - expected).abs() < 0.01, "{policy}: {ratio} against {expected}");
    }
}

#[test]
fn a_capacity_in_bytes_holds_fewer_items_the_larger_they_are() {
    let held = |sizes| {
        let changes =
            format!("--scheme lce --set workload.zipf=0 --set cache.capacity_bytes=100500 {sizes}");
        metric(&line(1, &changes), "mean_occupancy") * 2.0
    };
    assert_eq!(held("--set content.item_size=1000"), 100.0);
    let unequal = held("--set content.item_size=1000 --set content.max_item_size=7000");
    assert!((unequal - 100500.0 / 4000.0).abs() < 1.5, "{unequal}");
}

#[test]
fn without_caches_shortest_paths_save_nothing_and_are_labelled() {
    let result = json("run hen --scheme none --set duration=20 --set mobility.max_speed=0");
    assert_eq!((metric(&result, "channel_saving"), metric(&result, "success_ratio")), (0.0, 1.0));
    assert!(result["whole_network"][0].as_str().unwrap().contains("oracle routing"));
}

#[test]
fn oracle_routes_go_stale_between_renewals() {
    let drops = |period| {
        let result = json(&format!(
            "run hen --scheme none --set duration=10 --set network.routing_interval={period}"
        ));
        metric(&result, "link_drops") / metric(&result, "requests")
    };
    assert!(drops(1.0) > 10.0 * drops(0.01));
}

#[test]
fn hen_reports_its_three_kinds_of_hit_and_pays_for_its_hellos() {
    let result = json("run hen --set duration=30");
    let [local, path, adjacent] =
        ["local_hits", "path_hits", "adjacent_hits"].map(|name| metric(&result, name));
    assert!(local > 0.0 && path > 0.0 && adjacent > 0.0);
    assert_eq!(path + adjacent, metric(&result, "cache_hits"));
    // One hello a second from each of 251 nodes.
    assert!((metric(&result, "control_messages") / (251.0 * 30.0) - 1.0).abs() < 0.01);
    let chance = metric(&result, "hen.chosen") / metric(&result, "hen.overheard");
    assert_eq!(metric(&result, "hen.chance_chosen"), chance);
}

#[test]
fn a_comparison_of_unlike_searches_is_warned_of() {
    let warnings = |change| {
        Desk::new()
            .text(&format!("compare hen --schemes hen,lce --runs 1 --set duration=2 {change}"))
            .1
    };
    assert!(warnings("--set search.adjacent=auto").contains("search.adjacent"));
    assert!(!warnings("").contains("search.adjacent"));
}

#[test]
fn a_query_that_has_waited_for_its_route_is_not_lost() {
    let desk = Desk::new();
    desk.place(&chain(4, 200.0));
    desk.write("ask.csv", "time,node,item\n2,3,a\n");
    let result = desk.json(
        "run demo --scheme none --set mobility.file=places.ns2 --set workload.file=ask.csv \
         --set content.origins=[0] --set warmup=0 --set duration=3 --set search.method=routed \
         --set network.routing=aodv --set search.retries=0",
    );
    assert_eq!(metric(&result, "origin_hits"), 1.0);
}
