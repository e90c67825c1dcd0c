//! A node with its user.

use manet_cache_core::{Node, Time};

use crate::digest::Digest;
use crate::workload::{Agenda, Deed};

pub(crate) struct Station {
    next: Option<(Time, Deed)>,
    pub(crate) node: Node,
    agenda: Agenda,
    /// Its movement and deeds. Kept by node, since ties between nodes may fall either way.
    pub(crate) workload: Digest,
}

impl Station {
    pub(crate) fn new(node: Node, mut agenda: Agenda) -> Self {
        Self { next: agenda.next(), node, agenda, workload: Digest::default() }
    }

    pub(crate) fn deadline(&self) -> Time {
        match self.node.is_present() {
            true => self.node.deadline().min(self.next.map_or(Time::NEVER, |(at, _)| at)),
            false => Time::NEVER,
        }
    }

    pub(crate) fn take_due(&mut self, now: Time) -> Option<Deed> {
        let (at, deed) = self.next.filter(|&(at, _)| at <= now && self.node.is_present())?;
        self.next = self.agenda.next();
        self.workload.add(match deed {
            Deed::Request(item) => [at.0 as u64, item.into()],
            Deed::Update(item) => [at.0 as u64, !u64::from(item)],
        });
        Some(deed)
    }

    /// What fell due while the node was absent was never done.
    pub(crate) fn skip_to(&mut self, now: Time) {
        while self.next.is_some_and(|(at, _)| at < now) {
            self.next = self.agenda.next();
        }
    }
}
