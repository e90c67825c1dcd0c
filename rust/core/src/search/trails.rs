//! What a node remembers of the flooded queries that it has heard.

use rustc_hash::FxHashMap;

use crate::chunks::ChunkSet;
use crate::wire::QueryId;
use crate::{NodeId, Time, Version};

#[derive(Clone, Copy)]
pub(super) struct Trail {
    /// The neighbour that first delivered the query.
    pub(super) back: NodeId,
    /// From the requester; 0 for the node's own.
    pub(super) hops: u8,
}

/// Apart from the trail, since a node sees an answer to few of the queries that it hears.
#[derive(Default)]
pub(super) struct Answers {
    /// The newest version seen, which the two sets are about.
    version: Version,
    /// Many providers may answer one query; each chunk is sent back once.
    pub(super) sent: ChunkSet,
    /// The chunks known to be on their way to the requester.
    pub(super) answered: ChunkSet,
}

#[derive(Default)]
struct Generation {
    trails: FxHashMap<QueryId, Trail>,
    answers: FxHashMap<QueryId, Answers>,
}

/// Kept in two generations, so that expiry costs nothing per query.
#[derive(Default)]
pub(super) struct Trails {
    /// Nearly every duplicate is of one of the last few queries, and this spares it the tables.
    latest: [Option<QueryId>; 4],
    next_ageing: Time,
    young: Generation,
    old: Generation,
}

impl Trails {
    pub(super) fn contains(&self, id: QueryId) -> bool {
        self.latest.contains(&Some(id))
            || self.young.trails.contains_key(&id)
            || self.old.trails.contains_key(&id)
    }

    /// An unused trail is kept for at least `life`.
    pub(super) fn insert(&mut self, id: QueryId, trail: Trail, now: Time, life: Time) {
        if now >= self.next_ageing {
            std::mem::swap(&mut self.young, &mut self.old);
            self.young.trails.clear();
            self.young.answers.clear();
            self.next_ageing = now + life;
        }
        self.latest = [Some(id), self.latest[0], self.latest[1], self.latest[2]];
        // A requester's sequence numbers come round again.
        if self.young.trails.insert(id, trail).is_some() {
            self.young.answers.remove(&id);
        }
    }

    /// `None` for an unknown query, or a version older than one already seen in its answers.
    pub(super) fn follow(
        &mut self,
        id: QueryId,
        version: Version,
    ) -> Option<(Trail, &mut Answers)> {
        let trail = self.renew(id)?;
        let answers = self.young.answers.entry(id).or_default();
        if version > answers.version {
            *answers = Answers { version, ..Answers::default() };
        }
        (version == answers.version).then_some((trail, answers))
    }

    pub(super) fn answers(&mut self, id: QueryId) -> Option<&Answers> {
        self.renew(id)?;
        self.young.answers.get(&id)
    }

    /// Use keeps a trail young, as a long answer needs.
    fn renew(&mut self, id: QueryId) -> Option<Trail> {
        if let Some(&trail) = self.young.trails.get(&id) {
            return Some(trail);
        }
        let trail = self.old.trails.remove(&id)?;
        self.young.trails.insert(id, trail);
        self.young.answers.extend(self.old.answers.remove_entry(&id));
        Some(trail)
    }
}
