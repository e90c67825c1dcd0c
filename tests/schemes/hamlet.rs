//! Hamlet, its two scenes, and versions.

use serde_json::Value;

use crate::support::{Desk, json, metric, placed};

fn mall(changes: &str) -> Value {
    json(&format!(
        "run hamlet-mall --set network.link=ideal --set duration=200 --set workload.timeout=25 {changes}"
    ))
}

#[test]
fn the_scenes_are_within_a_fifth_of_the_papers() {
    for (preset, figures) in
        [("hamlet-city", [377.0, 6.9, 24.7, 45.0]), ("hamlet-mall", [128.0, 4.4, 43.0, 10.0])]
    {
        let result = json(&format!(
            "run {preset} --set network.link=ideal --set workload.nodes=[] --set duration=2100"
        ));
        let names = ["mean_nodes", "mean_neighbours", "mean_link_duration", "mean_clusters"];
        for (name, figure) in names.into_iter().zip(figures) {
            assert!((metric(&result, name) / figure - 1.0).abs() < 0.2, "{preset}: {name}");
        }
    }
}

#[test]
fn links_last_as_long_as_a_passing_node_stays_in_range() {
    // Node 1 passes node 0 again and again at 10 m/s, so each link lasts 500 m ÷ 10 m/s.
    let mut trace = placed(&[(0.0, 0.0), (-265.0, 0.0)]);
    for pass in 0..8 {
        let (at, x) = (53 * pass, if pass % 2 == 0 { 265 } else { -265 });
        trace += &format!("$ns_ at {at} \"$node_(1) setdest {x} 0 10\"\n");
    }
    let desk = Desk::new();
    desk.write("passes.ns2", trace);
    let mean = |runs: std::ops::Range<u32>| {
        // Only some endings fall inside a follow-up, so the snapshots are shifted from run to run.
        let rate = |shift: u32| {
            let result = desk.json(&format!(
                "run demo --scheme none --set mobility.file=passes.ns2 --set network.link=ideal \
                 --set workload.nodes=[] --set warmup={0}.{1} --set duration=37{0}.{1}",
                1 + shift / 10,
                shift % 10
            ));
            result["metrics"]["mean_link_duration"].as_f64().map_or(0.0, |duration| 1.0 / duration)
        };
        runs.len() as f64 / runs.map(rate).sum::<f64>()
    };
    assert!((mean(0..20) - 50.0).abs() < 3.0, "{}", mean(0..20));
}

#[test]
fn hamlet_sends_no_control_bytes_over_802_11() {
    for search in ["mitigated", "eureka"] {
        let result = json(&format!(
            "run hamlet-mall --set duration=8 --set workload.timeout=3 --set search.method={search}"
        ));
        assert!(
            metric(&result, "data_bytes") > 0.0 && metric(&result, "hamlet.caching_time") > 0.0
        );
        assert_eq!(metric(&result, "control_bytes"), 0.0);
        assert_eq!(metric(&result, "data_bytes"), metric(&result, "data_messages") * 1044.0);
    }
}

#[test]
fn skipping_cached_items_changes_the_requests_but_not_the_workload() {
    let (none, fixed) = (mall("--scheme none"), mall("--scheme fixed-time"));
    assert_eq!(none["workload_digest"], fixed["workload_digest"]);
    assert_ne!(none["workload_digest"], mall("--scheme none --run 2")["workload_digest"]);
    assert_eq!(metric(&fixed, "local_hits"), 0.0);
    assert_eq!(metric(&fixed, "fixed-time.caching_time"), 40.0);
}

#[test]
fn fixed_time_occupancy_follows_littles_law() {
    let result = mall("--scheme fixed-time --set mobility.stay=1e8 --set duration=1000");
    let chunk_seconds = metric(&result, "fixed-time.chunk_seconds");
    let expected = chunk_seconds / 30.0 / 750.0 / metric(&result, "mean_nodes");
    assert!((metric(&result, "mean_occupancy") / expected - 1.0).abs() < 0.05);
}

