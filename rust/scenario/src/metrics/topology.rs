//! The graph of who is in range of whom.

use manet_cache_core::Point;
use rustc_hash::FxHashMap;

pub(super) struct Topology {
    /// Ordered pairs of nodes in range.
    pub(super) links: u64,
    /// Ordered pairs of nodes joined by some path.
    pub(super) connected_pairs: u64,
}

/// Walks each component, finding neighbours through buckets one range wide.
pub(super) fn measure(places: &[Point], range: f64) -> Topology {
    let bucket =
        |place: Point| ((place.x / range).floor() as i64, (place.y / range).floor() as i64);
    let mut buckets = FxHashMap::<_, Vec<usize>>::default();
    for (node, &place) in places.iter().enumerate() {
        buckets.entry(bucket(place)).or_default().push(node);
    }
    let mut topology = Topology { links: 0, connected_pairs: 0 };
    let mut reached = vec![false; places.len()];
    for first in 0..places.len() {
        if std::mem::replace(&mut reached[first], true) {
            continue;
        }
        let (mut size, mut frontier) = (0, vec![first]);
        while let Some(node) = frontier.pop() {
            size += 1;
            let (x, y) = bucket(places[node]);
            let around = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y)));
            for &other in around.filter_map(|key| buckets.get(&key)).flatten() {
                if other != node && places[node].distance(places[other]) <= range {
                    topology.links += 1;
                    if !std::mem::replace(&mut reached[other], true) {
                        frontier.push(other);
                    }
                }
            }
        }
        topology.connected_pairs += size * (size - 1);
    }
    topology
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::seeded(200))]

        #[test]
        fn agrees_with_the_transitive_closure(
            places in prop::collection::vec((-300.0..300.0, -300.0..300.0), 0..25),
        ) {
            let places: Vec<Point> = places.into_iter().map(|(x, y)| Point { x, y }).collect();
            let n = places.len();
            let pairs = || (0..n * n).map(|pair| (pair / n, pair % n));
            let mut joined: Vec<bool> =
                pairs().map(|(a, b)| places[a].distance(places[b]) <= 120.0).collect();
            let count = |joined: &[bool]| (joined.iter().filter(|&&j| j).count() - n) as u64;
            let topology = measure(&places, 120.0);
            prop_assert_eq!(topology.links, count(&joined));
            for via in 0..n {
                for (a, b) in pairs() {
                    joined[a * n + b] |= joined[a * n + via] && joined[via * n + b];
                }
            }
            prop_assert_eq!(topology.connected_pairs, count(&joined));
        }
    }
}
