//! A node's many timers, behind one deadline.

use std::collections::BTreeMap;

use crate::wire::{Query, QueryId};
use crate::{ItemId, NodeId, Time};

#[derive(Debug)]
pub(crate) enum Timer {
    /// Ask again for this request, or give it up.
    Request(u64),
    /// Broadcast a query whose jitter has passed.
    Broadcast(Query),
    /// Answer a query through the neighbour that it came from.
    Answer(Query, NodeId),
    /// Tell a neighbour that this node has the item it probed for.
    Offer(QueryId, NodeId),
    /// Stop waiting for offers.
    ProbeOver(QueryId),
    /// A token of the placement scheme's choosing.
    Placement(u32),
    /// Something is due in this group.
    Consistency(u16),
    /// The cached copy may have outlived its time.
    Expiry(ItemId),
}

/// Names a pending timer. Ties in time fire in the order they were set.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TimerId(Time, u64);

#[derive(Debug)]
pub(crate) struct Timers {
    /// Cached, since it is read after every frame.
    deadline: Time,
    pending: BTreeMap<TimerId, Timer>,
    set_so_far: u64,
}

impl Default for Timers {
    fn default() -> Self {
        Self { deadline: Time::NEVER, pending: BTreeMap::new(), set_so_far: 0 }
    }
}

impl Timers {
    pub(crate) fn set(&mut self, at: Time, timer: Timer) -> TimerId {
        self.set_so_far += 1;
        let id = TimerId(at, self.set_so_far);
        self.pending.insert(id, timer);
        self.deadline = self.deadline.min(at);
        id
    }

    pub(crate) fn cancel(&mut self, id: TimerId) {
        self.pending.remove(&id);
        self.renew_deadline();
    }

    pub(crate) fn pop_due(&mut self, now: Time) -> Option<Timer> {
        if self.deadline > now {
            return None;
        }
        let (_, timer) = self.pending.pop_first()?;
        self.renew_deadline();
        Some(timer)
    }

    pub(crate) fn deadline(&self) -> Time {
        self.deadline
    }

    fn renew_deadline(&mut self) {
        self.deadline = self.pending.first_key_value().map_or(Time::NEVER, |(id, _)| id.0);
    }
}
