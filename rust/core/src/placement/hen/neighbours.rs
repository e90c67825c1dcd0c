//! What a node has learnt from hellos: its neighbours, and theirs.

use crate::wire::{Axis, Message, Reader, Writer};
use crate::{NodeId, Random, Time};

/// As many as fit in one frame.
const MOST_LISTED: usize = 370;

struct Neighbour {
    id: NodeId,
    heard: Time,
    hears: Vec<NodeId>,
}

/// Sorted by id.
#[derive(Default)]
pub(super) struct Neighbours(Vec<Neighbour>);

/// A hello is a count, then that many neighbours' ids.
impl Message for Neighbours {
    const AXIS: Axis = Axis::Placement;

    fn write(&self, writer: &mut Writer) {
        let listed = &self.0[..self.0.len().min(MOST_LISTED)];
        writer.u16(listed.len() as u16);
        for neighbour in listed {
            writer.u32(neighbour.id);
        }
    }
}

impl Neighbours {
    pub(super) fn read_hello(&mut self, id: NodeId, mut body: Reader, now: Time) {
        let Some(listed) = body.u16().and_then(|count| body.u32s(count.into())) else { return };
        let index = self.0.binary_search_by_key(&id, |n| n.id).unwrap_or_else(|index| {
            self.0.insert(index, Neighbour { id, heard: now, hears: Vec::new() });
            index
        });
        let neighbour = &mut self.0[index];
        neighbour.heard = now;
        neighbour.hears.clear();
        neighbour.hears.extend(listed);
    }

    pub(super) fn forget_before(&mut self, since: Time) {
        self.0.retain(|neighbour| neighbour.heard >= since);
    }

    /// Adds neighbours to `chosen` in random order, each out of range of all chosen before it,
    /// until none can be added.
    pub(super) fn choose(
        &self,
        chosen: &mut Vec<NodeId>,
        excluded: &[Option<NodeId>],
        random: &mut Random,
    ) {
        let mut candidates: Vec<&Neighbour> =
            self.0.iter().filter(|n| !excluded.contains(&Some(n.id))).collect();
        while !candidates.is_empty() {
            let candidate = candidates.swap_remove(random.below(candidates.len() as u32) as usize);
            if !chosen.iter().any(|&other| self.are_in_range(candidate, other)) {
                chosen.push(candidate.id);
            }
        }
    }

    /// By either's word, since one of the two may have missed a hello.
    fn are_in_range(&self, candidate: &Neighbour, other: NodeId) -> bool {
        let known = self.0.binary_search_by_key(&other, |n| n.id);
        candidate.id == other
            || candidate.hears.contains(&other)
            || known.is_ok_and(|index| self.0[index].hears.contains(&candidate.id))
    }
}
