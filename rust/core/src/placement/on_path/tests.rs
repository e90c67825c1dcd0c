use crate::Outcome;
use crate::harness::{Harness, deployment, line};

/// 0 - 1 - 2 - 3 - 4, with the origin at 0 and items of three chunks.
fn chain(changes: &str, run: u64) -> Harness {
    Harness::with(changes, &line(5), deployment(5, 1, 4000), run)
}

#[test]
fn copies_after_each_of_three_requests_from_the_far_end() {
    for method in ["routed", "flood"] {
        for (scheme, copies, hops) in [
            ("lce", [vec![1, 2, 3, 4], vec![1, 2, 3, 4], vec![1, 2, 3, 4]], [4, 0, 0]),
            ("lcd", [vec![1], vec![1, 2], vec![1, 2, 3]], [4, 3, 2]),
            ("mcd", [vec![1], vec![2], vec![3]], [4, 3, 2]),
        ] {
            let mut net = chain(&format!("scheme={scheme} search.method={method}"), 1);
            for (copies, hops) in copies.into_iter().zip(hops) {
                assert_eq!(
                    (net.fetch(4, 0).1, net.cachers(0)),
                    (hops, copies),
                    "{scheme} {method}"
                );
            }
        }
    }
}

#[test]
fn prob_cache_stores_with_the_chances_of_its_formula() {
    const RUNS: u64 = 4000;
    let mut stored = [0.0; 5];
    for run in 0..RUNS {
        let mut net = chain("scheme=prob-cache search.method=routed prob-cache.window=2", run);
        assert_eq!(net.fetch(4, 0), (Outcome::Origin, 4));
        net.cachers(0).iter().for_each(|&node| stored[node as usize] += 1.0 / RUNS as f64);
    }
    // (5 − x) / 2 × (x / 4)^4
    for (stored, chance) in
        stored.into_iter().zip([0.0, 2.0 / 256.0, 1.5 / 16.0, 81.0 / 256.0, 0.5])
    {
        let deviation = f64::sqrt(chance * (1.0 - chance) / RUNS as f64);
        assert!((stored - chance).abs() <= 4.0 * deviation, "{stored} against {chance}");
    }
}

#[test]
fn mcd_keeps_its_copy_when_it_supplies_only_a_lost_chunk() {
    let mut net = chain("scheme=mcd search.method=routed", 1);
    let mut first = true;
    net.lose =
        Box::new(move |frame| frame.from == 3 && frame.payload > 0 && std::mem::take(&mut first));
    net.fetch(4, 0);
    assert_eq!(net.cachers(0), [1]);
}
