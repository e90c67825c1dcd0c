//! LACMA on one node: its cells, its storage, its searches and its cache lists.

use std::rc::Rc;

use super::grid::Cell;
use super::messages::{self, IDS_PER_LIST, List, Message, Push};
use super::push::{Handover, Rule};
use super::view::View;
use super::{Design, LISTS, Layer, planner};
use crate::chunks::ChunkSet;
use crate::host::Host;
use crate::placement::Placement;
use crate::timers::{Timer, TimerId};
use crate::wire::{Data, Query, Reader};
use crate::{ItemId, NodeId, Random, Recipient, Time, Version};

const CROSSING: u32 = 0;
const LIST_DUE: u32 = 1;
const PREFILL: u32 = 2;

/// The query may not leave the requester's cell.
const CONFINED: u8 = 1;
/// The requester has a slot on the item's layer.
const WILL_STORE: u8 = 2;

/// Encounters bring a list forward, but never closer than this to the last.
const LEAST_LIST_GAP: Time = Time::from_millis(1000);
/// All of a newcomer's neighbours answer it, so their lists are spread over this long.
const ENCOUNTER_SPREAD: Time = Time::from_millis(200);

/// This node's part in one layer.
struct Tier {
    quota: usize,
    view: View,
    handover: Option<Handover>,
}

pub(super) struct Member {
    design: Rc<Design>,
    tiers: Vec<Tier>,
    crossing: Option<TimerId>,
    next_list: Option<(Time, TimerId)>,
    quiet_until: Time,
}

impl Member {
    pub(super) fn new(design: Rc<Design>, random: &mut Random) -> Self {
        let tier = |quota| Tier { quota, view: View::new(0), handover: None };
        let tiers = design.quotas(random.below(planner::STEPS)).map(tier).collect();
        Self { design, tiers, crossing: None, next_list: None, quiet_until: Time::ZERO }
    }

    /// The layer's items that this node has, cached or as their origin, in order.
    fn held(&self, host: &Host, layer: usize) -> Vec<ItemId> {
        let items = &self.design.layers[layer].items;
        let originals = self.design.originals[host.own.id as usize].iter().copied();
        let mut held: Vec<ItemId> = host.own.store.within(items.clone()).collect();
        held.extend(originals.filter(|item| items.contains(item)));
        held.sort_unstable();
        held
    }

    /// Stores within the layer's quota, evicting the item with the most known copies in the cell.
    fn keep(&self, host: &mut Host, item: ItemId, version: Version) {
        let index = self.design.layer_of(item);
        let (layer, tier) = (&self.design.layers[index], &self.tiers[index]);
        let all = ChunkSet::full(host.catalogue().chunks(item));
        host.keep_chunks(item, version, &all, |host| {
            let cached = || host.own.store.within(layer.items.clone());
            if cached().count() < tier.quota {
                return true;
            }
            let since = host.now - layer.validity;
            let copies = |item| tier.view.other_holders(item, since);
            let most = cached().map(copies).max();
            let most_copied = |item| layer.items.contains(&item) && Some(copies(item)) == most;
            host.own.store.victim(&most_copied).map(|victim| host.evict(victim)).is_some()
        });
    }

    /// Takes the most popular items that this node's cells still lack.
    fn prefill(&self, host: &mut Host) {
        let network = host.whole_network.expect("prefill declares its use");
        for (layer, tier) in self.design.layers.iter().zip(&self.tiers) {
            let unbound = |&item: &ItemId| {
                layer.copies(network, item).all(|(cell, _)| cell != tier.view.cell)
            };
            for item in layer.items.clone().filter(unbound).take(tier.quota) {
                self.keep(host, item, 0);
            }
        }
    }

    /// Hands over on every layer whose cell has changed, and starts its view afresh.
    fn follow_position(&mut self, host: &mut Host) {
        let design = self.design.clone();
        let position = host.position();
        let has_left = |layer: &Layer, tier: &Tier| layer.grid.cell_of(position) != tier.view.cell;
        let on_every_layer = design.rule == Rule::BlindWholeCache
            && design.layers.iter().zip(&self.tiers).any(|(layer, tier)| has_left(layer, tier));
        for (index, layer) in design.layers.iter().enumerate() {
            let has_left = has_left(layer, &self.tiers[index]);
            if has_left || on_every_layer {
                let held = self.held(host, index);
                let tier = &mut self.tiers[index];
                tier.handover = Some(Handover::perform(host, &design, layer, &tier.view, &held));
            }
            if has_left {
                self.tiers[index].view = View::new(layer.grid.cell_of(position));
                self.list_soon(host);
            }
        }
        self.await_crossing(host);
    }

    fn await_crossing(&mut self, host: &mut Host) {
        if let Some(timer) = self.crossing.take() {
            host.own.timers.cancel(timer);
        }
        let grids = self.design.layers.iter().map(|layer| &layer.grid);
        let next = grids.map(|grid| grid.next_crossing(&host.own.motion, host.now)).min();
        self.crossing = next
            .filter(|&at| at < Time::NEVER)
            .map(|at| host.own.timers.set(at, Timer::Placement(CROSSING)));
    }

    fn list_soon(&mut self, host: &mut Host) {
        let at = host.now.max(self.quiet_until) + host.own.random.delay(ENCOUNTER_SPREAD);
        self.list_by(host, at);
    }

    fn list_by(&mut self, host: &mut Host, at: Time) {
        match self.next_list {
            Some((due, _)) if due <= at => return,
            Some((_, timer)) => host.own.timers.cancel(timer),
            None => {}
        }
        self.next_list = Some((at, host.own.timers.set(at, Timer::Placement(LIST_DUE))));
    }

