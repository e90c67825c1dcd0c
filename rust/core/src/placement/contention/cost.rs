//! Eq. 2: what a placement costs, whatever scheme made it.

use super::REQUEST_BYTES;
use super::meter::Meter;
use super::weights::toward;
use crate::{Catalogue, NodeId, WholeNetwork};

/// Eq. 2's three terms, and the answers that it leaves out. Weights are milliseconds.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Cost {
    pub(super) updates: f64,
    pub(super) queries: f64,
    pub(super) delay: f64,
    pub(super) answers: f64,
}

impl Cost {
    /// Adds the network's present cost. Only nodes with a path to an item's origin count for it,
    /// so that every scheme is charged for the same nodes.
    pub(super) fn add(
        &mut self,
        network: &dyn WholeNetwork,
        catalogue: &Catalogue,
        meters: &[Meter],
    ) {
        let links = network.links();
        let weights: Vec<f64> = meters.iter().map(|meter| 1e3 * meter.delay()).collect();
        for item in 0..catalogue.items() {
            let (size, holders) = (f64::from(catalogue.size(item)), network.holders(item));
            let to_origin = toward(&links, &weights, &[catalogue.origin(item)]);
            let to_copy = toward(&links, &weights, holders);
            for way in holders.iter().filter_map(|&holder| to_origin[holder as usize]) {
                self.updates += way.weight * size * network.update_rate(item);
            }
            for (node, (origin, copy)) in (0 as NodeId..).zip(to_origin.iter().zip(to_copy)) {
                let weight = origin.and(copy).map_or(0.0, |way| way.weight);
                let rate = network.request_rate(node) * catalogue.popularity[item as usize];
                self.queries += weight * REQUEST_BYTES * rate;
                self.delay += weight * rate;
                self.answers += weight * size * rate;
            }
        }
    }
}

#[test]
fn a_line_costs_what_eq_2_gives_by_hand() {
    use super::test_support::sample;
    use crate::harness::{Harness, line, settings};

    // 0 - 1 - 2 - 3, whose hops weigh 1, 2, 3 and 4 ms. Node 2 has a copy, and node 4 is cut off.
    let places = [line(4), vec![(900.0, 0.0)]].concat();
    let mut net = Harness::new("scheme=requester", &places, 1);
    net.fetch(2, 0);
    net.truth.update_rate = 0.5;
    let meters = [1.0, 2.0, 3.0, 4.0, 5.0].map(|weight| {
        let mut meter = Meter::new(&settings(""));
        meter.add(&sample(weight));
        meter
    });
    let mut cost = Cost::default();
    cost.add(&net.truth, &net.world.deployment.catalogue, &meters);
    let found = [cost.updates, cost.queries, cost.delay, cost.answers];
    let expected = [(3.0 + 2.0) * 1000.0 * 0.5, (2.0 + 4.0) * 27.0, 2.0 + 4.0, 6.0 * 1000.0];
    assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{cost:?}");
}
