use proptest::prelude::*;

use super::algorithm::{Graph, Selection, Thresholds};
use crate::harness::{Harness, deployment, line, seeded, settings};
use crate::placement::contention::Common;
use crate::placement::contention::test_support::*;
use crate::{Event, Links, NodeId, Outcome};

const PAPER: Thresholds = Thresholds { flow: 100.0, contention: 0.04, relative: false };

fn common(changes: &str) -> Common {
    let changes = format!("search.method=routed workload.update_interval=2 {changes}");
    Common::new(&settings(&changes), &deployment(1, 1, 1500))
}

fn graph(edges: &[(NodeId, NodeId)], weights: &[f64]) -> Graph {
    let mut links: Links = vec![Vec::new(); weights.len()];
    for &(a, b) in edges {
        links[a as usize].push(b);
        links[b as usize].push(a);
    }
    Graph::new(links, weights.to_vec())
}

// N1 - N2 - N3, with N4 to N8 behind N3. Index 0 is unused.
const FIG_2: [(NodeId, NodeId); 7] = [(1, 2), (2, 3), (3, 4), (3, 5), (4, 6), (4, 7), (5, 8)];
const WEIGHTS: [f64; 9] = [0.0, 1.0, 2.0, 4.0, 1.5, 2.5, 3.5, 0.5, 0.7];
const RATES: [f64; 9] = [0.0, 0.0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8];

#[test]
fn the_hedging_flow_of_fig_2_is_eqs_7_to_9() {
    let graph = graph(&FIG_2, &WEIGHTS);
    let (w_3_1, w_1_3) = (4.0 + 2.0, 1.0 + 2.0);
    for (changes, own) in [("", 0.0), ("dcca.own_flow=true", 0.3)] {
        let common = common(changes);
        let selection = Selection::new(&graph, &common, (1, 1500), RATES.map(|f| (f, 0.0)).into());
        let access = (own + 0.4 + 0.5 + 0.6 + 0.7 + 0.8) * (27.0 + 1500.0) * w_3_1;
        let update = 0.5 * 1500.0 * w_1_3;
        assert!((selection.hedging_flow(3) - (access - update)).abs() < 1e-6);
    }
}

#[test]
fn a_new_cache_scales_the_coefficients_by_eq_11() {
    let (graph, common) = (graph(&FIG_2, &WEIGHTS), common(""));
    let mut selection = Selection::new(&graph, &common, (1, 1500), RATES.map(|f| (f, 0.07)).into());
    selection.open(4);
    // N4 takes 0.4 + 0.6 + 0.7, and N3's 0.3, off the 3.5 that passed N2. N4 is one hop from N3.
    assert!((selection.coefficients[2] - 0.07 * 0.2 / 3.5).abs() < 1e-12);
    assert!((selection.coefficients[4] - 0.07 * 3.3 / 1.7).abs() < 1e-12);
    assert!((selection.coefficients[8] - 0.07).abs() < 1e-12);
}

#[test]
fn hops_that_weigh_the_coefficient_are_renewed_with_it() {
    let (graph, common) = (graph(&[(0, 1), (1, 2), (2, 3)], &[1.0; 4]), common(""));
    let reported = vec![(0.0, 0.006), (1.0, 0.006), (2.0, 0.005), (3.0, 0.003)];
    let mut selection = Selection::new(&graph, &common, (0, 1500), reported);
    selection.weigh_by_coefficient();
    assert!((selection.hedging_flow(2) - (3.0 * 11.0 * 1527.0 - 750.0 * 12.0)).abs() < 1e-6);
    // Nodes 2 and 3 now use the cache at 3, so nodes 0 and 1 carry a sixth of what they did.
    selection.open(3);
    assert!((selection.hedging_flow(1) + 750.0 * 1.0).abs() < 1e-6);
}

#[test]
fn it_ends_when_no_candidate_passes_theta_2() {
    let (graph, common) = (graph(&FIG_2, &WEIGHTS), common(""));
    let mut selection = Selection::new(&graph, &common, (1, 1500), RATES.map(|f| (f, 0.05)).into());
    assert!(selection.hedging_flow(3) > PAPER.flow, "there are candidates");
    selection.complete(PAPER, |_| true);
    assert_eq!(selection.caches, [1]);
    selection.complete(Thresholds { contention: 0.06, ..PAPER }, |_| true);
    assert_eq!(selection.caches[1], 3);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn it_takes_only_nodes_that_pass_both_rules_and_leaves_none(
        nodes in prop::collection::vec((any::<prop::sample::Index>(), 0.1..5.0, 0.0..1.0, 0.0..0.08), 2..15),
    ) {
        let edges: Vec<_> = (1..nodes.len()).map(|n| (nodes[n].0.index(n) as u32, n as u32)).collect();
        let (graph, common) = (graph(&edges, &Vec::from_iter(nodes.iter().map(|n| n.1))), common(""));
        let reported: Vec<_> = nodes.iter().map(|node| (node.2, node.3)).collect();
        let mut selection = Selection::new(&graph, &common, (0, 1500), reported.clone());
        selection.complete(PAPER, |_| true);
        for node in (0..nodes.len() as u32).filter(|node| !selection.caches.contains(node)) {
            let is_calm = selection.coefficients[node as usize] < PAPER.contention;
            prop_assert!(!is_calm || selection.hedging_flow(node) <= PAPER.flow);
        }
        let mut again = Selection::new(&graph, &common, (0, 1500), reported);
        for &cache in &selection.caches[1..] {
            prop_assert!(again.coefficients[cache as usize] < PAPER.contention);
            prop_assert!(again.hedging_flow(cache) > PAPER.flow);
            again.open(cache);
        }
    }
}

