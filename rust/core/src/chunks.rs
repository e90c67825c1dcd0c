//! A set of one item's chunks.

use smallvec::SmallVec;

/// A bitmap, lowest chunk in the lowest bit of the first byte.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChunkSet(SmallVec<[u8; 16]>);

impl ChunkSet {
    pub(crate) fn from_bytes(bytes: &[u8]) -> Self {
        Self(SmallVec::from_slice(bytes))
    }

    pub(crate) fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Returns whether the chunk was new.
    pub(crate) fn insert(&mut self, chunk: u16) -> bool {
        let byte = usize::from(chunk / 8);
        if self.0.len() <= byte {
            self.0.resize(byte + 1, 0);
        }
        let was_new = !self.contains(chunk);
        self.0[byte] |= 1 << (chunk % 8);
        was_new
    }

    pub(crate) fn contains(&self, chunk: u16) -> bool {
        self.0.get(usize::from(chunk / 8)).is_some_and(|byte| byte & (1 << (chunk % 8)) != 0)
    }

    pub(crate) fn len(&self) -> u32 {
        self.0.iter().map(|byte| byte.count_ones()).sum()
    }
}
