//! What a node has learnt from hellos: its neighbours, and theirs.

use crate::wire::{Axis, Message, Reader, Writer};
use crate::{NodeId, Random, Time};

/// As many as fit in one frame.
const MOST_LISTED: usize = 370;

struct Neighbour {
    id: NodeId,
    heard: Time,
    hears: Vec<NodeId>,
    /// Its hops from the nearest access point, if it has told them.
    depth: Option<u8>,
}

/// Sorted by id.
#[derive(Default)]
pub(super) struct Neighbours(Vec<Neighbour>);

/// A count, then that many neighbours' ids, and then the sender's hops from an access point if
/// those are needed.
pub(super) struct Hello<'a>(pub(super) &'a Neighbours, pub(super) Option<u8>);

impl Message for Hello<'_> {
    const AXIS: Axis = Axis::Placement;

    fn write(&self, writer: &mut Writer) {
        let &Self(Neighbours(all), depth) = self;
        let listed = &all[..all.len().min(MOST_LISTED)];
        writer.u16(listed.len() as u16);
        for neighbour in listed {
            writer.u32(neighbour.id);
        }
        writer.bytes(depth.as_slice());
    }
}

impl Neighbours {
    pub(super) fn read_hello(&mut self, id: NodeId, mut body: Reader, now: Time) {
        let Some(listed) = body.u16().and_then(|count| body.u32s(count.into())) else { return };
        let index = self.0.binary_search_by_key(&id, |n| n.id).unwrap_or_else(|index| {
            self.0.insert(index, Neighbour { id, heard: now, hears: Vec::new(), depth: None });
            index
        });
        let neighbour = &mut self.0[index];
        neighbour.heard = now;
        neighbour.hears.clear();
        neighbour.hears.extend(listed);
        neighbour.depth = body.u8();
    }

    /// One hop more than the neighbour that is nearest to an access point.
    pub(super) fn depth(&self) -> Option<u8> {
        self.0.iter().filter_map(|neighbour| neighbour.depth).min()?.checked_add(1)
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
