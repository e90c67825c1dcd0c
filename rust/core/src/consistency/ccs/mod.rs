//! CCS: clusters, a Chord ring of their headers, and a tree over the ring for each update.
//! DTCS is the same with every member a header of nobody.

mod branch;
mod cluster;
mod config;
mod lookup;
mod pull;
mod ring;
mod space;
mod table;
mod tree;

pub(super) use self::cluster::ClusterMessage;
pub(super) use self::config::{Config, KEYS};
pub(super) use self::pull::PullMessage;
pub(super) use self::ring::RingMessage;
pub(super) use self::tree::{TreeId, TreeMessage};

use self::cluster::{Cluster, Status};
use self::pull::Pull;
use self::ring::Ring;
use self::tree::Trees;
use super::config::Method;
use super::messages::{Message, Update};
use super::post::Post;
use crate::{ItemId, NodeId, Recipient, Time};

const JOINS: &str = "ccs.ring_joins";
const TAKEOVERS: &str = "ccs.takeovers";
const ADJUSTMENTS: &str = "ccs.adjustments";
const REPAIRS: &str = "ccs.repairs";
const REBUILDS: &str = "ccs.rebuilds";
const PULLS: &str = "ccs.pulls";
pub(super) const COUNTERS: &[&str] = &[JOINS, TAKEOVERS, ADJUSTMENTS, REPAIRS, REBUILDS, PULLS];

/// The repeats of one unanswered message.
#[derive(Clone, Copy, Debug)]
struct Attempts {
    unanswered: u32,
    due: Time,
}

impl Attempts {
    /// The message has just gone out.
    fn first(post: &Post) -> Self {
        Self { unanswered: 1, ..Self::answered(post) }
    }

    /// It was answered, but is to be sent again in a while.
    fn answered(post: &Post) -> Self {
        Self { unanswered: 0, due: post.now() + post.config().ccs.patience }
    }

    /// It was answered, and the other node needs time for repeats of its own.
    fn patient(post: &Post) -> Self {
        let config = &post.config().ccs;
        Self { unanswered: 0, due: post.now() + Time(config.patience.0 * i64::from(config.tries)) }
    }

    /// Returns whether to send it again, or else to give up.
    fn again(&mut self, post: &Post) -> bool {
        *self = Self { unanswered: self.unanswered + 1, ..Self::answered(post) };
        self.unanswered <= post.config().ccs.tries
    }
}

/// When the member of this rank starts. All at once would swamp the routing protocol.
fn start_of(post: &Post, rank: usize) -> Time {
    Time::from_secs(
        post.config().ccs.start_spread.secs() * rank as f64 / post.members().len() as f64,
    )
}

/// The members whose turn to start has come.
fn started_members<'a>(post: &Post<'_, 'a>) -> &'a [NodeId] {
    let members = post.members();
    &members[..(0..members.len()).take_while(|&rank| start_of(post, rank) <= post.now()).count()]
}

/// One member of one group.
pub(super) struct Peer {
    cluster: Cluster,
    /// DTCS: when the node joins the ring, whatever its cluster, which never starts.
    joins_at: Time,
    /// While the node is a header.
    ring: Option<Ring>,
    trees: Trees,
    pull: Pull,
}

impl Peer {
    pub(super) fn new(post: &mut Post) -> Self {
        let rank = post.members().partition_point(|&member| member < post.me());
        let start = start_of(post, rank).max(post.now()) + post.host.jitter();
        let (clusters_at, joins_at) = match post.config().method {
            Method::Ccs => (start, Time::NEVER),
            _ => (Time::NEVER, start),
        };
        let (ring, trees, pull) = Default::default();
        Self { cluster: Cluster::new(clusters_at), joins_at, ring, trees, pull }
    }

    pub(super) fn is_header(&self) -> bool {
        self.ring.is_some()
    }

    pub(super) fn publish(&mut self, post: &mut Post, updates: &[Update]) {
        self.trees.submit(post, updates);
        self.learnt(post, updates);
    }