    fn send_list(&mut self, host: &mut Host) {
        let held: Vec<ItemId> = (0..self.tiers.len()).flat_map(|l| self.held(host, l)).collect();
        let (mut start, mut rest) = (0, held.as_slice());
        loop {
            let (items, later) = rest.split_at(rest.len().min(IDS_PER_LIST));
            let end = later.first().copied().unwrap_or(host.catalogue().items());
            let tiers = self.tiers.iter().map(|tier| (tier.view.cell, tier.quota as u32));
            host.send_control(Recipient::Broadcast, 0, |writer| {
                messages::write_list(writer, tiers, start..end, items);
            });
            if later.is_empty() {
                break;
            }
            (start, rest) = (end, later);
        }
        host.count(LISTS);

        for (layer, tier) in self.design.layers.iter().zip(&mut self.tiers) {
            tier.view.prune(host.now - layer.validity.max(self.design.neighbour_life()));
        }
        let period = host.own.random.period(self.design.list_interval);
        self.quiet_until = host.now + LEAST_LIST_GAP;
        self.next_list = None;
        self.list_by(host, host.now + period);
    }

    fn list_heard(&mut self, host: &mut Host, from: NodeId, list: List) {
        let heard_since = host.now - self.design.neighbour_life();
        let mut encounter = false;
        for ((layer, tier), (cell, quota)) in
            self.design.layers.iter().zip(&mut self.tiers).zip(list.tiers())
        {
            if cell == tier.view.cell {
                let covers =
                    list.covers.start.max(layer.items.start)..list.covers.end.min(layer.items.end);
                let last = tier.view.heard_list(from, quota, &covers, list.items.clone(), host.now);
                encounter |= last.is_none_or(|at| at < heard_since);
            } else {
                tier.view.forget(from);
            }
        }
        if encounter {
            self.list_soon(host);
        }
    }

    fn cell_for(&self, item: ItemId) -> Cell {
        self.tiers[self.design.layer_of(item)].view.cell
    }

    fn read<'a>(&self, host: &Host, body: Reader<'a>) -> Option<Message<'a>> {
        messages::read(body, self.tiers.len()).filter(|message| match message {
            Message::Push(push) => host.catalogue().has_chunk(push.piece.item, push.piece.chunk),
            Message::List(_) => true,
        })
    }

    fn pushed(&self, host: &mut Host, push: Push) {
        host.own.ledger.note_lease(push.piece.item, push.piece.version, push.expires);
        if push.cell == self.cell_for(push.piece.item) && host.completes(push.piece) {
            self.keep(host, push.piece.item, push.piece.version);
        }
    }
}

impl Placement for Member {
    fn arrived(&mut self, host: &mut Host) {
        for (layer, tier) in self.design.layers.iter().zip(&mut self.tiers) {
            tier.view = View::new(layer.grid.cell_of(host.position()));
        }
        let start = self.design.prefill.as_ref().map(|start| *start.get_or_init(|| host.now));
        if start == Some(host.now) {
            // As a timer, so that all who arrive at this instant are there.
            host.after(Time::ZERO, Timer::Placement(PREFILL));
        }
        self.await_crossing(host);
        let first_list = host.now + host.own.random.delay(self.design.list_interval);
        self.list_by(host, first_list);
    }

    fn moved(&mut self, host: &mut Host) {
        self.follow_position(host);
    }

    fn timer(&mut self, host: &mut Host, token: u32) {
        match token {
            CROSSING => self.follow_position(host),
            PREFILL => self.prefill(host),
            _ => self.send_list(host),
        }
    }

    /// The note is the requester's cell, then flags.
    fn asking(&mut self, _: &mut Host, query: &mut Query, first: bool) -> bool {
        let layer = self.design.layer_of(query.item);
        let confined =
            first && self.design.cell_first && self.design.layers[layer].grid.cells() > 1;
        let will_store = self.tiers[layer].quota > 0;
        query.note.extend_from_slice(&self.cell_for(query.item).to_be_bytes());
        query
            .note
            .push(if confined { CONFINED } else { 0 } | if will_store { WILL_STORE } else { 0 });
        confined
    }

    fn query_heard(&mut self, host: &mut Host, _: NodeId, query: &Query) -> bool {
        let mut note = Reader(&query.note);
        let (Some(cell), Some(flags)) = (note.u32(), note.u8()) else { return true };
        let view = &mut self.tiers[self.design.layer_of(query.item)].view;
        if cell == view.cell && flags & WILL_STORE != 0 && host.holds(query.item) {
            view.heard_query(query.id.requester, query.item, host.now);
        }
        cell == view.cell || flags & CONFINED == 0
    }

    fn fetched(&mut self, host: &mut Host, data: &Data) {
        self.keep(host, data.item, data.version);
    }

    fn control(&mut self, host: &mut Host, from: NodeId, body: Reader) {
        match self.read(host, body) {
            Some(Message::List(list)) => self.list_heard(host, from, list),
            Some(Message::Push(push)) => self.pushed(host, push),
            None => {}
        }
    }

    fn undelivered(&mut self, host: &mut Host, to: NodeId, body: Reader) {
        if let Some(Message::Push(push)) = self.read(host, body)
            && let Some(handover) = &mut self.tiers[self.design.layer_of(push.piece.item)].handover
        {
            handover.retry(host, &self.design, to, push);
        }
    }
}
