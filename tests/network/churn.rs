//! Nodes that fail and arrive.

use crate::support::{Desk, SMALL, chain, json, metric};

#[test]
fn a_failed_relay_is_off_the_air_until_it_comes_back() {
    let desk = Desk::new();
    desk.place(&chain(3, 200.0));
    desk.write("asks.csv", "time,node,item\n4,2,a\n12,2,a\n13,1,a\n25,2,a\n");
    for network in [
        "network.link=wifi",
        "network.link=ideal",
        "search.method=routed",
        "search.method=routed --set network.routing=oracle",
    ] {
        let result = desk.json(&format!(
            "run demo --scheme none --set mobility.file=places.ns2 --set workload.file=asks.csv \
             --set content.origins=[0] --set warmup=0 --set duration=30 --set workload.timeout=4 \
             --set churn.failures=[[1,10]] --set churn.arrivals=[[1,20]] --set {network}"
        ));
        let outcomes = ["requests", "origin_hits", "failed"].map(|name| metric(&result, name));
        assert_eq!(outcomes, [3.0, 2.0, 1.0], "{network}");
    }
}

#[test]
fn a_node_comes_back_where_its_movement_has_got_to() {
    let neighbours = |churn: &str| {
        let result =
            json(&format!("run {SMALL} --set mobility.max_speed=20 --set warmup=10 {churn}"));
        metric(&result, "mean_neighbours")
    };
    let away = "--set churn.failures=[[0,1],[5,2],[9,0]]";
    assert_eq!(
        neighbours(&format!("{away} --set churn.arrivals=[[0,9],[5,8],[9,7]]")),
        neighbours("")
    );
    assert_ne!(neighbours(away), neighbours(""));
}

#[test]
fn random_failures_are_the_same_for_every_scheme_and_channel() {
    let run = |more: &str| {
        json(&format!("run {SMALL} --set churn.mean_up=6 --set churn.mean_down=6 {more}"))
    };
    let (first, stock, other) = (run(""), run("--set network.channel=stock"), run("--scheme none"));
    assert!((7.0..14.0).contains(&metric(&first, "mean_nodes")), "about half of the 20");
    assert_eq!(first["digest"], stock["digest"]);
    assert_eq!(first["workload_digest"], other["workload_digest"]);
    assert_ne!(metric(&first, "mean_nodes"), metric(&run("--run 2"), "mean_nodes"));
}