    /// A header broadcasts for its members, and a member for its guests, however the news came.
    pub(super) fn learnt(&mut self, post: &mut Post, fresh: &[Update]) {
        if !fresh.is_empty() && !self.cluster.followers.is_empty() {
            // A broadcast has no second chance, and the tree's own frames are hidden from the sender.
            let starts_traffic = self.is_header() || post.host.is_origin(fresh[0].item);
            let wait = if starts_traffic { post.config().ccs.broadcast_wait } else { Time::ZERO };
            post.send_after(wait, Recipient::Broadcast, post.parcel(fresh));
        }
        self.trees.serve(post);
        self.pull.check(post);
    }

    pub(super) fn receive(&mut self, post: &mut Post, from: NodeId, message: Message) {
        let header = self.header();
        let refuse = |post: &mut Post, for_update| {
            RingMessage::NotHeader { header, for_update }.send(post, from);
        };
        match (message, &mut self.ring) {
            (Message::Cluster(message), _) => self.cluster.receive(post, from, message),
            (Message::Ring(message), Some(ring)) => {
                let is_gone =
                    matches!(message, RingMessage::NotHeader { .. } | RingMessage::Leave(_));
                ring.receive(post, from, message);
                if is_gone {
                    self.trees.replace(post, ring, from);
                }
            }
            (Message::Ring(RingMessage::Find { for_update, .. }), None) => refuse(post, for_update),
            (Message::Ring(RingMessage::Stabilise { .. }), None) => refuse(post, false),
            (Message::Tree(_, TreeMessage::Setup(_)), None) => refuse(post, true),
            (Message::Tree(id, message), ring) => {
                self.trees.receive(post, ring.as_mut(), (from, id), message);
            }
            (Message::Pull(message), _) => {
                let fresh = self.pull.receive(post, from, message);
                self.learnt(post, &fresh);
            }
            (Message::Ring(_) | Message::News(_), _) => {}
        }
        self.reconcile(post);
    }

    /// The cross-layer step of Section 2.3.2.
    pub(super) fn relayed(&mut self, post: &mut Post, sender: NodeId, message: Message) {
        if let (Message::Tree(id, TreeMessage::Setup(setup)), true) = (message, self.is_header()) {
            self.trees.relayed(post, sender, id, &setup);
        }
    }

    pub(super) fn deadline(&self) -> Time {
        let ring = self.ring.as_ref().map_or(self.joins_at, Ring::deadline);
        ring.min(self.cluster.deadline()).min(self.trees.deadline()).min(self.pull.deadline())
    }

    pub(super) fn poll(&mut self, post: &mut Post) {
        let successors = self.ring.as_ref().map(|ring| &ring.table.vicinity.successors[..]);
        self.cluster.poll(post, successors.unwrap_or_default());
        self.reconcile(post);
        self.ring.iter_mut().for_each(|ring| ring.poll(post));
        let header = self.header();
        self.trees.poll(post, self.ring.as_mut(), header);
        self.pull.poll(post);
        self.reconcile(post);
    }

    pub(super) fn ties(&self, item: ItemId) -> Vec<NodeId> {
        let above = self.cluster.above.map(|(_, via)| via);
        above.into_iter().chain(self.trees.parents(item).take(1)).collect()
    }

    fn header(&self) -> Option<NodeId> {
        self.cluster.above.map(|(header, _)| header)
    }

    /// Carries each part's changes over to the others.
    fn reconcile(&mut self, post: &mut Post) {
        let leads = self.cluster.status == Status::Header || self.joins_at <= post.now();
        if leads && self.ring.is_none() {
            self.ring = Some(Ring::new(post, self.cluster.legacy.successors.clone()));
        } else if let Some(ring) = self.ring.take_if(|_| !leads) {
            ring.leave(post);
        }
        if std::mem::take(&mut self.cluster.joined) {
            let header = self.header();
            self.pull.start(post, header);
        }
        if let Some(ring) = &mut self.ring
            && std::mem::take(&mut ring.joined)
        {
            self.pull.start(post, ring.table.fingers.values().copied());
        }
        self.trees.settle(post, self.ring.as_mut());
    }
}

#[cfg(test)]
mod tests;
