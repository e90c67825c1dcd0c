//! Finding an item: the requester's attempts, and the flood or the route that carries them.

mod eureka;
mod flood;
mod requests;
mod routed;
mod trails;

use self::flood::{Flood, Sighting};
use self::routed::Routed;
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::placement::Placement;
use crate::timers::Timer;
use crate::wire::{self, Data, Message, Provider, Query};
use crate::{ItemId, Key, Kind, NodeId, Outcome, Recipient, Report, Settings, Time, Traffic};

pub(crate) const KEYS: &[Key] = &[
    Key::new(
        "search.method",
        Kind::Choice(&["flood", "mitigated", "eureka", "routed"]),
        "flood",
        "A query is flooded; or after a lag, less what was answered; or so, and only towards denser copies; or routed to the origin",
    ),
    Key::new(
        "search.adjacent",
        Kind::Flag,
        "auto",
        "routed: each node on the way asks its neighbours first; auto takes the scheme's choice",
    ),
    Key::new(
        "search.offer_wait",
        Kind::Real(0.0, 100.0),
        "0.005",
        "adjacent: seconds beyond the jitter that a node waits for its neighbours' offers",
    ),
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
    Key::new(
        "search.lag",
        Kind::Real(0.0, 10.0),
        "0.05",
        "mitigated and eureka: seconds that a node listens for answers before it rebroadcasts",
    ),
    Key::new(
        "search.share_density",
        Kind::Flag,
        "true",
        "eureka: a node averages its estimate with those in its neighbours' queries",
    ),
    Key::new(
        "search.pad_queries",
        Kind::Flag,
        "false",
        "Pad a flooded query to 20 bytes and one for each chunk asked, as in Hamlet's paper",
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

enum Method {
    Flood,
    Mitigated,
    Eureka(eureka::Config),
    Routed,
}

pub(crate) struct SearchConfig {
    method: Method,
    lag: Time,
    offer_wait: Time,
    pad_queries: bool,
    pub(crate) adjacent: bool,
    ttl: u8,
    first_ttl: Option<u8>,
    first_wait: Time,
    retries: u32,
    retry_interval: Time,
    pub(crate) jitter: Time,
    pub(crate) timeout: Time,
}

pub(crate) fn is_routed(settings: &Settings) -> bool {
    settings.word("search.method") == "routed"
}

impl SearchConfig {
    /// `asks_neighbours` is what the scheme makes of `search.adjacent = "auto"`.
    pub(crate) fn new(settings: &Settings, asks_neighbours: bool) -> Result<Self, String> {
        let routed = is_routed(settings);
        let ttl = settings.count("search.ttl") as u8;
        let first_ttl = settings.count("search.first_ttl") as u8;
        if first_ttl > ttl {
            return Err(format!(
                "search.first_ttl ({first_ttl}) is above search.ttl ({ttl}): lower it, or raise \
                 search.ttl"
            ));
        }
        if routed && first_ttl > 0 {
            return Err(
                "search.first_ttl limits a flood, but search.method is routed: set it to 0".into(),
            );
        }
        let adjacent = match settings.is_auto("search.adjacent") {
            true => asks_neighbours,
            false => settings.flag("search.adjacent"),
        };
        let (method, lag) = match settings.word("search.method") {
            "mitigated" => (Method::Mitigated, settings.time("search.lag")),
            "eureka" => {
                (Method::Eureka(eureka::Config::new(settings)?), settings.time("search.lag"))
            }
            "routed" => (Method::Routed, Time::ZERO),
            _ => (Method::Flood, Time::ZERO),
        };
        Ok(Self {
            method,
            lag,
            offer_wait: settings.time("search.offer_wait"),
            pad_queries: settings.flag("search.pad_queries"),
            adjacent: routed && adjacent,
            ttl,
            first_ttl: (first_ttl > 0).then_some(first_ttl),
            first_wait: settings.time("search.first_wait"),
            retries: settings.count("search.retries") as u32,
            retry_interval: settings.time("search.retry_interval"),
            jitter: settings.time("search.jitter"),
            timeout: settings.time("workload.timeout"),
        })
    }

    pub(crate) fn overhears(&self) -> bool {
        matches!(self.method, Method::Mitigated | Method::Eureka(_))
    }
}

#[derive(Default)]
pub(crate) struct Search {
    flood: Flood,
    routed: Routed,
    requests: requests::Requests,
}

impl Search {
    pub(crate) fn request(&mut self, host: &mut Host, placement: &mut dyn Placement, item: ItemId) {
        if let Some(query) = self.requests.open(host, placement, item) {
            self.start(host, placement, query, true);
        }
    }

    /// Whether these bytes are a flooded query already seen, with nothing more to tell.
    pub(crate) fn is_duplicate(&self, config: &SearchConfig, bytes: &[u8]) -> bool {
        !matches!(config.method, Method::Eureka(_))
            && wire::query_id(bytes).is_some_and(|id| self.flood.has_seen(id))
    }

    pub(crate) fn receive(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        from: NodeId,
        message: Message,
    ) {
        match message {
            Message::Data(_, data) if !self.observe(host, placement, &data, false) => {}
            Message::Query(None, query) if self.flood.has_seen(query.id) => {
                self.flood.duplicate(host, from, &query)
            }
            Message::Query(None, query) => self.flood.query(host, placement, from, query),
            Message::Query(Some(envelope), query) => {
                self.routed.query(host, placement, envelope, query)
            }
            Message::Data(_, data) if data.query.requester == host.own.id => {
                self.requests.data(host, placement, &data);
            }
            Message::Data(None, data) => self.flood.relay(host, placement, from, data),
            Message::Data(Some(envelope), data) => Routed::relay(host, placement, envelope, data),
            Message::Probe(id, item) => Routed::probed(host, from, id, item),
            Message::Offer(id) => self.routed.offered(from, id),
            Message::Control(body) => placement.control(host, from, body),
            Message::Letter(envelope, letter) => {
                if !host.forward(envelope, letter) {
                    placement.letter(host, letter);
                }
            }
        }
    }

    pub(crate) fn overhear(&mut self, host: &mut Host, placement: &mut dyn Placement, data: &Data) {
        if self.observe(host, placement, data, true) {
            placement.overheard(host, data);
        }
    }

    /// Takes note of a chunk, whoever it is for. Returns false if it is to be discarded.
    fn observe(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        data: &Data,
        overheard: bool,
    ) -> bool {
        host.own.ledger.note_lease(data.item, data.version, data.expires);
        if placement.knows_newer(data) {
            return false;
        }
        match self.flood.observe(host, data, overheard) {
            Sighting::Pending(hops) => placement.chunk_seen(host, data, Some(hops)),
            Sighting::Unmatched => placement.chunk_seen(host, data, None),
            Sighting::Echo => {}
        }
        true
    }

    pub(crate) fn awaits(&self, item: ItemId) -> bool {
        self.requests.awaits(item)
    }

    /// An item that was relayed, overheard or pushed answers the node's own open requests too.
    /// Call it after a message, with what [`Self::source`] made of that.
    pub(crate) fn serve_from_new_copies(
        &mut self,
        host: &mut Host,
        earlier_reports: usize,
        (outcome, hops): (Outcome, u8),
    ) {
        for index in earlier_reports..host.out.reports.len() {
            if let Report::Stored(item) = host.out.reports[index] {
                self.requests.close(host, item, (outcome, hops, host.version(item)));
            }
        }
    }

    /// Where a copy in this message comes from. One in a scheme's own message is a neighbour's.
    pub(crate) fn source(message: &Message) -> (Outcome, u8) {
        match message {
            Message::Data(_, data) => (requests::outcome(data.provider), data.hops),
            Message::Letter(_, letter) => (Outcome::Cache, letter.hops),
            _ => (Outcome::Cache, 1),
        }
    }

    pub(crate) fn learn_route(&mut self, destination: NodeId, next_hop: Option<NodeId>) {
        self.routed.learn_route(destination, next_hop);
    }

    pub(crate) fn timer(&mut self, host: &mut Host, placement: &mut dyn Placement, timer: Timer) {
        match timer {
            Timer::Request(number) => {
                if let Some(query) = self.requests.retry(host, placement, number) {
                    self.start(host, placement, query, false);
                }
            }
            Timer::Broadcast(query) => self.flood.forward(host, query),
            Timer::Answer(query, via) => self.flood.answer(host, placement, &query, via),
            Timer::Offer(id, to) => {
                host.send(Recipient::Neighbour(to), Traffic::Query, 0, |writer| {
                    wire::write_offer(writer, id)
                });
            }
            Timer::ProbeOver(id) => self.routed.end_probe(host, id),
            Timer::Placement(token) => placement.timer(host, token),
            Timer::Expiry(item) if host.expire(item) => placement.expired(item),
            Timer::Expiry(_) | Timer::Consistency(_) => {}
        }
    }

    /// Fails every open request, and forgets all others' queries.
    pub(crate) fn abandon(&mut self, host: &mut Host) {
        self.requests.fail_all(host);
        (self.flood, self.routed) = Default::default();
    }

    fn start(&mut self, host: &mut Host, placement: &mut dyn Placement, query: Query, first: bool) {
        match host.world.search.method {
            Method::Routed => self.routed.start(host, placement, query, first),
            _ => self.flood.start(host, query),
        }
    }
}

/// Sends and returns the chunks that this node has and the query asks for. The query came through the neighbour `via`.
fn answer(
    host: &mut Host,
    placement: &mut dyn Placement,
    query: &Query,
    via: NodeId,
    to: Recipient,
    adjacent: bool,
) -> ChunkSet {
    let provider = match (host.is_origin(query.item), adjacent) {
        (true, _) => Provider::Origin,
        (false, true) => Provider::Adjacent,
        (false, false) => Provider::Cache,
    };
    let (item, version, note) = (query.item, host.version(query.item), Default::default());
    let chunks = host.chunks_beyond(item, &query.held);
    // The copy may have been evicted since the query came.
    if !chunks.is_empty() {
        let expires = host.expiry(item);
        let mut data =
            Data { query: query.id, item, version, chunk: 0, hops: 1, provider, expires, note };
        placement.answering(host, query, &chunks, &mut data, via);
        for chunk in chunks.iter() {
            data.chunk = chunk;
            host.send_data(to, &data);
        }
    }
    chunks
}

#[cfg(test)]
mod tests;
