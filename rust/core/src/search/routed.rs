//! Queries and answers that follow the routing protocol's routes. Any node on the way may answer.

use rustc_hash::FxHashMap;

use super::answer::Reply;
use super::salvage::{Goal, HeardCall, Help, Salvage, Stranded};
use crate::node::{
    Ability, DueTimer, Needs, NodeContext, Passage, Placement, Provenance, Search, SearchInfo,
    SearchMethod, Timer, TimingSettings,
};
use crate::wire::{
    Axis, Data, Detour, Envelope, HOP_LIMIT, Message, Packet, Query, QueryId, Reader, Writer,
};
use crate::{Auto, ItemId, NodeId, Recipient, Settings, Time, Traffic};

pub(super) const INFO: SearchInfo = SearchInfo {
    name: "routed",
    summary: "The query follows the route to the item's origin, and any node on the way may answer",
    source: "",
    provenance: Provenance::Baseline,
    abilities: &[Ability::Routing, Ability::Redirection],
    keys: RoutedSettings::KEYS,
    metrics: &[],
    build: |setup, scheme_needs| {
        let RoutedSettings { adjacent, offer_wait } = RoutedSettings::read(setup.settings);
        let adjacent_search = adjacent.or(scheme_needs.adjacent_search);
        let probe_time =
            adjacent_search.then_some(TimingSettings::read(setup.settings).jitter + offer_wait);
        let salvages = Salvage::is_wanted(setup.settings);
        let method =
            SearchMethod::new(move || Routed { probe_time, salvages, ..Routed::default() });
        Ok(method.needing(Needs { adjacent_search, ..Needs::default() }))
    },
};

crate::settings! {
    struct RoutedSettings {
        /// Under routed, whether each node on a query's way first asks its neighbours for the item.
        /// auto takes the scheme's choice
        adjacent: Auto<bool> = "search.adjacent", default "auto";
        /// With search.adjacent, the seconds beyond search.jitter that a node waits for a neighbour
        /// to offer the item
        offer_wait: Time = "search.offer_wait", default "0.005" in (0, 100);
    }
}

/// Writes whether a search with these needs asks the neighbours.
pub(crate) fn write_resolved(needs: Needs, settings: &mut Settings) {
    let adjacent = Auto(Some(needs.adjacent_search));
    RoutedSettings { adjacent, ..RoutedSettings::read(settings) }.write(settings);
}

const PROBE: u8 = 5;
const OFFER: u8 = 6;

/// Between a node on a query's way and its neighbours: the kind, the query's id, and for a probe
/// the item.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Adjacent {
    /// Asks whether any neighbour has the item.
    Probe(QueryId, ItemId),
    Offer(QueryId),
}

impl Message for Adjacent {
    const AXIS: Axis = Axis::Search;

    fn write(&self, writer: &mut Writer) {
        match *self {
            Self::Probe(id, item) => {
                id.write(writer.u8(PROBE));
                writer.u32(item);
            }
            Self::Offer(id) => id.write(writer.u8(OFFER)),
        }
    }

    fn traffic(&self) -> Traffic {
        Traffic::Query
    }
}

impl Adjacent {
    fn read(mut body: Reader) -> Option<Self> {
        match (body.u8()?, QueryId::read(&mut body)?) {
            (PROBE, id) => Some(Self::Probe(id, body.u32()?)),
            (OFFER, id) => Some(Self::Offer(id)),
            _ => None,
        }
    }
}

enum Due {
    /// Tell the neighbour that this node has the item that it probed for.
    Offer(QueryId, NodeId),
    /// Stop waiting for offers.
    EndOfProbe(QueryId),
}

impl Timer for Due {
    const AXIS: Axis = Axis::Search;
}

/// A query held while the neighbours are asked for its item.
struct Probing {
    query: Query,
    envelope: Envelope,
    next_hop: Option<NodeId>,
    /// The first neighbour to offer; or the next hop or the origin, if either does.
    offer: Option<NodeId>,
}

#[derive(Default)]
struct Routed {
    /// How long a node waits for offers, if it asks its neighbours.
    probe_time: Option<Time>,
    probing: Vec<Probing>,
    salvages: bool,
    salvage: Salvage,
    /// The next hop to each destination for which a neighbour has called for help.
    next_hops: FxHashMap<NodeId, Option<NodeId>>,
}