/// 0 - 1 - 2 - 3 - 4 - 5, where the last two ask, and only node 3 or 4 can save enough.
fn chain(changes: &str) -> Harness {
    let changes = format!("scheme=ccca search.method=routed workload.update_interval=4 {changes}");
    let mut net = Harness::new(&format!("ccca.theta1=4000 {changes}"), &line(6), 1);
    weigh(&mut net, &[1.0; 6]);
    net
}

#[test]
fn reports_lead_to_a_cache_that_is_used_and_updated() {
    let mut net = chain("");
    ask(&mut net, &[4, 5], 40);
    // HF(3) = 2 × 3 × 1027 − 3 × 250, and HF(4) = 4 × 1027 − 4 × 250.
    assert_eq!(net.cachers(0), [3]);
    assert_eq!((target(&mut net, 5), target(&mut net, 1)), (Some(3), Some(0)));
    assert_eq!((1..6).map(|node| net.counted(node, "ccca.reports")).sum::<usize>(), 5);
    net.handle(0, Event::Updated(0, 1));
    net.run(1.0);
    assert_eq!(net.versions(3), [(0, 1, 1.0)]);
    assert_eq!(net.fetch(5, 0), (Outcome::Cache, 2));
}

#[test]
fn lost_reports_assignments_copies_and_updates_are_made_good() {
    let mut net = chain("");
    lose_server_messages(&mut net, &[REPORT, ASSIGNMENT, REPLY, REQUEST], 3);
    ask(&mut net, &[4, 5], 90);
    let [cache] = net.cachers(0)[..] else { panic!("{:?}", net.cachers(0)) };
    assert_eq!(target(&mut net, 5), Some(cache));

    lose_server_messages(&mut net, &[UPDATE], 1);
    net.handle(0, Event::Updated(0, 1));
    net.run(1.0);
    assert_eq!(net.versions(cache), [(0, 0, 1.0)]);
    net.run(12.0);
    assert_eq!(net.versions(cache), [(0, 1, 1.0)]);
}

#[test]
fn clients_leave_a_dead_cache_that_a_restarted_server_knows_nothing_of() {
    let mut net = chain("");
    ask(&mut net, &[4, 5], 40);
    assert_eq!(target(&mut net, 5), Some(3));
    let place = net.crash(0);
    net.revive(0, place);
    net.handle(3, Event::Left);
    ask(&mut net, &[5], 10);
    assert_eq!(target(&mut net, 5), Some(0));
}

#[test]
fn a_node_with_no_room_is_not_chosen() {
    let mut net = chain("cache.capacity=0");
    ask(&mut net, &[4, 5], 40);
    assert!(net.frames.iter().all(|frame| server_message_in(frame) != Some(REPLY)));
    assert_eq!(net.counted(0, "ccca.assignments"), 5);
}

#[test]
fn under_ttl_a_server_keeps_its_caches_alive_and_their_copies_expire_without_it() {
    for scheme in ["ccca", "dcca", "poach poach.updates=paths"] {
        let changes = "consistency.method=ttl consistency.ttl=5 dcca.update_period=4 dcca.theta3=0";
        let mut net = chain(&format!("scheme={scheme} {changes}"));
        ask(&mut net, &[4, 5], 60);
        assert!(!net.cachers(0).is_empty(), "{scheme}");
        assert!(!net.reports.iter().any(|it| it.2 == crate::Report::Evicted(0)), "{scheme}");
        net.lose = Box::new(|frame| frame.from == 0);
        net.run(5.0);
        assert_eq!(net.cachers(0), [], "{scheme}");
    }
}

#[test]
fn reports_made_before_any_back_off_do_not_cost_the_run_its_cache() {
    let early = || {
        let mut net = chain("ccca.theta1=100 dcca.memory=2");
        // Only the server has backed off yet, so an update seems to cost more than it could save.
        net.handle(0, Event::Sampled(&sample(100.0)));
        ask(&mut net, &[4, 5], 27);
        assert_eq!(net.cachers(0), []);
        net
    };
    let mut net = early();
    weigh(&mut net, &[100.0, 10.0, 10.0, 10.0, 10.0, 10.0]);
    ask(&mut net, &[4, 5], 15);
    assert_ne!(net.cachers(0), []);

    let mut net = early();
    ask(&mut net, &[4, 5], 60);
    let sent = net.frames.len();
    net.run(30.0);
    assert!(
        net.frames[sent..].iter().all(|it| server_message_in(it) != Some(REPORT)),
        "it settles"
    );
}
