//! The consistency methods through ns-3.

use serde_json::Value;

use crate::support::{Desk, SMALL, chain, json, metric};

/// Each of the six nodes hears its neighbours alone. Node 0 updates one item twice.
fn on_a_chain(desk: &Desk, more: &str) -> Value {
    desk.place(&chain(6, 150.0));
    desk.json(&format!(
        "run ccs --set mobility.file=places.ns2 --set consistency.members=auto \
         --set content.items=1 --set content.origins=[0] --set workload.update_interval=0 \
         --set workload.update_times=[30,45] --set ccs.start_spread=6 --set warmup=25 \
         --set duration=50 {more}"
    ))
}

#[test]
fn a_calm_network_updates_everyone_over_wifi_under_each_routing_protocol() {
    for routing in ["aodv", "olsr", "dsdv --set network.routing_interval=2", "oracle"] {
        for method in ["ccs", "dtcs", "gossip --set gossip.fanout=5"] {
            let more = format!("--set network.routing={routing} --set consistency.method={method}");
            let result = on_a_chain(&Desk::new(), &more);
            assert_eq!(metric(&result, "updates"), 2.0);
            assert_eq!(metric(&result, "update_success_ratio"), 1.0, "{more}");
            assert_eq!(result["warnings"], serde_json::json!([]), "{more}");
        }
    }
}

#[test]
fn with_local_repair_aodv_loses_nothing_in_a_static_network_without_collisions() {
    let result = json(
        "run ccs --set network.link=ideal --set mobility.max_speed=0 --set network.nodes=100 \
         --set network.width=1000 --set network.height=1000 --set consistency.members=40 \
         --set ccs.start_spread=20 --set warmup=30 --set duration=130 \
         --set workload.update_interval=20",
    );
    let figures = ["connectivity", "update_success_ratio", "ccs.repairs"];
    assert_eq!(figures.map(|name| metric(&result, name)), [1.0, 1.0, 0.0]);
}

#[test]
fn the_papers_metrics_are_those_worked_out_by_hand() {
    let result = on_a_chain(
        &Desk::new(),
        "--set network.link=ideal --set network.routing=oracle --set consistency.method=gossip \
         --set gossip.fanout=5 --set churn.failures=[[3,40]] --set network.data_rate=1e6",
    );
    // All five get the first update. Without node 3, two of the four that are left get the second.
    assert_eq!(metric(&result, "update_success_ratio"), 7.0 / 9.0);
    // Every pair of the six, both ways, is 70 hops. Then 0, 1 and 2 are 8 hops from each other.
    let frame = 10 + 11 + 6 + 1024;
    assert_eq!(metric(&result, "update_workload"), f64::from((70 + 8) * frame));
    assert_eq!(metric(&result, "update_overhead"), 0.0);
    // Nothing reaches node 5 in under five hops, nor node 2 in under two.
    let hop = f64::from((frame + 36) * 8) / 1e6;
    assert!((3.5 * hop..20.0 * hop).contains(&metric(&result, "update_time")));
    assert!(metric(&result, "update_median_delay") < metric(&result, "update_time"));
}

#[test]
fn all_control_traffic_is_the_workload_and_the_rings_upkeep() {
    let result = on_a_chain(&Desk::new(), "--set ccs.stabilise_interval=5");
    let of = |name| metric(&result, name);
    assert!(of("consistency.ring_bytes") > 0.0 && of("consistency.cluster_bytes") > 0.0);
    assert!(of("update_overhead") > of("consistency.cluster_bytes"));
    assert_eq!(of("control_bytes"), of("update_workload") + of("consistency.ring_bytes"));
    assert_eq!(of("ccs.headers"), 2.0);
}

#[test]
fn every_method_gives_fewer_stale_answers_than_none() {
    let routed = "--set search.method=routed";
    for scheme in [&format!("lce {routed}"), &format!("hen {routed}"), "lacma", "hamlet"] {
        let run = |method: &str| {
            json(&format!(
                "run demo --scheme {scheme} --set network.link=ideal --set network.routing=oracle \
                 --set content.items=20 --set workload.update_interval=3 --set duration=200 \
                 --set consistency.ttl=10 --set consistency.method={method}"
            ))
        };
        let none = run("none");
        assert!(none["metrics"]["update_success_ratio"].is_null());
        for method in ["ttl", "gossip", "dtcs", "ccs", "ccs --set consistency.action=invalidate"] {
            let result = run(method);
            assert_eq!(result["workload_digest"], none["workload_digest"]);
            let stale = [&result, &none].map(|result| metric(result, "stale_ratio"));
            assert!(stale[0] < 0.7 * stale[1], "{scheme} with {method}: {stale:?}");
            assert!(metric(&result, "hit_ratio") > 0.2, "{scheme} with {method}");
        }
    }
}

#[test]
fn the_replay_draws_clusters_and_trees() {
    let desk = Desk::new();
    on_a_chain(&desk, "--replay");
    let data = desk.replay_data("replay.html");
    let lines = |overlay: &Value| overlay["lines"].as_array().unwrap().len();
    // Four nodes follow a header, and one of the two headers is the other's child.
    assert_eq!(data["overlays"].as_array().unwrap().iter().map(lines).max(), Some(5));
}

#[test]
fn the_table_and_the_report_show_the_update_metrics() {
    let desk = Desk::new();
    desk.write(
        "methods.toml",
        "base = 'ccs'\nruns = 1\n[set]\nduration = 200\nnetwork.link = 'ideal'\n\
         network.routing = 'oracle'\n[vary]\n'consistency.method' = ['ccs', 'gossip']\n",
    );
    desk.text("sweep methods.toml --out methods");
    assert!(desk.path("methods/figures/update_workload.svg").exists());
    let table = |more: &str| desk.text(&format!("run {SMALL} --set network.link=ideal {more}")).0;
    let pushed = table("--set workload.update_interval=1 --set consistency.method=gossip");
    assert!(pushed.contains("members updated") && pushed.contains("stale answers"));
    assert!(!table("").contains("stale answers"));
}
