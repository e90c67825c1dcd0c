//! Items of which only some chunks have arrived. They are buffers, outside the cache.

use std::ops::Range;

use crate::chunks::ChunkSet;
use crate::{ItemId, Time};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Progress {
    Duplicate,
    Advanced,
    Complete,
}

#[derive(Debug)]
struct Partial {
    item: ItemId,
    held: ChunkSet,
    expires: Time,
}

#[derive(Debug, Default)]
pub(crate) struct Assembly {
    partials: Vec<Partial>,
}

impl Assembly {
    /// The item's chunks are kept for `life`, which starts now.
    pub(crate) fn add(
        &mut self,
        life: Range<Time>,
        item: ItemId,
        chunk: u16,
        chunks: u16,
    ) -> Progress {
        let now = life.start;
        if chunks == 1 {
            return Progress::Complete;
        }
        self.partials.retain(|partial| partial.expires >= now);
        let index = self.partials.iter().position(|partial| partial.item == item);
        let index = index.unwrap_or_else(|| {
            self.partials.push(Partial { item, held: ChunkSet::default(), expires: now });
            self.partials.len() - 1
        });
        let partial = &mut self.partials[index];
        partial.expires = life.end;
        if !partial.held.insert(chunk) {
            Progress::Duplicate
        } else if partial.held.len() < chunks.into() {
            Progress::Advanced
        } else {
            self.partials.swap_remove(index);
            Progress::Complete
        }
    }

    pub(crate) fn held(&self, now: Time, item: ItemId) -> ChunkSet {
        self.partials
            .iter()
            .find(|partial| partial.item == item && partial.expires >= now)
            .map(|partial| partial.held.clone())
            .unwrap_or_default()
    }

    pub(crate) fn clear(&mut self) {
        self.partials.clear();
    }
}
