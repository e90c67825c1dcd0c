use proptest::prelude::*;

use super::*;
use crate::harness::{seeded, zipf};

/// First item, last item, steps and cells per side, with items counted from 1.
fn rows(plan: &Plan) -> Vec<(u32, u32, u32, u32)> {
    let row = |l: &Layer| (l.items.start + 1, l.items.end, l.steps, l.cells_per_side);
    plan.layers.iter().map(row).collect()
}

#[test]
fn known_optima() {
    let cases = [
        (
            (1000, 0.8, 300 * 30, 2500.0, 10.0),
            386.4251,
            vec![(1, 11, 10, 9), (12, 101, 25, 5), (102, 551, 45, 3), (552, 1000, 20, 2)],
        ),
        ((1000, 0.0, 300 * 30, 2500.0, 10.0), 444.5, vec![(1, 1000, 100, 3)]),
        (
            (1000, 0.8, 300 * 5, 2500.0, 10.0),
            892.8970,
            vec![(1, 12, 13, 4), (13, 117, 28, 2), (118, 1000, 59, 1)],
        ),
        (
            (100, 1.0, 50 * 10, 1000.0, 5.0),
            202.0634,
            vec![(1, 3, 15, 5), (4, 10, 13, 3), (11, 100, 72, 2)],
        ),
    ];
    for ((items, alpha, slots, side, penalty), cost, layers) in cases {
        let plan = Problem::new(&zipf(items, alpha), slots, side, penalty).solve().unwrap();
        assert!((plan.cost - cost).abs() < 5e-5, "{} against {cost}", plan.cost);
        assert_eq!(rows(&plan), layers);
    }
}

#[test]
fn one_slot_per_item_is_the_least_that_is_feasible() {
    assert_eq!(Problem::new(&zipf(50, 0.8), 49, 100.0, 1.0).solve(), None);
    let plan = Problem::new(&zipf(50, 0.8), 50, 100.0, 1.0).solve().unwrap();
    assert_eq!(rows(&plan), [(1, 50, 100, 1)]);
}

/// Eqs. 4 and 5 in floating point, sharing nothing with the planner.
fn class_cost(class: &[f64], slots: u64, steps: u32, side: f64, penalty: f64) -> f64 {
    let per_item = slots as f64 * f64::from(steps) / (100.0 * class.len() as f64);
    let k = (per_item.sqrt() + 1e-9).floor();
    if k == 0.0 { f64::INFINITY } else { 0.5214 * side / k * class.iter().sum::<f64>() + penalty }
}

/// Tries every split of the items and of the storage.
fn brute_force(popularity: &[f64], slots: u64, steps: u32, side: f64, penalty: f64) -> f64 {
    let mut best = class_cost(popularity, slots, steps, side, penalty);
    for split in 1..popularity.len() {
        let (class, rest) = popularity.split_at(split);
        for share in 1..steps {
            let first = class_cost(class, slots, share, side, penalty);
            if first < best {
                best = best.min(first + brute_force(rest, slots, steps - share, side, penalty));
            }
        }
    }
    best
}

/// Any decreasing list, with ties and zeros.
fn popularity(most: usize) -> impl Strategy<Value = Vec<f64>> {
    prop::collection::vec(0u32..12, 1..=most).prop_map(|mut weights| {
        weights.sort_by(|a, b| b.cmp(a));
        weights[0] += 1;
        let total: u32 = weights.iter().map(|w| w.pow(3)).sum();
        weights.iter().map(|w| f64::from(w.pow(3)) / f64::from(total)).collect()
    })
}

fn penalty() -> impl Strategy<Value = f64> {
    prop_oneof![Just(0.0), 0.0..3.0, 0.0..60.0]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn equals_brute_force(popularity in popularity(4), slots in 4u64..600, penalty in penalty()) {
        let plan = Problem::new(&popularity, slots, 1000.0, penalty).solve().unwrap();
        let best = brute_force(&popularity, slots, 100, 1000.0, penalty);
        prop_assert!((plan.cost - best).abs() < 1e-7, "{} against {best}", plan.cost);
    }

    #[test]
    fn equals_the_literal_recurrence_with_a_plan_that_costs_as_much(
        popularity in popularity(40),
        slots in 40u64..5000,
        penalty in penalty(),
    ) {
        let problem = Problem::new(&popularity, slots, 1000.0, penalty);
        let plan = problem.solve().unwrap();
        prop_assert!((plan.cost - problem.literal_cost()).abs() < 1e-7);

        let (mut next, mut steps, mut cost) = (0, 0, 0.0);
        for layer in &plan.layers {
            prop_assert_eq!(layer.items.start, next);
            let class = &popularity[next as usize..layer.items.end as usize];
            cost += class_cost(class, slots, layer.steps, 1000.0, penalty);
            next = layer.items.end;
            steps += layer.steps;
        }
        prop_assert_eq!((next as usize, steps), (popularity.len(), 100));
        prop_assert!((plan.cost - cost).abs() < 1e-7);
    }
}
