//! A lower bound on the cost of finishing a plan, by Lagrangian relaxation.
//!
//! Instead of being limited, storage is bought at a price per slot. That problem has one
//! dimension, and its optimum, less the worth of the storage left, bounds the real one at any price.

use super::{Problem, STEPS};

pub(super) struct Bound {
    /// The priced optimum for the items from each index on.
    priced: Vec<f64>,
    step_worth: f64,
}

impl Bound {
    /// Takes about the price that gives the highest bound for the whole problem.
    pub(super) fn tightest(problem: &Problem) -> Self {
        let whole = |price: f64| Self::at_price(problem, price).remaining(0, STEPS);
        // The bound is concave in the price: search by thirds around a good guess.
        let guess = clearing_price(problem).ln();
        let (mut low, mut high) = (guess - 1.5, guess + 1.5);
        for _ in 0..8 {
            let third = (high - low) / 3.0;
            if whole((low + third).exp()) < whole((high - third).exp()) {
                low += third;
            } else {
                high -= third;
            }
        }
        Self::at_price(problem, ((low + high) / 2.0).exp())
    }

    /// No plan for the items from `start` on, within `steps` of storage, costs less.
    pub(super) fn remaining(&self, start: usize, steps: u32) -> f64 {
        self.priced[start] - self.step_worth * f64::from(steps)
    }

    fn at_price(problem: &Problem, price: f64) -> Self {
        let items = problem.items();
        let cumulative = &problem.cumulative;
        // No class gains from a finer grid than the most popular item would choose alone.
        let finest = (problem.reach * cumulative[1] / (2.0 * price)).cbrt() as u32 + 2;
        let grids: Vec<(f64, f64)> = (1..=finest.min(problem.cells_per_side(1, STEPS)))
            .map(|k| (problem.reach / f64::from(k), price * f64::from(k).powi(2)))
            .collect();
        let mut priced = vec![0.0; items + 1];
        // For each grid, the best end for a class on it, among the indices passed so far.
        let mut best_end = vec![f64::INFINITY; grids.len()];
        for start in (0..items).rev() {
            let end = start + 1;
            let mut best = f64::INFINITY;
            for (&(distance, rent), tail) in grids.iter().zip(&mut best_end) {
                *tail = tail.min(distance * cumulative[end] + rent * end as f64 + priced[end]);
                best = best.min(*tail - distance * cumulative[start] - rent * start as f64);
            }
            priced[start] = best + problem.penalty;
        }
        Self { priced, step_worth: price * problem.slots as f64 / f64::from(STEPS) }
    }
}

/// The price at which items, each choosing its own grid, would just fill the storage.
fn clearing_price(problem: &Problem) -> f64 {
    let popularity: Vec<f64> = problem.cumulative.windows(2).map(|p| p[1] - p[0]).collect();
    let demand = |price: f64| {
        let mut slots = popularity.len() as u64;
        for k in 2..=u64::from(problem.cells_per_side(1, STEPS)) {
            let (added, saving) = (2 * k - 1, problem.reach / (k * (k - 1)) as f64);
            match popularity.partition_point(|p| p * saving > price * added as f64) {
                0 => break,
                buyers => slots += added * buyers as u64,
            }
        }
        slots
    };
    let (mut low, mut high) = (problem.reach * 1e-15, problem.reach);
    for _ in 0..30 {
        let middle = (low * high).sqrt();
        if demand(middle) > problem.slots {
            low = middle;
        } else {
            high = middle;
        }
    }
    high
}
