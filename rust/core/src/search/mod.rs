//! Finding an item: the requester's attempts, and the flood that carries them.

mod flood;
mod requests;

use crate::host::Host;
use crate::placement::Placement;
use crate::timers::Timer;
use crate::wire::{self, Data, Query};
use crate::{ItemId, Key, Kind, NodeId, Recipient, Settings, Time};

pub(crate) const KEYS: &[Key] = &[
    Key::new("search.method", Kind::Choice(&["flood"]), "flood", "How a query travels"),
    Key::new("search.ttl", Kind::Count(1, 255), "10", "The most hops that a flooded query travels"),
    Key::new(
        "search.first_ttl",
        Kind::Count(0, 255),
        "0",
        "Flood this many hops first, and widen if that fails; 0 for no such attempt",
    ),
    Key::new(
        "search.first_wait",
        Kind::Real(1e-3, 1e6),
        "0.25",
        "Seconds before a narrow first attempt is widened",
    ),
    Key::new("search.retries", Kind::Count(0, 1000), "2", "Repeats of an unanswered query"),
    Key::new("search.retry_interval", Kind::Real(1e-3, 1e6), "1", "Seconds between repeats"),
    Key::new(
        "search.jitter",
        Kind::Real(0.0, 10.0),
        "0.01",
        "Longest random wait, in seconds, before a node reacts to a broadcast",
    ),
];

pub(crate) struct SearchConfig {
    ttl: u8,
    first_ttl: Option<u8>,
    first_wait: Time,
    retries: u32,
    retry_interval: Time,
    pub(crate) jitter: Time,
    pub(crate) timeout: Time,
}

impl SearchConfig {
    pub(crate) fn new(settings: &Settings) -> Result<Self, String> {
        let ttl = settings.count("search.ttl") as u8;
        let first_ttl = settings.count("search.first_ttl") as u8;
        if first_ttl > ttl {
            return Err(format!(
                "search.first_ttl ({first_ttl}) is above search.ttl ({ttl}): lower it, or raise \
                 search.ttl"
            ));
        }
        Ok(Self {
            ttl,
            first_ttl: (first_ttl > 0).then_some(first_ttl),
            first_wait: settings.time("search.first_wait"),
            retries: settings.count("search.retries") as u32,
            retry_interval: settings.time("search.retry_interval"),
            jitter: settings.time("search.jitter"),
            timeout: settings.time("workload.timeout"),
        })
    }
}

#[derive(Default)]
pub(crate) struct Search {
    flood: flood::Flood,
    requests: requests::Requests,
}

impl Search {
    pub(crate) fn request(&mut self, host: &mut Host, placement: &mut dyn Placement, item: ItemId) {
        if let Some(query) = self.requests.open(host, placement, item) {
            self.flood.start(host, &query);
        }
    }

    pub(crate) fn is_duplicate(&self, bytes: &[u8]) -> bool {
        wire::query_id(bytes).is_some_and(|id| self.flood.has_seen(id))
    }

    pub(crate) fn query(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        query: Query,
    ) {
        self.flood.query(host, placement, from, query);
    }

    pub(crate) fn data(&mut self, host: &mut Host, placement: &mut dyn Placement, data: Data) {
        if data.query.requester == host.own.id {
            self.requests.data(host, placement, &data);
        } else {
            self.flood.relay(host, placement, data);
        }
    }

    pub(crate) fn timer(&mut self, host: &mut Host, placement: &mut dyn Placement, timer: Timer) {
        match timer {
            Timer::Request(number) => {
                if let Some(query) = self.requests.retry(host, placement, number) {
                    self.flood.start(host, &query);
                }
            }
            Timer::Broadcast(query) => host.send_query(Recipient::Broadcast, &query),
            Timer::Answer(query, via) => answer(host, &query, Recipient::Neighbour(via)),
            Timer::Placement(_) => {}
        }
    }

    /// Fails every open request, and forgets all trails.
    pub(crate) fn abandon(&mut self, host: &mut Host) {
        self.requests.fail_all(host);
        self.flood = flood::Flood::default();
    }
}

/// Sends the chunks that the requester lacks.
fn answer(host: &mut Host, query: &Query, to: Recipient) {
    let mut data = Data {
        query: query.id,
        item: query.item,
        chunk: 0,
        hops: 1,
        from_origin: host.is_origin(query.item),
        note: wire::Note::new(),
    };
    for chunk in (0..host.catalogue().chunks(query.item)).filter(|&c| !query.held.contains(c)) {
        data.chunk = chunk;
        host.send_data(to, &data);
    }
}

#[cfg(test)]
mod tests;