impl Search for Routed {
    /// A repeat follows no pointer, since one may be why the first attempt failed.
    fn send_query(
        &mut self,
        ctx: &mut NodeContext,
        placement: &mut dyn Placement,
        query: Query,
        first: bool,
    ) {
        let destination = ctx.catalogue().origin(query.item);
        let detour = if first { Detour::Allowed } else { Detour::Spent };
        let envelope = Envelope { destination, sender: ctx.id(), detour };
        self.pass_on(ctx, placement, envelope, query, false);
    }

    fn on_query(
        &mut self,
        ctx: &mut NodeContext,
        placement: &mut dyn Placement,
        _: NodeId,
        envelope: Option<Envelope>,
        mut query: Query,
    ) {
        let Some(mut envelope) = envelope else { return };
        placement.on_query_heard(ctx, envelope.sender, &query);
        if ctx.look_up(query.item) || ctx.is_origin(query.item) {
            // A detour can bring a query back to a requester that has been served meanwhile.
            if query.id.requester != ctx.id() {
                let (to, adjacent) =
                    (Recipient::Route(query.id.requester), envelope.detour == Detour::Adjacent);
                Reply { to, adjacent, ..Reply::through(envelope.sender) }
                    .send(ctx, placement, &query);
            }
            return;
        }
        if query.hops >= HOP_LIMIT {
            return;
        }
        query.hops += 1;
        envelope.sender = ctx.id();
        let in_transit = envelope.destination != ctx.id();
        if !in_transit {
            // The detour ends here, and the copy is gone.
            (envelope.destination, envelope.detour) =
                (ctx.catalogue().origin(query.item), Detour::Spent);
        }
        self.pass_on(ctx, placement, envelope, query, in_transit);
    }

    fn on_relay(
        &mut self,
        ctx: &mut NodeContext,
        placement: &mut dyn Placement,
        _: NodeId,
        envelope: Option<Envelope>,
        mut data: Data,
    ) {
        if let Some(envelope) = envelope.filter(|_| data.hops < HOP_LIMIT) {
            let passage =
                Passage { from: Some(envelope.sender), to: ctx.next_hop(envelope.destination) };
            placement.on_relay(ctx, &mut data, passage);
            data.hops += 1;
            ctx.send_data(Recipient::Onward(envelope.destination), &data);
        }
    }

    fn on_control(
        &mut self,
        ctx: &mut NodeContext,
        _: &mut dyn Placement,
        from: NodeId,
        body: Reader,
    ) {
        match Adjacent::read(body) {
            Some(Adjacent::Probe(id, item))
                if item < ctx.catalogue().items() && ctx.holds(item) =>
            {
                let jitter = ctx.jitter();
                ctx.set_timer(jitter, Due::Offer(id, from));
            }
            Some(Adjacent::Offer(id)) => self.offered(from, id),
            Some(Adjacent::Probe(..)) => {}
            None => self.on_help(ctx, from, body),
        }
    }

    fn on_link_failure(
        &mut self,
        ctx: &mut NodeContext,
        _: &mut dyn Placement,
        to: NodeId,
        packet: Packet,
    ) {
        let (destination, message) = match packet {
            _ if !self.salvages => return,
            Packet::Query(Some(envelope), query) => {
                let origin = ctx.catalogue().origin(query.item);
                if envelope.destination == to && to != origin {
                    // The cache that it was sent to is out of reach, and the origin remains.
                    let onward =
                        Envelope { destination: origin, detour: Detour::Spent, ..envelope };
                    return ctx.route_query(Recipient::Route(origin), onward, &query);
                }
                (envelope.destination, Stranded::Query(envelope, query))
            }
            Packet::Data(Some(envelope), data) => {
                (envelope.destination, Stranded::Chunk(Some(envelope), data))
            }
            _ => return,
        };
        self.salvage.rescue(ctx, to, (Goal { node: destination, sequence: 0 }, 0), message);
    }

