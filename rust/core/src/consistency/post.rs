//! A node's means of acting within one group.

use super::config::Config;
use super::messages::{Message, NewsMessage, Update};
use super::news::{News, known};
use super::{BATCH, GroupId};
use crate::host::Host;
use crate::wire::Service;
use crate::{NodeId, Recipient, Time};

/// Messages that wait out their jitter.
#[derive(Default)]
pub(super) struct Outbox(Vec<(Time, Recipient, Message)>);

impl Outbox {
    pub(super) fn deadline(&self) -> Time {
        self.0.iter().map(|waiting| waiting.0).min().unwrap_or(Time::NEVER)
    }
}

pub(super) struct Post<'a, 'host> {
    pub(super) host: &'a mut Host<'host>,
    pub(super) group: GroupId,
    pub(super) news: &'a mut News,
    pub(super) outbox: &'a mut Outbox,
}

impl<'host> Post<'_, 'host> {
    pub(super) fn me(&self) -> NodeId {
        self.host.own.id
    }

    pub(super) fn now(&self) -> Time {
        self.host.now
    }

    pub(super) fn config(&self) -> &'host Config {
        &self.host.world.consistency
    }

    pub(super) fn members(&self) -> &'host [NodeId] {
        self.host.world.deployment.groups.members(self.group)
    }

    pub(super) fn is_other_member(&self, node: NodeId) -> bool {
        node != self.me() && self.members().binary_search(&node).is_ok()
    }

    /// Up to `count` different nodes of `among` at random, never this one.
    pub(super) fn draw(&mut self, among: &[NodeId], count: usize) -> Vec<NodeId> {
        let others = among.len() - usize::from(among.binary_search(&self.me()).is_ok());
        let mut drawn = Vec::new();
        while drawn.len() < count.min(others) {
            let node = among[self.host.own.random.below(among.len() as u32) as usize];
            if node != self.me() && !drawn.contains(&node) {
                drawn.push(node);
            }
        }
        drawn
    }

    /// Addresses come out of other nodes' messages, so one that is no member's is ignored.
    pub(super) fn send(&mut self, to: Recipient, message: Message) {
        if let Recipient::Neighbour(node) | Recipient::Route(node) = to
            && !self.is_other_member(node)
        {
            return;
        }
        let payload = match message {
            Message::News(NewsMessage::Chunk(update, chunk)) => {
                self.host.catalogue().chunk_bytes(update.item, chunk)
            }
            _ => 0,
        };
        let (label, group) = ((Service::Consistency, message.traffic()), self.group);
        self.host.post(label, to, payload, |writer| message.write(group, writer));
    }

    /// Sends after a jitter, as whatever a broadcast prompts must.
    pub(super) fn send_soon(&mut self, to: Recipient, messages: impl IntoIterator<Item = Message>) {
        self.send_after(Time::ZERO, to, messages);
    }

    /// The same, after a wait.
    pub(super) fn send_after(
        &mut self,
        wait: Time,
        to: Recipient,
        messages: impl IntoIterator<Item = Message>,
    ) {
        let at = self.now() + wait + self.host.jitter();
        self.outbox.0.extend(messages.into_iter().map(|message| (at, to, message)));
    }

    pub(super) fn flush(&mut self) {
        let now = self.now();
        let due: Vec<_> = self.outbox.0.extract_if(.., |waiting| waiting.0 <= now).collect();
        due.into_iter().for_each(|(_, to, message)| self.send(to, message));
    }

    /// Whether the node has had this update, or a later one, and can still pass it on. Having
    /// fetched the version is not enough, since only an update is broadcast.
    pub(super) fn can_pass(&self, update: Update) -> bool {
        self.news.in_hand(self.host, update.item).min(Some(known(self.host, update.item)))
            >= Some(update.version)
    }

    /// The messages that pass these updates on: their data where the node has it, or else notices.
    pub(super) fn parcel(&self, updates: &[Update]) -> Vec<Message> {
        let (chunks, notices) = self.news.wrap(self.host, updates);
        let notices = notices.chunks(BATCH).map(|updates| NewsMessage::Notice(updates.to_vec()));
        chunks.into_iter().chain(notices).map(Message::News).collect()
    }

    pub(super) fn pass(&mut self, to: NodeId, updates: &[Update]) {
        for message in self.parcel(updates) {
            self.send(Recipient::Route(to), message);
        }
    }
}
