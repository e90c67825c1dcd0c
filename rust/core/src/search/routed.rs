//! Queries and answers that follow the routing protocol's routes. Any node on the way may answer.

use super::answer;
use crate::host::Host;
use crate::placement::{Passage, Placement};
use crate::timers::Timer;
use crate::wire::{self, Data, Detour, Envelope, HOP_LIMIT, Query, QueryId};
use crate::{ItemId, NodeId, Recipient, Traffic};

/// A query held while the neighbours are asked for its item.
struct Probing {
    query: Query,
    envelope: Envelope,
    next_hop: Option<NodeId>,
    /// The first neighbour to offer; or the next hop or the origin, if either does.
    offer: Option<NodeId>,
}

#[derive(Default)]
pub(super) struct Routed {
    probing: Vec<Probing>,
}

impl Routed {
    /// A repeat follows no pointer, since one may be why the first attempt failed.
    pub(super) fn start(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        query: Query,
        first: bool,
    ) {
        let destination = host.catalogue().origin(query.item);
        let detour = if first { Detour::Allowed } else { Detour::Spent };
        let envelope = Envelope { destination, sender: host.own.id, detour };
        self.pass_on(host, placement, envelope, query, false);
    }

    pub(super) fn query(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        mut envelope: Envelope,
        mut query: Query,
    ) {
        placement.query_heard(host, envelope.sender, &query);
        if host.own.store.look_up(query.item) || host.is_origin(query.item) {
            // A detour can bring a query back to a requester that has been served meanwhile.
            if query.id.requester != host.own.id {
                let (to, adjacent) =
                    (Recipient::Route(query.id.requester), envelope.detour == Detour::Adjacent);
                answer(host, placement, &query, envelope.sender, to, adjacent);
            }
            return;
        }
        if query.hops >= HOP_LIMIT {
            return;
        }
        query.hops += 1;
        envelope.sender = host.own.id;
        let in_transit = envelope.destination != host.own.id;
        if !in_transit {
            // The detour ends here, and the copy is gone.
            (envelope.destination, envelope.detour) =
                (host.catalogue().origin(query.item), Detour::Spent);
        }
        self.pass_on(host, placement, envelope, query, in_transit);
    }

    pub(super) fn relay(
        host: &mut Host,
        placement: &mut dyn Placement,
        envelope: Envelope,
        mut data: Data,
    ) {
        if data.hops < HOP_LIMIT {
            let route = host.own.route.filter(|&(to, _)| to == envelope.destination);
            let passage =
                Passage { from: Some(envelope.sender), to: route.map(|(_, next_hop)| next_hop) };
            placement.relaying(host, &mut data, passage);
            data.hops += 1;
            host.send_data(Recipient::Onward(envelope.destination), &data);
        }
    }

    pub(super) fn probed(host: &mut Host, from: NodeId, id: QueryId, item: ItemId) {
        if host.holds(item) {
            let jitter = host.jitter();
            host.after(jitter, Timer::Offer(id, from));
        }
    }

    pub(super) fn offered(&mut self, from: NodeId, id: QueryId) {
        if let Some(probing) = self.probing.iter_mut().find(|probing| probing.query.id == id)
            && (probing.offer.is_none() || probing.is_on_the_way(from))
        {
            probing.offer = Some(from);
        }
    }

    pub(super) fn learn_route(&mut self, destination: NodeId, next_hop: Option<NodeId>) {
        for probing in self.probing.iter_mut().filter(|p| p.envelope.destination == destination) {
            probing.next_hop = next_hop;
        }
    }

    /// Sends a held query to a neighbour that offered the item, or on its way.
    pub(super) fn end_probe(&mut self, host: &mut Host, id: QueryId) {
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
        send(host, to, envelope, &probing.query);
    }

    fn pass_on(
        &mut self,
        host: &mut Host,
        placement: &mut dyn Placement,
        mut envelope: Envelope,
        query: Query,
        mut in_transit: bool,
    ) {
        if envelope.detour == Detour::Allowed
            && let Some(holder) = placement.pointer(&query)
        {
            (envelope.destination, envelope.detour, in_transit) = (holder, Detour::Spent, false);
        }
        if host.world.search.adjacent {
            let (id, item) = (query.id, query.item);
            host.send(Recipient::Broadcast, Traffic::Query, 0, |writer| {
                wire::write_probe(writer, id, item)
            });
            host.out.routes_wanted.push(envelope.destination);
            host.after(
                host.world.search.jitter + host.world.search.offer_wait,
                Timer::ProbeOver(id),
            );
            self.probing.push(Probing { query, envelope, next_hop: None, offer: None });
        } else if in_transit {
            send(host, Recipient::Onward(envelope.destination), envelope, &query);
        } else {
            send(host, Recipient::Route(envelope.destination), envelope, &query);
        }
    }
}

impl Probing {
    fn is_on_the_way(&self, node: NodeId) -> bool {
        self.next_hop == Some(node) || self.envelope.destination == node
    }
}

fn send(host: &mut Host, to: Recipient, envelope: Envelope, query: &Query) {
    host.send(to, Traffic::Query, 0, |writer| {
        envelope.write(writer);
        query.write(writer);
    });
}
