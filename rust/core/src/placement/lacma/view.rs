//! What a node has heard of the others in its cell on one layer: the paper's sets N_x(c).

use std::ops::Range;

use super::grid::Cell;
use crate::{ItemId, NodeId, Time};

/// Another node of the cell.
#[derive(Debug)]
pub(super) struct Peer {
    pub(super) id: NodeId,
    /// When its cache list was last heard, which also showed it to be a neighbour.
    listed_at: Option<Time>,
    /// Its slots for this layer.
    pub(super) quota: u32,
    /// Sorted.
    listed: Vec<ItemId>,
    /// Items it has asked for since, and so will hold.
    asked: Vec<(ItemId, Time)>,
}

impl Peer {
    /// Whether it was known to hold the item at or after `since`.
    pub(super) fn holds(&self, item: ItemId, since: Time) -> bool {
        self.listed_since(since) && self.listed.binary_search(&item).is_ok()
            || self.asked.iter().any(|&(asked, at)| asked == item && at >= since)
    }

    pub(super) fn listed(&self) -> &[ItemId] {
        &self.listed
    }

    fn listed_since(&self, since: Time) -> bool {
        self.listed_at.is_some_and(|at| at >= since)
    }
}

#[derive(Debug)]
pub(super) struct View {
    pub(super) cell: Cell,
    peers: Vec<Peer>,
}

impl View {
    pub(super) fn new(cell: Cell) -> Self {
        Self { cell, peers: Vec::new() }
    }

    /// |N_x(c)| without x itself, from what was learnt at or after `since`.
    pub(super) fn other_holders(&self, item: ItemId, since: Time) -> usize {
        self.peers.iter().filter(|peer| peer.holds(item, since)).count()
    }

    /// The peers heard directly at or after `since`.
    pub(super) fn neighbours(&self, since: Time) -> impl Iterator<Item = &Peer> {
        self.peers.iter().filter(move |peer| peer.listed_since(since))
    }

    pub(super) fn heard_query(&mut self, id: NodeId, item: ItemId, now: Time) {
        let asked = &mut self.peer(id).asked;
        asked.retain(|&(earlier, _)| earlier != item);
        asked.push((item, now));
    }

    /// Replaces what is known of the peer among `covers`. Returns when it was last heard.
    pub(super) fn heard_list(
        &mut self,
        id: NodeId,
        quota: u32,
        covers: &Range<ItemId>,
        items: impl Iterator<Item = ItemId>,
        now: Time,
    ) -> Option<Time> {
        let peer = self.peer(id);
        peer.quota = quota;
        peer.asked.retain(|(item, _)| !covers.contains(item));
        peer.listed.retain(|item| !covers.contains(item));
        peer.listed.extend(items.filter(|item| covers.contains(item)));
        peer.listed.sort_unstable();
        peer.listed_at.replace(now)
    }

    pub(super) fn forget(&mut self, id: NodeId) {
        self.peers.retain(|peer| peer.id != id);
    }

    /// Frees what is older than `since`.
    pub(super) fn prune(&mut self, since: Time) {
        self.peers.retain_mut(|peer| {
            peer.asked.retain(|&(_, at)| at >= since);
            peer.listed_since(since) || !peer.asked.is_empty()
        });
    }

    fn peer(&mut self, id: NodeId) -> &mut Peer {
        let index = self.peers.iter().position(|peer| peer.id == id).unwrap_or_else(|| {
            self.peers.push(Peer {
                id,
                quota: 0,
                listed_at: None,
                listed: Vec::new(),
                asked: Vec::new(),
            });
            self.peers.len() - 1
        });
        &mut self.peers[index]
    }
}
