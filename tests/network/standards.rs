//! 802.11a, g and p beside b.

use crate::support::{Desk, chain, json, metric};

const FETCH: &str = "run demo --scheme none --set mobility.file=places.ns2 --set content.origins=[0] \
    --set workload.nodes=[1] --set workload.interval=1 --set duration=20 --set warmup=0";

#[test]
fn the_range_is_true_at_the_lowest_and_the_highest_rate() {
    let desk = Desk::new();
    for (standard, rates) in [("a", [6, 54]), ("g", [6, 54]), ("p", [3, 27])] {
        for (propagation, rate) in
            ["disc", "two-ray"].into_iter().flat_map(|p| rates.map(|r| (p, r)))
        {
            for (share, success) in [(0.9999, 1.0), (1.0001, 0.0)] {
                desk.place(&chain(2, 300.0 * share));
                let keys = format!(
                    "--set network.standard=802.11{standard} --set network.data_rate={rate}e6 \
                     --set network.range=300 --set network.propagation={propagation}"
                );
                let result = desk.json(&format!("{FETCH} {keys}"));
                assert_eq!(metric(&result, "success_ratio"), success, "{keys} {share}");
            }
        }
    }
}

#[test]
fn a_broadcast_takes_the_air_time_of_its_standard() {
    let desk = Desk::new();
    desk.place(&chain(2, 100.0));
    // Microseconds of preamble, header and signal extension; of a symbol; and its bits at 6 Mb/s.
    // ns-3 counts 802.11p's symbols of 8 µs in halves.
    for (standard, fixed, symbol, bits) in
        [("a", 20.0, 4.0, 24.0), ("g", 26.0, 4.0, 24.0), ("p", 40.0, 4.0, 24.0)]
    {
        let result = desk.json(&format!("{FETCH} --set network.standard=802.11{standard}"));
        let each = |name| metric(&result, name) / metric(&result, "query_messages");
        // 36 bytes of framing, and 22 bits of service field and tail.
        let symbols = ((8.0 * (each("query_bytes") + 36.0) + 22.0) / bits).ceil();
        let found = 1e6 * each("query_air_time");
        assert!((found - (fixed + symbol * symbols)).abs() < 1e-6, "{standard}: {found}");
    }
}

#[test]
fn a_standard_brings_its_rates_unless_they_were_chosen() {
    let desk = Desk::new();
    desk.write("p.toml", "[network]\ndata_rate = 12e6\nstandard = '802.11p'");
    desk.write("ideal.toml", "[network]\ndata_rate = 11e6\nstandard = '802.11a'\nlink = 'ideal'");
    for (scenario, expected) in [
        ("demo --set network.standard=802.11g", [54e6, 6e6]),
        ("demo --set network.data_rate=9e6 --set network.standard=802.11a", [9e6, 6e6]),
        ("p.toml", [12e6, 6e6]),
        ("ideal.toml", [11e6, 6e6]),
        ("demo --set network.standard=802.11p --set network.standard=802.11b", [11e6, 2e6]),
    ] {
        let result = desk.json(&format!("run {scenario} --set duration=0.1"));
        let rates =
            ["data_rate", "broadcast_rate"].map(|it| result["scenario"]["network"][it].as_f64());
        assert_eq!(rates, expected.map(Some), "{scenario}");
    }
    let refused =
        desk.attempt("run demo --set network.data_rate=11e6 --set network.standard=802.11p");
    assert!(String::from_utf8_lossy(&refused.stderr).contains("802.11p's: 3e6, 4.5e6,"));
}

#[test]
fn results_name_the_standard() {
    let run = "run demo --set network.standard=802.11p --set duration=0.1";
    assert!(Desk::new().text(run).0.contains("over 802.11p"));
    assert_eq!(json(run)["scenario"]["network"]["standard"], "802.11p");
}

#[test]
fn a_study_of_several_runs_names_only_its_own_standard() {
    let desk = Desk::new();
    desk.write(
        "p.toml",
        "base = 'demo'\nduration = 0.1\nworkload.timeout = 0.1\nnetwork.standard = '802.11p'",
    );
    desk.write("study.toml", "base = 'p.toml'\nruns = 2\n[vary]\nscheme = ['none']");
    let (text, notes) = desk.text("sweep study.toml --out study --jobs 1");
    assert!(format!("{notes}{text}").contains("2 runs over 802.11p, with"), "{notes}{text}");
}
