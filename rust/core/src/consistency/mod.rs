//! Keeping copies up to date: by expiry, or by pushing each update to a group of nodes.

mod ccs;
mod config;
mod gossip;
mod groups;
mod ledger;
mod messages;
mod news;
mod post;

pub use self::config::pushes_updates;
pub(crate) use self::config::{Config, KEYS};
pub use self::groups::Groups;
pub(crate) use self::ledger::Ledger;

use self::config::Method;
use self::messages::{Message, Update};
use self::news::News;
use self::post::{Outbox, Post};
use crate::host::Host;
use crate::timers::{Timer, TimerId};
use crate::wire::Letter;
use crate::{ItemId, NodeId, Time, Version};

type GroupId = u16;

/// The most updates that one message names, which keeps it within a frame.
const BATCH: usize = 100;

/// A node's part in one group. Groups share nothing but the cache.
struct Membership {
    group: GroupId,
    news: News,
    outbox: Outbox,
    /// The node's own updates of this instant, which travel together.
    published: Vec<Update>,
    /// `None` under Gossip, which keeps no structure.
    peer: Option<ccs::Peer>,
    alarm: Option<(Time, TimerId)>,
}

/// One node's part of the consistency method. It is empty unless updates are pushed.
#[derive(Default)]
pub(crate) struct Consistency {
    memberships: Vec<Membership>,
}

impl Consistency {
    pub(crate) fn arrived(&mut self, host: &mut Host) {
        let (method, groups) = (host.world.consistency.method, &host.world.deployment.groups);
        if matches!(method, Method::None | Method::Ttl) || !self.memberships.is_empty() {
            return;
        }
        for group in groups.of_node(host.own.id) {
            let (news, outbox, published, peer, alarm) = Default::default();
            self.memberships.push(Membership { group, news, outbox, published, peer, alarm });
            self.with(host, group, |post, peer, _| {
                *peer = (method != Method::Gossip).then(|| ccs::Peer::new(post));
            });
        }
    }

    pub(crate) fn updated(&mut self, host: &mut Host, item: ItemId, version: Version) {
        let group = host.world.deployment.groups.of_item(item);
        self.with(host, group, |_, _, published| published.push(Update { item, version }));
    }

    /// Takes a letter that ends here, or that the node has just passed on.
    pub(crate) fn letter(&mut self, host: &mut Host, letter: Letter, in_transit: bool) {
        let Some((group, message)) = Message::read(letter.body, host) else { return };
        self.with(host, group, |post, peer, _| match (message, peer) {
            _ if !post.is_other_member(letter.source) => {}
            (message, Some(peer)) if in_transit => peer.relayed(post, letter.source, message),
            _ if in_transit => {}
            (Message::News(message), peer) => {
                let fresh = post.news.receive(post.host, message);
                match peer {
                    Some(peer) => peer.learnt(post, &fresh),
                    None => gossip::spread(post, &fresh),
                }
            }
            (message, Some(peer)) => peer.receive(post, letter.source, message),
            (_, None) => {}
        });
    }

    pub(crate) fn timer(&mut self, host: &mut Host, group: GroupId) {
        self.with(host, group, |post, peer, published| {
            post.flush();
            for updates in std::mem::take(published).chunks(BATCH) {
                match peer {
                    Some(peer) => peer.publish(post, updates),
                    None => gossip::spread(post, updates),
                }
            }
            if let Some(peer) = peer {
                peer.poll(post);
            }
        });
    }

    /// For drawing: the node's way to its header, and its parents in this item's trees.
    pub(crate) fn ties(&self, group: GroupId, item: ItemId) -> Vec<NodeId> {
        self.peer(group).map(|peer| peer.ties(item)).unwrap_or_default()
    }

    /// For measurement: in how many groups the node is on the ring.
    pub(crate) fn rings(&self) -> usize {
        self.memberships.iter().flat_map(|it| &it.peer).filter(|peer| peer.is_header()).count()
    }

    fn peer(&self, group: GroupId) -> Option<&ccs::Peer> {
        self.memberships.iter().find(|membership| membership.group == group)?.peer.as_ref()
    }

    /// Acts in a group, if the node is in it, and then sets that group's one timer.
    fn with(
        &mut self,
        host: &mut Host,
        group: GroupId,
        act: impl FnOnce(&mut Post, &mut Option<ccs::Peer>, &mut Vec<Update>),
    ) {
        let Some(it) = self.memberships.iter_mut().find(|it| it.group == group) else { return };
        let post = &mut Post { host, group, news: &mut it.news, outbox: &mut it.outbox };
        act(post, &mut it.peer, &mut it.published);
        let peers = it.peer.as_ref().map_or(Time::NEVER, ccs::Peer::deadline);
        let own = if it.published.is_empty() { Time::NEVER } else { host.now };
        let due = peers.min(own).min(it.outbox.deadline());
        // An alarm whose time has come may have fired already.
        if it.alarm.is_none_or(|(at, _)| at != due || at <= host.now) {
            if let Some((_, timer)) = it.alarm.take() {
                host.own.timers.cancel(timer);
            }
            if due != Time::NEVER {
                let at = due.max(host.now);
                it.alarm = Some((at, host.own.timers.set(at, Timer::Consistency(group))));
            }
        }
    }
}

#[cfg(test)]
mod test_support;
#[cfg(test)]
mod tests;
