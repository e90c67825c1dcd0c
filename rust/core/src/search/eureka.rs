//! Eureka, a reconstruction: a query spreads only towards where its item seems denser.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::presence::{self, Filter, Presence};
use crate::wire::{Data, Query};
use crate::{ItemId, NodeId, Settings, Time};

pub(super) struct Config {
    filter: Rc<Filter>,
    count_own: bool,
    shared: bool,
}

impl Config {
    pub(super) fn new(settings: &Settings) -> Result<Self, String> {
        Ok(Self {
            filter: Filter::new(settings)?,
            count_own: settings.flag("hamlet.count_own"),
            shared: settings.flag("search.share_density"),
        })
    }
}

pub(super) struct Density {
    count_own: bool,
    shared: bool,
    local: Presence,
    /// Each neighbour's last estimate, as its queries carried it, oldest first.
    heard: FxHashMap<ItemId, VecDeque<(Time, NodeId, u8)>>,
}

/// A copy h hops away is worth 1 − (h − 1) / TTL.
fn worth(host: &Host, hops: u8) -> f64 {
    (1.0 - f64::from(hops.saturating_sub(1)) / f64::from(host.world.search.ttl)).max(0.0)
}

impl Density {
    pub(super) fn new(&Config { ref filter, count_own, shared }: &Config) -> Self {
        Self { count_own, shared, local: Presence::new(filter.clone()), heard: Default::default() }
    }

    /// The mean of this node's own estimate and its neighbours', in 255ths.
    pub(super) fn estimate(&mut self, host: &Host, item: ItemId) -> u8 {
        let own = (255.0 * self.local.of(host.now, host.catalogue(), item)).round();
        let heard = self.recently_heard(host.now, item);
        let others = heard.iter().map(|&(.., estimate)| f64::from(estimate)).sum::<f64>()
            / heard.len() as f64;
        // Rounded down, or nodes that have seen nothing would keep a 1 alive among themselves.
        (if heard.is_empty() { own } else { (own + others) / 2.0 }) as u8
    }

    pub(super) fn query_heard(&mut self, now: Time, from: NodeId, query: &Query) {
        if self.shared {
            let heard = self.recently_heard(now, query.item);
            heard.retain(|&(_, neighbour, _)| neighbour != from);
            heard.push_back((now, from, query.density));
        }
    }

    pub(super) fn provided(&mut self, host: &Host, query: &Query, chunks: &ChunkSet) {
        for chunk in chunks.iter() {
            self.local.count(
                host.now,
                host.catalogue(),
                query.item,
                chunk,
                worth(host, query.hops),
            );
        }
    }

    pub(super) fn chunk_seen(&mut self, host: &Host, data: &Data, pending: Option<u8>) {
        if self.count_own || data.query.requester != host.own.id {
            let amount = presence::transit(data.hops, pending, |hops| worth(host, hops));
            self.local.count(host.now, host.catalogue(), data.item, data.chunk, amount);
        }
    }

    fn recently_heard(&mut self, now: Time, item: ItemId) -> &mut VecDeque<(Time, NodeId, u8)> {
        let (heard, since) =
            (self.heard.entry(item).or_default(), now - self.local.filter().span());
        heard.drain(..heard.partition_point(|&(at, ..)| at < since));
        heard
    }
}