#[test]
fn coverage_shows_the_cells_of_the_origin_and_of_the_one_cache() {
    // Node 2 only relays, and node 3 is out of reach. The area is 400 m square.
    let desk = Desk::new();
    desk.place(&[(0.0, 0.0), (400.0, 0.0), (190.0, 0.0), (0.0, 400.0)]);
    let run = "run demo --scheme requester --set mobility.file=places.ns2 --set network.link=ideal \
               --set content.items=1 --set content.origins=[0] --set workload.nodes=[1,3] \
               --set workload.interval=1 --set warmup=20 --set duration=40";
    let (plain, mapped) = (desk.json(run), desk.json(&format!("{run} --set coverage_cells=3")));
    assert_eq!(plain["coverage"], serde_json::json!([]));
    assert_eq!(plain["digest"], mapped["digest"]);
    let cells = [[1.0, 0.0, 1.0], [0.0; 3], [0.0; 3]];
    assert_eq!(mapped["coverage"][9], serde_json::json!({ "time": 39.0, "cells": cells }));
}

#[test]
fn a_new_version_displaces_the_old() {
    let result = mall("--set duration=600 --set warmup=0 --set workload.update_times=[200]");
    let rows = result["copies_by_version"].as_array().unwrap();
    let copies = |time: f64, version: &str| {
        let row = rows.iter().find(|row| row["time"].as_f64().unwrap() >= time).unwrap();
        row["copies"][version].as_f64().unwrap_or(0.0)
    };
    assert!(copies(195.0, "0") > 10.0 && copies(195.0, "1") == 0.0);
    assert!(copies(590.0, "1") > copies(590.0, "0"));
    assert!(metric(&result, "stale_ratio") > 0.0);
}

#[test]
fn answers_go_stale_only_through_caches() {
    let stale = |scheme| {
        let updates = "--set workload.update_times=[30] --set network.link=ideal";
        metric(&json(&format!("run demo --scheme {scheme} {updates}")), "stale_ratio")
    };
    assert_eq!(stale("none"), 0.0);
    assert!(stale("lacma") > 0.1 && stale("requester") > 0.1);
}

#[test]
fn requests_through_the_drain_are_not_counted_but_keep_timed_copies_alive() {
    // Node 2 asks near the end, out of everyone's range. Later it comes beside node 1, which has
    // the item only while it keeps asking the origin.
    let desk = Desk::new();
    let trace = placed(&[(0.0, 0.0), (200.0, 0.0), (2000.0, 0.0)]);
    desk.write("late.ns2", trace + "$ns_ at 20 \"$node_(2) setdest 400 0 100\"\n");
    let [quiet, loaded] = [false, true].map(|through_drain| {
        desk.json(&format!(
            "run demo --set mobility.file=late.ns2 --set network.link=ideal --set scheme=fixed-time \
             --set fixed-time.time=5 --set content.items=1 --set content.origins=[0] \
             --set workload.nodes=[1,2] --set workload.interval=0.2 --set duration=20 --set warmup=10 \
             --set workload.timeout=60 --set search.ttl=1 --set search.retries=60 \
             --set workload.through_drain={through_drain}"
        ))
    });
    assert_eq!(metric(&quiet, "requests"), metric(&loaded, "requests"));
    assert!(metric(&quiet, "success_ratio") < 0.7);
    assert_eq!(metric(&loaded, "success_ratio"), 1.0);
    assert!(metric(&loaded, "query_messages") < metric(&quiet, "query_messages"));
}

#[test]
fn a_scheme_that_stores_next_to_nothing_draws_a_warning() {
    for (scheme, is_warned_of) in
        [("fixed-time --set fixed-time.time=0.1", true), ("fixed-time", false), ("none", false)]
    {
        let result = json(&format!(
            "run demo --set network.link=ideal --set duration=60 --set warmup=20 --set scheme={scheme}"
        ));
        let warnings = result["warnings"].to_string();
        assert_eq!(warnings.contains("stores next to nothing"), is_warned_of, "{scheme}");
    }
}