    fn on_timer(&mut self, ctx: &mut NodeContext, _: &mut dyn Placement, timer: DueTimer) {
        match timer.try_take() {
            Ok(Due::Offer(id, to)) => ctx.send(Recipient::Neighbour(to), &Adjacent::Offer(id)),
            Ok(Due::EndOfProbe(id)) => self.end_probe(ctx, id),
            Err(timer) => {
                let call: HeardCall = timer.take();
                if let Some(&Some(next_hop)) = self.next_hops.get(&call.goal.node) {
                    self.salvage.offer(ctx, call, next_hop);
                }
            }
        }
    }

    fn on_route(&mut self, destination: NodeId, next_hop: Option<NodeId>) {
        if let Some(known) = self.next_hops.get_mut(&destination) {
            *known = next_hop;
        }
        for probing in self.probing.iter_mut().filter(|p| p.envelope.destination == destination) {
            probing.next_hop = next_hop;
        }
    }
}

impl Routed {
    fn on_help(&mut self, ctx: &mut NodeContext, from: NodeId, body: Reader) {
        match Help::read(body, ctx.deployment().nodes) {
            Some(Help::Call(goal, _)) if goal.node == ctx.id() => {
                ctx.send(Recipient::Neighbour(from), &Help::Offer(goal));
            }
            Some(Help::Call(goal, _)) => {
                self.next_hops.insert(goal.node, None);
                ctx.ask_route(goal.node);
                let jitter = ctx.jitter();
                ctx.set_timer(jitter, HeardCall { goal, caller: from });
            }
            Some(Help::Offer(goal)) => self.salvage.on_offer(ctx, from, goal),
            None => {}
        }
    }

    fn offered(&mut self, from: NodeId, id: QueryId) {
        if let Some(probing) = self.probing.iter_mut().find(|probing| probing.query.id == id)
            && (probing.offer.is_none() || probing.is_on_the_way(from))
        {
            probing.offer = Some(from);
        }
    }

    /// Sends a held query to a neighbour that offered the item, or on its way.
    fn end_probe(&mut self, ctx: &mut NodeContext, id: QueryId) {
        let Some(index) = self.probing.iter().position(|probing| probing.query.id == id) else {
            return;
        };
        let probing = self.probing.remove(index);
        let (to, envelope) = match probing.offer {
            Some(offer) => {
                let detour =
                    if probing.is_on_the_way(offer) { Detour::Spent } else { Detour::Adjacent };
                (
                    Recipient::Neighbour(offer),
                    Envelope { destination: offer, detour, ..probing.envelope },
                )
            }
            None => (Recipient::Route(probing.envelope.destination), probing.envelope),
        };
        ctx.route_query(to, envelope, &probing.query);
    }

    fn pass_on(
        &mut self,
        ctx: &mut NodeContext,
        placement: &mut dyn Placement,
        mut envelope: Envelope,
        query: Query,
        mut in_transit: bool,
    ) {
        if envelope.detour == Detour::Allowed
            && let Some(holder) = placement.redirect(&query)
        {
            (envelope.destination, envelope.detour, in_transit) = (holder, Detour::Spent, false);
        }
        if let Some(probe_time) = self.probe_time {
            ctx.send(Recipient::Broadcast, &Adjacent::Probe(query.id, query.item));
            ctx.ask_route(envelope.destination);
            ctx.set_timer(probe_time, Due::EndOfProbe(query.id));
            self.probing.push(Probing { query, envelope, next_hop: None, offer: None });
        } else if in_transit {
            ctx.route_query(Recipient::Onward(envelope.destination), envelope, &query);
        } else {
            ctx.route_query(Recipient::Route(envelope.destination), envelope, &query);
        }
    }
}

impl Probing {
    fn is_on_the_way(&self, node: NodeId) -> bool {
        self.next_hop == Some(node) || self.envelope.destination == node
    }
}

#[test]
fn probes_and_offers_have_these_bytes() {
    let id = QueryId { requester: 0x0102, sequence: 7 };
    let (probe, offer) = ([5, 0, 0, 1, 2, 0, 7, 0, 0, 0, 9], [6, 0, 0, 1, 2, 0, 7]);
    for (message, bytes) in [(Adjacent::Probe(id, 9), &probe[..]), (Adjacent::Offer(id), &offer)] {
        let mut written = Vec::new();
        message.write(&mut Writer(&mut written));
        assert_eq!((&written[..], Adjacent::read(Reader(bytes))), (bytes, Some(message)));
    }
}
