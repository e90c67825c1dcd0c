//! Fixed nodes beside a trace.

use manet_cache_core::{Point, Seed, Time};

use super::*;
use crate::workload::WorkloadEvent;

const ROAD: &str = "time,node,x,y\n10,0,0,0\n110,0,1000,0\n111,0,,\n0,1,0,50\n240,1,500,50";

#[test]
fn fixed_nodes_come_first_and_are_always_present() {
    let keys = "mobility.fixed=[[500,-100],[500,-300]] content.origins=fixed workload.nodes=mobile";
    let run = experiment_of_text("mobility", ROAD, keys).unwrap();
    let place = |node, seconds| {
        let (leg, _) = run.leg_at(node, Time::from_secs(seconds));
        leg.present.then(|| leg.motion.at(Time::from_secs(seconds)))
    };
    let unit = Some(Point { x: 500.0, y: -100.0 });
    assert_eq!([place(0, 0.0), place(0, 9999.0)], [unit, unit]);
    assert_eq!([place(2, 0.0), place(2, 20.0)], [None, Some(Point { x: 100.0, y: 0.0 })]);
    let keys = ["network.nodes", "network.height", "content.origins"];
    assert_eq!(keys.map(|key| run.resolved().get(key).unwrap()), ["4", "350", "[0, 1]"]);
    assert_eq!(
        [0, 1, 2, 3].map(|node| run.config().makes_requests(node)),
        [false, false, true, true]
    );
    assert_eq!(run.warnings(), [""; 0]);
}

#[test]
fn requests_keep_the_movement_s_numbers() {
    let files = folder(&[("road", ROAD), ("asked", "time,node,item\n20,1,a")]);
    let mut scenario = demo("scheme=requester mobility.fixed=[[0,0],[9,9]]");
    scenario.set("mobility.file", files.path().join("road").to_str().unwrap()).unwrap();
    scenario.set("workload.file", files.path().join("asked").to_str().unwrap()).unwrap();
    let run = Experiment::new(&scenario).unwrap();
    let catalogue = run.world(Seed::default()).unwrap().deployment.catalogue;
    let events = run.schedules(&catalogue, Seed::default()).into_iter().map(Vec::from_iter);
    let asked = vec![(Time::from_secs(20.0), WorkloadEvent::Request(0))];
    assert_eq!(Vec::from_iter(events), [vec![], vec![], vec![], asked]);
}

#[test]
fn misplaced_fixed_nodes_are_warned_of() {
    let warnings =
        |text, keys| experiment_of_text("mobility", text, keys).unwrap().warnings().concat();
    assert_says(
        &warnings(ROAD, "mobility.fixed=[[500,0],[500,400]]"),
        "1 of them, such as [500, 400]",
    );
    // At 60° a degree is 55,800 m of longitude, and 111,412 m of latitude.
    let degrees = "time,node,lat,lon\n0,0,59.995,10\n240,0,60.005,10.01";
    assert_says(&warnings(degrees, "mobility.fixed=[[10.005,60]]"), "set it to [[279, 557]]");
    let refusal = experiment_of_text("mobility", ROAD, "content.origins=fixed").err().unwrap();
    assert_says(&refusal.0, "set mobility.fixed");
}
