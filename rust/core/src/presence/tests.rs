use proptest::prelude::*;

use super::*;
use crate::harness::{deployment, seeded, settings};

fn filter(changes: &str) -> Rc<Filter> {
    Filter::new(&settings(changes)).unwrap()
}

fn at(step: i64) -> Time {
    Time::from_millis(1000 * step + 500)
}

fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() < 1e-12, "{value} against {expected}");
}

#[test]
fn eq_6_is_signed() {
    // log_0.9 of 0.5 is 6.58.
    assert_eq!([100.0, 50.0, 0.0].map(|time| filter("").plateau(time)), [93, 43, -7]);
    assert_eq!(filter("hamlet.step=2").plateau(100.0), 43);
}

#[test]
fn eq_5_is_flat_and_then_falls() {
    let filter = filter("");
    assert_eq!([0, 93].map(|age| filter.weight(age, 93)), [1.0, 1.0]);
    assert_close(filter.weight(95, 93), 0.81);
    assert_close(filter.weight(0, -7), 0.4782969);
}

#[test]
fn eq_9_runs_from_the_longest_time_to_the_shortest() {
    let filter = filter("hamlet.min_time=20");
    assert_eq!([0.0, 0.25, 1.0].map(|presence| filter.drop_time(presence)), [100.0, 80.0, 20.0]);
}

#[test]
fn eqs_4_7_and_8_on_a_case_worked_by_hand() {
    let catalogue = deployment(1, 1, 6000).catalogue;
    let mut presence = Presence::new(filter(""));
    // Of four chunks, one saturates at 1 and one has 0.5: a share of 0.375, with Δ = 93.
    for (chunk, amount) in [(0, 0.75), (1, 0.5), (0, 0.5)] {
        presence.count(at(0), &catalogue, 0, chunk, amount);
    }
    assert_eq!(presence.of(at(0), &catalogue, 0), 0.0, "the step has not ended");
    assert_close(presence.of(at(10), &catalogue, 0), 0.375);
    // χ is now 62.5, so this share of 0.25 has Δ = 55.
    presence.count(at(10), &catalogue, 0, 3, 1.0);
    assert_close(presence.of(at(65), &catalogue, 0), 0.625);
    assert_close(presence.of(at(67), &catalogue, 0), 0.375 + 0.25 * 0.81);
    assert_close(
        presence.of(at(120), &catalogue, 0),
        0.375 * 0.9f64.powi(27) + 0.25 * 0.9f64.powi(55),
    );
    assert_close(presence.of(at(121), &catalogue, 0), 0.25 * 0.9f64.powi(56));
}

#[test]
fn a_term_made_at_full_presence_is_falling_from_the_start() {
    let catalogue = deployment(1, 1, 1000).catalogue;
    let mut presence = Presence::new(filter("hamlet.memory=5"));
    presence.count(at(0), &catalogue, 0, 0, 1.0);
    presence.count(at(4), &catalogue, 0, 0, 1.0);
    // The first term is forgotten. The second has Δ = −7, and is two steps old.
    assert_close(presence.of(at(6), &catalogue, 0), 0.9f64.powi(9));
}

const STEPS: usize = 80;
const CHUNKS: usize = 3;

/// Eq. 8 as printed, with M_C = 20 and τ = 25, at the start of each step.
fn literal(counters: &[[f64; CHUNKS]]) -> Vec<f64> {
    let mut drop_times = vec![20.0];
    let mut at_start = Vec::new();
    for j in 0..counters.len() {
        // drop_times[k] is χ(k − 1).
        let phi = |k: usize| {
            let plateau = (drop_times[k] - 0.5f64.ln() / 0.9f64.ln()).floor();
            let age = (j - k) as f64;
            let weight = if age <= plateau { 1.0 } else { 0.9f64.powf(age - plateau) };
            (weight * counters[k].iter().map(|c| c.min(1.0)).sum::<f64>() / CHUNKS as f64).min(1.0)
        };
        let earlier: f64 = (j.saturating_sub(25)..j).map(phi).sum();
        let whole = (earlier + phi(j)).min(1.0);
        at_start.push(earlier.min(1.0));
        drop_times.push(20.0 - whole * 20.0);
    }
    at_start
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn equals_the_literal_sum(
        mut sightings in prop::collection::vec((0..STEPS, 0u32..2, 0..CHUNKS, 1u8..8), 0..50),
        asked in prop::collection::vec(prop::bool::weighted(0.2), STEPS),
    ) {
        sightings.sort_by_key(|sighting| sighting.0);
        let mut counters = [[[0.0; CHUNKS]; STEPS]; 2];
        for &(step, item, chunk, hops) in &sightings {
            counters[item as usize][step][chunk] += 1.0 / f64::from(hops);
        }
        let expected = counters.map(|counters| literal(&counters));

        let catalogue = deployment(1, 2, 4000).catalogue;
        let mut presence = Presence::new(filter("hamlet.max_time=20 hamlet.memory=25"));
        for (step, asked) in asked.into_iter().enumerate() {
            let now = at(step as i64);
            for &(_, item, chunk, hops) in sightings.iter().filter(|sighting| sighting.0 == step) {
                presence.count(now, &catalogue, item, chunk as u16, 1.0 / f64::from(hops));
            }
            for item in (0..2).filter(|_| asked) {
                let value = presence.of(now, &catalogue, item);
                prop_assert!((value - expected[item as usize][step]).abs() < 1e-9, "step {step}");
            }
        }
    }
}
