//! The files of `tests/cases`. Each is invented, in the layout of a kind of real file.

use serde_json::json;

use super::*;

const TOTALS: [&str; 4] = ["requests", "items", "nodes", "end"];

fn found(name: &str, keys: &str) -> Value {
    inspected(&case(name), keys, None)
}

/// Checks that a run takes the same number of items from the file, and gives its warnings too.
fn requests(name: &str, keys: &str) -> Value {
    let found = found(name, keys);
    let run = experiment("workload", &case(name), &format!("duration=auto warmup=0 {keys}"));
    let run = run.unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(run.resolved().get("content.items").unwrap(), found["items"].to_string());
    assert_says(&run.warnings().join("\n"), &warnings(&found));
    found
}

/// The same, for the number of nodes.
fn movement(name: &str, keys: &str) -> Value {
    let found = found(name, keys);
    let run = experiment("mobility", &case(name), keys).unwrap_or_else(|error| panic!("{error}"));
    assert_eq!(found["nodes"], run.nodes());
    assert_says(&run.warnings().join("\n"), &warnings(&found));
    found
}

#[test]
fn a_web_server_s_log() {
    let found = requests("common.log", "");
    assert_eq!(numbers(&found, TOTALS), [5.0, 2.0, 3.0, 20.0]);
    assert_eq!((&found["sizes"], warnings(&found)), (&json!([1000, 4000]), String::new()));
}

#[test]
fn movielens_split_by_colons() {
    assert_eq!(numbers(&requests("ratings.dat", ""), TOTALS), [6.0, 3.0, 3.0, 25.0]);
}

#[test]
fn movielens_with_numeric_users_as_names() {
    for keys in ["", "workload.columns=node=1,item=2,time=4"] {
        assert_eq!(numbers(&requests("users.tsv", keys), TOTALS), [5.0, 3.0, 3.0, 20.0]);
        let run = experiment("workload", &case("users.tsv"), keys).unwrap();
        assert_eq!(run.resolved().get("workload.nodes").unwrap(), "[0, 1, 2]");
    }
}

#[test]
fn spacing_replaces_times_that_span_years() {
    for keys in ["workload.spacing=1", "workload.spacing=1 workload.format=movielens"] {
        assert_eq!(numbers(&requests("long-ratings.csv", keys), TOTALS), [5.0, 3.0, 3.0, 4.0]);
    }
    let refusal = experiment("workload", &case("long-ratings.csv"), "").err().unwrap();
    assert_eq!(refusal.remedy(), ["workload.spacing=1"]);
}

#[test]
fn three_bare_columns_stay_time_node_and_item_with_a_warning() {
    let guessed = requests("time-id-size.tr", "");
    assert_eq!(numbers(&guessed, ["items", "nodes"]), [2.0, 5.0]);
    assert_says(&warnings(&guessed), "set workload.format to webcachesim");
    let named = requests("time-id-size.tr", "workload.format=webcachesim");
    assert_eq!((&named["items"], &named["sizes"]), (&json!(5), &json!([500, 900])));
    assert_eq!(warnings(&requests("time-id-size.tr", "workload.format=table")), "");
}

#[test]
fn a_header_in_a_comment() {
    let found = requests("libcachesim-comment.csv", "");
    assert_eq!(numbers(&found, ["requests", "items"]), [5.0, 3.0]);
}

#[test]
fn a_spreadsheet_s_day_numbers() {
    let days = "time=time:days,item=item";
    assert_says(&warnings(&requests("serial-dates.csv", "")), days);
    // From 10:00:00 to 10:00:20.
    let found = requests("serial-dates.csv", &format!("workload.columns={days}"));
    assert_eq!(numbers(&found, ["start", "end"]), [0.0, 20.0]);
    assert!(!warnings(&found).contains("day numbers"));
}

#[test]
fn contacts_are_refused() {
    for name in ["contacts-four-columns.txt", "one-conn.txt"] {
        let runs = ["mobility", "workload"].map(|key| experiment(key, &case(name), "").err());
        for refusal in runs.into_iter().chain([inspect(&case(name), &demo(""), None).err()]) {
            assert_says(&refusal.unwrap().0, "contacts have no positions");
        }
    }
}

