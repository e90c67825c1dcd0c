//! The clustering procedure of Section 2.2.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::TAKEOVERS;
use crate::consistency::messages::Message;
use crate::consistency::post::Post;
use crate::{NodeId, Point, Recipient, Time};

/// Intervals of silence after which a backup acts, and then everyone else.
const BACKUP_SILENCE: f64 = 2.3;
const SILENCE: f64 = 3.4;
/// Nodes that lose their cluster together ask for another within this many grant waits, so that
/// they do not all become headers.
const SCATTER: i64 = 5;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::consistency) enum ClusterMessage {
    /// CST_REQ.
    Request,
    /// CST_GRT: as a member if the header itself sends it, and otherwise as a guest.
    Grant { header: NodeId },
    /// CST_ACK. It also answers each CST_DCL, so that a header notices a lost member.
    Ack,
    /// CST_DCL.
    Declare(Declaration),
    /// CST_QUIT. One broadcast reaches the header, the backup and any followers.
    Quit,
    /// CST_BH_REQ.
    BackupRequest,
    /// CST_BH_ACK, with the sender's speed in cm/s.
    BackupAck(u32),
    /// CST_BH_GRT.
    BackupGrant(Legacy),
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(in crate::consistency) struct Declaration {
    header: NodeId,
    backup: Option<NodeId>,
    members: u32,
    /// The header whose backup the sender was.
    replaces: Option<NodeId>,
}

/// What a backup needs in order to take over.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(in crate::consistency) struct Legacy {
    members: Vec<NodeId>,
    pub(super) successors: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Status {
    Down,
    Init,
    Header,
    BackupHeader,
    Member,
    Guest,
}

pub(super) struct Cluster {
    pub(super) status: Status,
    /// The header, and the neighbour that leads to it, of a node that follows one.
    pub(super) above: Option<(NodeId, NodeId)>,
    /// A header's members or a member's guests, and when each was last heard.
    pub(super) followers: BTreeMap<NodeId, Time>,
    /// When the node next starts, asks, stops waiting, declares, or gives up on its header.
    due: Time,
    /// Init: whether CST_REQ has gone out, and the first offer to be a guest.
    asked: bool,
    offer: Option<(NodeId, NodeId)>,
    backup: Option<NodeId>,
    /// Header: when the invitation to be backup ends, and the slowest volunteer so far.
    election: Option<(Time, Option<(u32, NodeId)>)>,
    /// What a header last gave its backup, or a backup was given.
    pub(super) legacy: Legacy,
    /// The silent header that this node is taking over from.
    replaces: Option<NodeId>,
    /// For the owner to take: the node has just got another header.
    pub(super) joined: bool,
}

impl Cluster {
    pub(super) fn new(start: Time) -> Self {
        Self {
            status: Status::Down,
            above: None,
            followers: BTreeMap::new(),
            due: start,
            asked: false,
            offer: None,
            backup: None,
            election: None,
            legacy: Legacy::default(),
            replaces: None,
            joined: false,
        }
    }

    pub(super) fn deadline(&self) -> Time {
        self.election.map_or(self.due, |(ends, _)| ends.min(self.due))
    }

    /// `successors` are a header's on the ring.
    pub(super) fn poll(&mut self, post: &mut Post, successors: &[NodeId]) {
        let now = post.now();
        if let Some((_, volunteer)) = self.election.take_if(|(ends, _)| *ends <= now) {
            self.backup = volunteer.map(|(_, node)| node);
            self.legacy = Legacy::default();
            self.brief_backup(post, successors);
        }
        if self.due > now {
            return;
        }
        match (self.status, self.offer) {
            (Status::Down, _) => self.ask(post),
            (Status::Init, _) if !self.asked => self.ask(post),
            (Status::Init, Some((header, via))) => self.join(post, header, via),
            (Status::Init, None) => self.lead(post),
            (Status::Header, _) => self.declare(post, successors),
            // It asks first: the header may be there after all, or this node may have wandered off.
            (Status::BackupHeader, _) => {
                self.replaces = self.above.take().map(|(header, _)| header);
                self.ask(post);
            }
            (Status::Member | Status::Guest, _) => self.start_over(post),
        }
    }

    pub(super) fn receive(&mut self, post: &mut Post, from: NodeId, message: ClusterMessage) {
        use ClusterMessage::*;
        use Status::{BackupHeader, Header, Init, Member};
        let (reply, is_above) = (Recipient::Neighbour(from), self.via() == Some(from));
        match (message, self.status) {
            (_, Status::Down) => {}
            (Request, Header | BackupHeader | Member) if !is_above => {
                let header = self.above.map_or(post.me(), |(header, _)| header);
                post.send_soon(reply, [Message::Cluster(Grant { header })]);
            }
            (Grant { header }, Init) if header == from => self.join(post, header, from),
            (Grant { header }, Init) if self.replaces.is_none() => {
                self.offer.get_or_insert((header, from));
            }
            (Ack, Header | BackupHeader | Member) => drop(self.followers.insert(from, post.now())),
            (Ack, Status::Guest) => post.send(reply, Message::Cluster(Quit)),
            (Declare(declaration), _) => self.declared(post, from, declaration),
            (Quit, _) if is_above => self.start_over(post),
            (Quit, _) => {
                self.followers.remove(&from);
                self.backup.take_if(|backup| *backup == from);
                if self.status != Header {
                    self.legacy.members.retain(|&member| member != from);
                }
            }
            (BackupRequest, BackupHeader | Member) if is_above => {
                let speed = post.host.own.motion.velocity.distance(Point::default());
                post.send_soon(reply, [Message::Cluster(BackupAck((speed * 100.0) as u32))]);
            }
            (BackupAck(speed), Header) => {
                if let Some((_, best)) = &mut self.election {
                    *best = Some(best.map_or((speed, from), |best| best.min((speed, from))));
                }
            }
            (BackupGrant(legacy), BackupHeader | Member) if is_above => {
                (self.status, self.legacy) = (BackupHeader, legacy);
                self.await_declaration(post);
            }
            _ => {}
        }
    }

    fn via(&self) -> Option<NodeId> {
        self.above.map(|(_, via)| via)
    }

    fn declared(&mut self, post: &mut Post, from: NodeId, declaration: Declaration) {
        let Declaration { header, backup, members, replaces } = declaration;
        let (is_header, is_above) = (header == from, self.via() == Some(from));
        match self.status {
            Status::Init if is_header => self.join(post, header, from),
            // Of two headers that meet, the one with fewer members resigns.
            Status::Header
                if is_header && (self.followers.len() as u32, from) < (members, post.me()) =>
            {
                self.quit(post);
                self.join(post, header, from);
            }
            Status::Guest if is_header => {
                if let Some(via) = self.via().filter(|&via| via != from) {
                    post.send_soon(
                        Recipient::Neighbour(via),
                        [Message::Cluster(ClusterMessage::Quit)],
                    );
                }
                self.join(post, header, from);
            }
            Status::Guest if is_above => self.join(post, header, from),
            Status::BackupHeader | Status::Member if is_above && !is_header => {
                self.start_over(post)
            }
            Status::BackupHeader | Status::Member
                if is_header && (is_above || replaces.is_some() && replaces == self.via()) =>
            {
                self.join(post, header, from);
                if backup == Some(post.me()) {
                    self.status = Status::BackupHeader;
                    self.await_declaration(post);
                }
                self.drop_silent_followers(post);
                if !self.followers.is_empty() {
                    let onward = ClusterMessage::Declare(declaration);
                    post.send_soon(Recipient::Broadcast, [Message::Cluster(onward)]);
                }
            }
            _ => {}
        }
    }

    fn ask(&mut self, post: &mut Post) {
        (self.status, self.asked, self.offer) = (Status::Init, true, None);
        self.due = post.now() + post.config().ccs.grant_wait;
        post.send(Recipient::Broadcast, Message::Cluster(ClusterMessage::Request));
    }

    /// Joins a cluster, or stays in it.
    fn join(&mut self, post: &mut Post, header: NodeId, via: NodeId) {
        self.joined |= self.above.is_none_or(|(old, _)| old != header);
        self.status = if header == via { Status::Member } else { Status::Guest };
        (self.above, self.replaces, self.offer) = (Some((header, via)), None, None);
        self.await_declaration(post);
        post.send_soon(Recipient::Neighbour(via), [Message::Cluster(ClusterMessage::Ack)]);
    }

    fn await_declaration(&mut self, post: &Post) {
        let intervals = if self.status == Status::BackupHeader { BACKUP_SILENCE } else { SILENCE };
        self.due =
            post.now() + Time::from_secs(post.config().ccs.declare_interval.secs() * intervals);
    }

    fn lead(&mut self, post: &mut Post) {
        if self.replaces.is_some() {
            post.host.count(TAKEOVERS);
            // They lapse at the next declaration unless they answer this one.
            let interval = post.config().ccs.declare_interval.secs();
            let heard = post.now() - Time::from_secs(interval * (SILENCE - 0.5));
            let others = self.legacy.members.iter().filter(|&&member| member != post.me());
            self.followers.extend(others.map(|&member| (member, heard)));
        }
        self.status = Status::Header;
        self.broadcast_declaration(post);
    }

    fn declare(&mut self, post: &mut Post, successors: &[NodeId]) {
        self.drop_silent_followers(post);
        self.backup.take_if(|backup| !self.followers.contains_key(backup));
        self.broadcast_declaration(post);
        if self.backup.is_none() && !self.followers.is_empty() {
            self.election = Some((post.now() + post.config().ccs.grant_wait, None));
            post.send(Recipient::Broadcast, Message::Cluster(ClusterMessage::BackupRequest));
        }
        self.brief_backup(post, successors);
    }

    fn broadcast_declaration(&mut self, post: &mut Post) {
        self.due = post.now() + post.host.own.random.period(post.config().ccs.declare_interval);
        let (backup, replaces) = (self.backup, self.replaces.take());
        let members = if replaces.is_some() { 0 } else { self.followers.len() as u32 };
        let declaration = Declaration { header: post.me(), backup, members, replaces };
        post.send(Recipient::Broadcast, Message::Cluster(ClusterMessage::Declare(declaration)));
    }

    /// Sends CST_BH_GRT, and again whenever what it holds has changed.
    fn brief_backup(&mut self, post: &mut Post, successors: &[NodeId]) {
        // More would not fit a frame. Those left out still find the new header by its CST_DCL.
        let members = self.followers.keys().copied().take(300).collect();
        let legacy = Legacy { members, successors: successors.to_vec() };
        if let Some(backup) = self.backup.filter(|_| legacy != self.legacy) {
            self.legacy = legacy.clone();
            let grant = Message::Cluster(ClusterMessage::BackupGrant(legacy));
            post.send(Recipient::Neighbour(backup), grant);
        }
    }

    fn drop_silent_followers(&mut self, post: &Post) {
        let life = Time::from_secs(post.config().ccs.declare_interval.secs() * SILENCE);
        self.followers.retain(|_, heard| *heard + life > post.now());
    }

    fn quit(&mut self, post: &mut Post) {
        // Ahead of any CST_ACK, which waits out a jitter and which this would otherwise undo.
        post.send(Recipient::Broadcast, Message::Cluster(ClusterMessage::Quit));
        *self = Self { status: Status::Init, ..Self::new(post.now()) };
    }

    fn start_over(&mut self, post: &mut Post) {
        post.send_soon(Recipient::Broadcast, [Message::Cluster(ClusterMessage::Quit)]);
        let wait = post.config().ccs.grant_wait;
        let start = post.now() + wait + post.host.own.random.delay(Time(wait.0 * SCATTER));
        *self = Self { status: Status::Init, ..Self::new(start) };
    }
}
