//! First in, first out: LRU that ignores use.

use super::Policy;
use super::lru::Lru;
use crate::ItemId;

#[derive(Default)]
pub(super) struct Fifo(Lru);

impl Policy for Fifo {
    fn inserted(&mut self, item: ItemId, size: u32) {
        self.0.inserted(item, size);
    }

    fn removed(&mut self, item: ItemId) {
        self.0.removed(item);
    }

    fn victim(&mut self, eligible: &dyn Fn(ItemId) -> bool) -> Option<ItemId> {
        self.0.victim(eligible)
    }
}
