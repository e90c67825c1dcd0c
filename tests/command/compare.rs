//! `compare` over any key, the search that each scheme gets, and `sweep --set`.

use serde_json::Value;

use crate::support::{Desk, SMALL, json};

const QUICK: &str = "--set network.link=ideal --set network.routing=oracle";

fn digest(settings: &str) -> Value {
    json(&format!("run {SMALL} {QUICK} {settings}"))["digest"].take()
}

/// The cells of the table's row that has this label.
fn row<'a>(table: &'a str, label: &str) -> Vec<&'a str> {
    let line = table.lines().find_map(|line| line.trim_start().strip_prefix(label));
    line.unwrap_or_else(|| panic!("no {label} in {table}")).split_whitespace().collect()
}

fn refusal(desk: &Desk, arguments: &str) -> String {
    let output = desk.attempt(arguments);
    assert_eq!(output.status.code(), Some(2), "{arguments}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn every_combination_of_varied_keys_is_the_single_run_of_those_values() {
    let desk = Desk::new();
    let compare = format!(
        "compare {SMALL} {QUICK} --runs 1 --schemes lce,requester --vary cache.policy=lru,FIFO,lru \
         --vary content.origins=[0,1],[2]"
    );
    let (here, stored) = (desk.json(&compare), desk.json(&format!("{compare} --out out")));
    let mut index = 0;
    for scheme in ["lce", "requester"] {
        for policy in ["lru", "fifo"] {
            for origins in ["[0,1]", "[2]"] {
                let alone = digest(&format!(
                    "--scheme {scheme} --set cache.policy={policy} --set content.origins={origins}"
                ));
                assert!([&here, &stored].iter().all(|it| it["results"][index]["digest"] == alone));
                let column = &here["schemes"][index];
                assert!(column["scheme"] == scheme && column["point"]["cache.policy"] == policy);
                let hops = &here["results"][index]["metrics"]["mean_hops"];
                assert_eq!(&column["metrics"]["mean_hops"]["mean"], hops);
                index += 1;
            }
        }
    }
    assert_eq!(here["schemes"].as_array().unwrap().len(), index);
    assert_eq!(desk.rows("out/results.csv")[2]["cache.policy"], "fifo");
}

#[test]
fn the_table_names_what_varies_and_its_heading_holds_for_every_column() {
    let (table, _) = Desk::new().text(&format!(
        "compare demo {QUICK} --set duration=10 --set scheme=lce --runs 1 --vary network.nodes=20,30"
    ));
    assert!(table.starts_with("20 or 30 nodes and "), "{table}");
    assert_eq!(row(&table, "network.nodes"), ["20", "30"]);
    assert_eq!(row(&table, "lce"), ["lce"]);
}

#[test]
fn a_scheme_that_cannot_flood_gets_its_own_search_unless_one_is_named() {
    let desk = Desk::new();
    let compare = format!("compare {SMALL} {QUICK} --runs 1 --schemes lacma,dcca,hamlet,lce");
    assert_eq!(row(&desk.text(&compare).0, "search.method"), ["flood", "routed", "flood", "flood"]);
    let own = desk.text(&format!("{compare} --set search.method=auto")).0;
    assert_eq!(row(&own, "search.method"), ["flood", "routed", "mitigated", "routed"]);
    assert!(refusal(&desk, &format!("{compare} --set search.method=flood")).contains("auto"));

    let routed = digest("--scheme dcca --set search.method=routed");
    assert_eq!(digest("--scheme dcca"), routed);
    assert_eq!(digest("--scheme dcca --set search.method=auto"), routed);
    assert_eq!(digest("--set scheme=dcca --scheme lce"), digest("--scheme lce"));

    desk.study(1, "scheme = ['lacma', 'cache-path']");
    let (summary, _) = desk.text("sweep study.toml --out out --set network.routing=oracle");
    assert!(summary.contains("cache-path used routed"), "{summary}");
}

#[test]
fn a_sweep_takes_settings_from_the_command_line() {
    let desk = Desk::new();
    desk.study(1, "scheme = ['lce']");
    desk.text("sweep study.toml --out set --set duration=12 --set cache.capacity=2");
    desk.write("edited.toml", desk.read("study.toml").replace("= 30", "= 12\ncache.capacity = 2"));
    desk.text("sweep edited.toml --out edited");
    assert_eq!(desk.read("set/results.csv"), desk.read("edited/results.csv"));
}

#[test]
fn a_muddle_of_options_or_files_is_explained() {
    let desk = Desk::new();
    desk.study(1, "scheme = ['lce']");
    desk.write("scenario.toml", "duration = 5");
    for (arguments, expected) in [
        ("compare demo --vary seed", "write KEY=A,B"),
        ("compare demo --vary seed=1,", "seed cannot be"),
        ("compare demo --vary cache.size=1,2", "Did you mean \"cache.capacity\"?"),
        ("compare demo --vary seed=1,2 --set seed=3", "both --set and --vary"),
        ("compare demo --vary scheme=lce --schemes lcd", "scheme is varied twice"),
        ("compare demo --vary warmup=1,1e6", "with warmup = 1000000: "),
        ("sweep study.toml --out out --set scheme=lcd", "the study varies scheme"),
        ("run study.toml", "manet-cache sweep"),
        ("compare study.toml", "manet-cache sweep"),
        ("sweep scenario.toml --out out", "manet-cache run"),
        ("sweep demo --out out", "is a preset"),
    ] {
        let message = refusal(&desk, arguments);
        assert!(message.contains(expected), "{arguments}: {message}");
    }
}

#[test]
fn an_empty_scenario_file_draws_a_warning_wherever_it_is_used() {
    let desk = Desk::new();
    desk.write("empty.toml", "# only a comment\n[cache]\n");
    desk.write("based.toml", "base = 'empty.toml'");
    desk.write("study.toml", "base = 'empty.toml'\nruns = 1");
    for command in ["run empty.toml", "show based.toml", "sweep study.toml --out out"] {
        let (_, said) = desk.text(&format!("{command} {QUICK} --set duration=5"));
        assert_eq!(said.matches("empty.toml sets no key").count(), 1, "{command}: {said}");
    }
}