#[test]
fn vehicles_leave_sumo_s_csv() {
    assert_eq!(movement("fcd-leavers.csv", "")["nodes"], 3);
    for second in (0..=60).step_by(5) {
        assert_eq!(present(&inspected(&case("fcd-leavers.csv"), "", Some(second.into()))), 1);
    }
}

#[test]
fn a_vehicle_that_stops_at_time_0_is_still_driving() {
    let mut scenario = demo("");
    let activity = case("still-driving-activity.tcl");
    scenario.set("mobility.activity_file", activity.to_str().unwrap()).unwrap();
    let at = |second| inspect(&case("still-driving-mobility.tcl"), &scenario, Some(second));
    assert_eq!([2.0, 5.0, 7.0].map(|second| present(&at(second).unwrap())), [3, 4, 3]);
}

#[test]
fn auto_ends_with_the_last_presence() {
    let run = |keys| experiment("mobility", &case("fcd-empty-tail.xml"), keys).unwrap();
    assert_eq!(run("duration=auto").resolved().get("duration").unwrap(), "101");
    assert_eq!(run("duration=auto").warnings(), [""; 0]);
    assert_says(&run("duration=500").warnings().concat(), "have left by 101.0 s");
}

/// The warning of its run is among the end-to-end tests.
#[test]
fn too_few_vehicles_for_a_plan_name_a_scheme_that_runs() {
    let refusal = experiment("mobility", &case("leavers.xml"), "scheme=lacma").err().unwrap();
    assert_eq!(refusal.remedy(), ["scheme=requester"]);
    assert!(experiment("mobility", &case("leavers.xml"), "scheme=requester").is_ok());
}

#[test]
fn gps_logs() {
    let taxis = movement("point-taxi.txt", "");
    assert_eq!(numbers(&taxis, ["nodes", "end"]), [2.0, 30.0]);
    assert_says(&warnings(&taxis), "node=1,time=2,latlon=3");
    // At 50° north, 0.004° of longitude is 287 m.
    assert_eq!(taxis["bounds"]["width"].as_f64().unwrap().round(), 287.0);
    let users = movement("uid.csv", "");
    assert_eq!((numbers(&users, ["nodes", "end"]), warnings(&users)), ([2.0, 60.0], String::new()));
}

#[test]
fn a_file_is_a_cab_and_a_folder_is_a_fleet() {
    let text = std::fs::read_to_string(case("one-cab.txt")).unwrap();
    let other = text.replace(" 10.0", " 10.1");
    let fleet = folder(&[("new_a.txt", &text), ("new_b.txt", &other), ("README", "Two cabs")]);
    for keys in ["mobility.columns=lat=1,lon=2,time=4", ""] {
        assert_eq!(numbers(&movement("one-cab.txt", keys), ["nodes", "end"]), [1.0, 240.0]);
        let found = inspected(fleet.path(), keys, None);
        assert_eq!((&found["names"], &found["end"]), (&json!(["new_a", "new_b"]), &json!(240.0)));
        assert_says(&warnings(&found), "such as \"README\"");
        assert_eq!(experiment("mobility", fleet.path(), keys).unwrap().nodes(), 2);
    }
}

#[test]
fn ngsim_is_in_feet() {
    for keys in ["", "mobility.columns=time=Global_Time,x=Local_X,y=Local_Y"] {
        assert_eq!(numbers(&movement("ngsim.csv", keys), ["nodes", "max_speed"]), [2.0, 12.192]);
    }
}

#[test]
fn the_one_s_bounds_are_no_node() {
    for keys in ["", "mobility.columns=time=1,node=2,x=3,y=4"] {
        assert_eq!(numbers(&movement("one-external.txt", keys), ["nodes", "end"]), [2.0, 20.0]);
    }
}

#[test]
fn setdest_with_a_height() {
    // The way is √(40² + 50² + 10²) m long, at 1.5 m/s.
    let found = movement("3d.ns_movements", "");
    assert_eq!(numbers(&found, ["nodes", "end"]), [1.0, 43.205]);
    assert_eq!(found["notes"], json!(["heights are not used"]));
}

#[test]
fn every_speed_is_zero() {
    assert_says(&warnings(&movement("zero-speed.tcl", "")), "nothing moves");
}
