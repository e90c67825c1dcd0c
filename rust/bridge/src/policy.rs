//! A policy written in C++, behind the core's trait.

use std::pin::Pin;

use manet_cache_core::{ItemId, Policy};

use crate::ffi::ForeignPolicy;

pub(crate) struct Custom {
    foreign: *mut ForeignPolicy,
    /// In order of arrival.
    cached: Vec<ItemId>,
}

impl Custom {
    /// # Safety
    /// `foreign` must stay valid and in place for as long as its node is given events.
    pub(crate) unsafe fn new(foreign: *mut ForeignPolicy) -> Self {
        Self { foreign, cached: Vec::new() }
    }

    fn foreign(&mut self) -> Pin<&mut ForeignPolicy> {
        // SAFETY: promised to `new`.
        unsafe { Pin::new_unchecked(&mut *self.foreign) }
    }
}

impl Policy for Custom {
    fn admits(&mut self, item: ItemId, size: u32) -> bool {
        self.foreign().Admits(item, size)
    }

    fn inserted(&mut self, item: ItemId, size: u32) {
        self.cached.push(item);
        self.foreign().Inserted(item, size);
    }

    fn removed(&mut self, item: ItemId) {
        self.cached.retain(|&cached| cached != item);
        self.foreign().Removed(item);
    }

    fn used(&mut self, item: ItemId) {
        self.foreign().Used(item);
    }

    fn requested(&mut self, item: ItemId) {
        self.foreign().Requested(item);
    }

    fn victim(&mut self, eligible: &dyn Fn(ItemId) -> bool) -> Option<ItemId> {
        let candidates: Vec<ItemId> =
            self.cached.iter().copied().filter(|&i| eligible(i)).collect();
        (!candidates.is_empty()).then(|| self.foreign().Victim(&candidates))
    }
}
