//! The recurrence as printed, kept as the reference for tests and benchmarks.

use super::{Problem, STEPS};

impl Problem {
    /// Eq. 8 over every class and share, in m²/δ*² steps. Infinite if there is no plan.
    pub fn literal_cost(&self) -> f64 {
        let (items, steps) = (self.items(), STEPS as usize);
        // phi[j][d] is Φ(j, d·δ*).
        let mut phi = vec![vec![f64::INFINITY; steps + 1]; items + 1];
        phi[0].fill(0.0);
        for end in 1..=items {
            let (solved, rest) = phi.split_at_mut(end);
            for (start, before) in solved.iter().enumerate() {
                for share in 1..=steps {
                    let cells_per_side = self.cells_per_side(end - start, share as u32);
                    if cells_per_side == 0 {
                        continue;
                    }
                    let last_layer = self.layer_cost(start..end, cells_per_side);
                    for (best, earlier) in rest[0][share..].iter_mut().zip(before) {
                        *best = best.min(earlier + last_layer);
                    }
                }
            }
        }
        phi[items][steps]
    }
}
