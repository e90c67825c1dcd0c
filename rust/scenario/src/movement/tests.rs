use manet_cache_core::{Purpose, Random, Seed};
use proptest::prelude::*;

use super::*;
use crate::seeded;

fn parse(text: &str) -> Result<Tracks, BadInput> {
    ns2::parse(text, Path::new("t.ns2"))
}

fn place(tracks: &Tracks, node: NodeId, seconds: f64) -> Option<(f64, f64)> {
    let at = Time::from_secs(seconds);
    let leg = tracks.legs(node).iter().rfind(|leg| leg.motion.since <= at)?;
    let Point { x, y } = leg.motion.at(at);
    leg.present.then_some(((x * 1e6).round() / 1e6, (y * 1e6).round() / 1e6))
}

#[test]
fn a_node_walks_stops_on_arrival_and_turns_midway() {
    let tracks = parse(
        r#"$ns_ at 30 "$node_(0) setdest 30 0 2" ;# out of order
           $ns_ at 10 "$node_(0) setdest 30 40 5"
           $god_ set-dist 0 1 2
           $ns_ at 3 "$god_ set-dist 0 1 1"
           $ns_ at 35 "$node_(0) setdest 0 30 10"
           $node_(0) set X_ 0
           $node_(0) set Y_ 0
           $node_(0) set Z_ 0"#,
    )
    .unwrap();
    let places = [5.0, 15.0, 25.0, 35.0, 36.0, 99.0].map(|t| place(&tracks, 0, t).unwrap());
    assert_eq!(
        places,
        [(0.0, 0.0), (15.0, 20.0), (30.0, 40.0), (30.0, 30.0), (20.0, 30.0), (0.0, 30.0)]
    );
    assert_eq!(tracks.bounds(), Rect::sized(30.0, 40.0));
    assert!((tracks.mean_speed(Time::from_secs(45.0)) - (50.0 + 10.0 + 30.0) / 45.0).abs() < 1e-9);
}

#[test]
fn nodes_jump_and_are_absent_while_switched_off() {
    let tracks = parse(
        r#"$node_(1) set X_ 0
           $node_(1) set Y_ 0
           $ns_ at 4 "$node_(1) setdest 500 600 1e9"
           $ns_ at 5 "$node_(1) switch ON"
           $ns_ at 7 "$node_(1) set X_ 700"
           $ns_ at 9 "$node_(1) switch OFF""#,
    )
    .unwrap();
    let places = [1.0, 6.0, 8.0, 10.0].map(|t| place(&tracks, 1, t));
    assert_eq!(places, [None, Some((500.0, 600.0)), Some((700.0, 600.0)), None]);
    assert_eq!(tracks.bounds().corner, Point { x: 500.0, y: 600.0 });
    assert!(!tracks.appears_before(0, Time::NEVER));
    assert_eq!(tracks.mean_present(Time::from_secs(10.0)), 0.4);
}

#[test]
fn what_cannot_be_used_is_refused_with_its_line() {
    for (text, expected) in [
        ("# nothing", "t.ns2: places no node"),
        ("\n$node_(0) set X_ nan", "t.ns2:2: the coordinate \"nan\""),
        ("$ns_ at -1 \"$node_(0) setdest 1 1 1\"", "t.ns2:1: the time \"-1\""),
        ("$ns_ at 1 \"$node_(0) setdest 1 1 -1\"", "t.ns2:1: the speed \"-1\""),
        ("$ns_ at 1 \"$node_(0) setdest 1 1 1\"", "t.ns2:1: node 0 has no position"),
        ("$node_(0) set X_ 1", "t.ns2:1: node 0 has no position"),
        ("$node_(99999999) set X_ 1", "with N below 50000"),
        ("0,1,2,3", "t.ns2:1: \"0,1,2,3\" is not ns-2 movement"),
    ] {
        let message = parse(text).unwrap_err().0;
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn mean_distance_agrees_with_sampling() {
    let mut random = Random::new(Seed::default(), Purpose::Requests, 0);
    for (a, b) in [(1.0, 1.0), (2000.0, 500.0), (1e8, 1.0)] {
        let mut point = || Point { x: a * random.unit(), y: b * random.unit() };
        let sampled = (0..100_000).map(|_| point().distance(point())).sum::<f64>() / 1e5;
        assert!((speed::mean_distance(a, b) / sampled - 1.0).abs() < 0.01, "{a} × {b}");
    }
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn legs_are_ordered_finite_and_end_at_rest(
        orders in prop::collection::vec(
            "[0-9](e-9|e3)? \"\\$node_\\(0\\) (setdest [0-9]{1,3} -?[0-9] [0-9](e-300|e300)?|set [XY]_ [0-9]|switch OFF)\"",
            0..12,
        ),
    ) {
        let timed: String = orders.iter().map(|order| format!("$ns_ at 1{order}\n")).collect();
        let tracks = parse(&format!("$node_(0) set X_ 1\n$node_(0) set Y_ 2\n{timed}")).unwrap();
        let legs = tracks.legs(0);
        prop_assert!(legs.is_sorted_by(|a, b| a.motion.since < b.motion.since));
        prop_assert!(legs.iter().all(|leg| leg.motion.speed().is_finite()));
        prop_assert_eq!(legs.last().unwrap().motion.speed(), 0.0);
        prop_assert!(tracks.bounds().width <= 999.0);
    }
}
