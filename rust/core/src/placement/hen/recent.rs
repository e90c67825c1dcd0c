//! What a node remembers of the last few answers, so that it treats an answer's chunks alike.

use std::collections::VecDeque;

use crate::wire::QueryId;

/// More answers than ever pass one node at a time.
const REMEMBERED: usize = 16;

pub(super) struct Recent<T>(VecDeque<(QueryId, T)>);

impl<T> Default for Recent<T> {
    fn default() -> Self {
        Self(VecDeque::with_capacity(REMEMBERED))
    }
}

impl<T> Recent<T> {
    pub(super) fn get_or_insert_with(&mut self, id: QueryId, make: impl FnOnce() -> T) -> &mut T {
        let index = self.0.iter().position(|&(known, _)| known == id).unwrap_or_else(|| {
            self.0.truncate(REMEMBERED - 1);
            self.0.push_front((id, make()));
            0
        });
        &mut self.0[index].1
    }
}
