//! Every node's least weight to the copies of an item, for many items on one graph.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::{Links, NodeId};

/// Keeps what is remembered within 64 MB.
const MAX_REMEMBERED: usize = 8_000_000;

/// Each hop weighs what its sender does. Where there is no path, the weight is infinite.
pub(super) struct Distances<'a> {
    links: &'a Links,
    weights: &'a [f64],
    /// By target; empty until it is needed. Items share their origins and their caches.
    to_node: Vec<Vec<f64>>,
    room: usize,
}

impl<'a> Distances<'a> {
    pub(super) fn new(links: &'a Links, weights: &'a [f64]) -> Self {
        Self { links, weights, to_node: vec![Vec::new(); links.len()], room: MAX_REMEMBERED }
    }

    /// Lowers each node's entry to its weight towards the nearest of the targets, where that is
    /// less. The entries must be infinite, or come from this.
    pub(super) fn lower(&mut self, nearest: &mut [f64], targets: &[NodeId], remember: bool) {
        let mut unknown = Vec::new();
        for &target in targets {
            if remember && self.to_node[target as usize].is_empty() && self.room >= nearest.len() {
                self.room -= nearest.len();
                let mut row = vec![f64::INFINITY; nearest.len()];
                self.spread(&mut row, &[target]);
                self.to_node[target as usize] = row;
            }
            let row = &self.to_node[target as usize];
            unknown.extend(row.is_empty().then_some(target));
            for (least, &weight) in nearest.iter_mut().zip(row) {
                *least = if weight < *least { weight } else { *least };
            }
        }
        self.spread(nearest, &unknown);
    }

    /// Dijkstra's algorithm, which stops where a node has a way as good already.
    fn spread(&self, nearest: &mut [f64], targets: &[NodeId]) {
        targets.iter().for_each(|&target| nearest[target as usize] = 0.0);
        // The bits of a number that is not negative are in the same order as the number.
        let mut heap: BinaryHeap<_> = targets.iter().map(|&target| Reverse((0, target))).collect();
        while let Some(Reverse((bits, node))) = heap.pop() {
            for &other in &self.links[node as usize] {
                let weight = f64::from_bits(bits) + self.weights[other as usize];
                if weight < nearest[other as usize] {
                    nearest[other as usize] = weight;
                    heap.push(Reverse((weight.to_bits(), other)));
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::harness::seeded(200))]

        #[test]
        fn agrees_with_bellman_and_ford(
            weights in prop::collection::vec(0.0..5.0, 12),
            pairs in prop::collection::vec((0..12usize, 0..12usize), 0..25),
            batches in prop::collection::vec((prop::collection::vec(0..12u32, 0..3), any::<bool>()), 1..4),
            room in 0..60usize,
        ) {
            let mut links = vec![Vec::new(); 12];
            for (a, b) in pairs {
                links[a].push(b as NodeId);
                links[b].push(a as NodeId);
            }
            let mut distances = Distances { room, ..Distances::new(&links, &weights) };
            let (mut found, mut expected) = ([f64::INFINITY; 12], [f64::INFINITY; 12]);
            for (targets, remember) in batches {
                distances.lower(&mut found, &targets, remember);
                targets.iter().for_each(|&target| expected[target as usize] = 0.0);
                for node in (0..12).cycle().take(12 * 12) {
                    for &other in &links[node] {
                        expected[node] = expected[node].min(expected[other as usize] + weights[node]);
                    }
                }
                prop_assert_eq!(found, expected);
            }
        }
    }
}
