//! CCCA and DCCA: placement by hedging flow, over hops weighted by their sender's contention delay.
//!
//! Weights are milliseconds, sizes bytes, and rates per second.

pub(super) mod ccca;
pub(crate) mod cost;
pub(super) mod dcca;
pub(super) mod letters;
mod publisher;
mod sensor;
mod weights;

use crate::timers::Timer;
use crate::{Deployment, ItemId, Meter, Settings, Time, WholeNetwork, search};

const SOURCE: &str =
    "Fan, Cao and Wu, Contention-aware data caching in wireless multihop ad hoc networks";

/// s_R: a routed query.
pub(super) const REQUEST_BYTES: f64 = 27.0;

/// T_u when the workload has no updates: the server still shows its caches that it is there.
const QUIET_PERIOD: f64 = 30.0;
/// The least time between a cache's renewals.
const SHORTEST_LEASE: Time = Time::from_millis(30_000);

/// For the schemes whose server updates its caches itself.
pub(super) fn check_other_axes(settings: &Settings) -> Result<(), String> {
    let scheme = settings.word("scheme");
    match (search::is_routed(settings), settings.word("consistency.method")) {
        (true, "none") => Ok(()),
        (true, _) => {
            Err(format!("{scheme} updates its own caches: set consistency.method to none"))
        }
        (false, _) => {
            Err(format!("{scheme} sends queries and updates by route: set search.method to routed"))
        }
    }
}

/// Copies outside the origins.
pub(super) fn count_caches(network: &dyn WholeNetwork, items: u32) -> f64 {
    (0..items).map(|item| network.holders(item).len() - 1).sum::<usize>() as f64
}

/// What both algorithms are configured with.
#[derive(Clone, Copy)]
struct Common {
    items: u32,
    /// T_top.
    topology_interval: Time,
    /// T_con.
    contention_interval: Time,
    /// T_u, for each item.
    update_period: Time,
    /// f_u.
    update_rate: f64,
    own_flow: bool,
    memory: f64,
    meter: Meter,
}

impl Common {
    fn new(settings: &Settings, deployment: &Deployment) -> Result<Self, String> {
        check_other_axes(settings)?;
        let items = deployment.catalogue.items();
        let period = match settings.is_auto("dcca.update_period") {
            true => settings.real("workload.update_interval") * f64::from(items),
            false => settings.real("dcca.update_period"),
        };
        let (period, update_rate) =
            if period > 0.0 { (period, period.recip()) } else { (QUIET_PERIOD, 0.0) };
        Ok(Self {
            items,
            topology_interval: settings.time("dcca.topology_interval"),
            contention_interval: settings.time("dcca.contention_interval"),
            update_period: Time::from_secs(period.clamp(1e-3, 1e8)),
            update_rate,
            own_flow: settings.flag("dcca.own_flow"),
            memory: settings.real("dcca.memory"),
            meter: Meter::new(settings),
        })
    }

    /// Eq. 6, from Σ f_a × the weight saved, and w(s, i).
    fn hedging_flow(&self, size: u32, saved: f64, from_server: f64) -> f64 {
        let size = f64::from(size);
        saved * (REQUEST_BYTES + size) - self.update_rate * size * from_server
    }

    /// How long a cache waits for the server: 2 T_u.
    fn patience(&self) -> Time {
        self.update_period + self.update_period
    }

    /// How often a cache tells the server that it is still there.
    fn lease(&self) -> Time {
        self.patience().max(SHORTEST_LEASE)
    }
}

/// Eq. 10. With the delay in seconds it is a share of the node's time, so it needs no scaling.
fn contention_coefficient(weight: f64, flows: f64) -> f64 {
    weight / 1e3 * flows
}

/// What a timer is for.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Alarm {
    Topology,
    Contention,
    /// The server has sent its caches nothing for T_u.
    Quiet,
    /// A cache has had nothing for 2 T_u.
    Silence,
    Plan,
    Acks,
    /// T_cb.
    Canvass,
}

impl Alarm {
    const ALL: [Self; 7] = [
        Self::Topology,
        Self::Contention,
        Self::Quiet,
        Self::Silence,
        Self::Plan,
        Self::Acks,
        Self::Canvass,
    ];

    fn about(self, item: ItemId) -> Timer {
        Timer::Placement(item << 3 | self as u32)
    }

    fn timer(self) -> Timer {
        self.about(0)
    }

    fn read(token: u32) -> (Self, ItemId) {
        (Self::ALL[token as usize & 7], token >> 3)
    }
}

#[cfg(test)]
mod test_support;
