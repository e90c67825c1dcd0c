//! A set of one item's chunks.

use smallvec::SmallVec;

/// A bitmap, lowest chunk in the lowest bit of the first byte.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct ChunkSet(SmallVec<[u8; 16]>);

impl ChunkSet {
    pub(crate) fn of(chunk: u16) -> Self {
        let mut set = Self::default();
        set.insert(chunk);
        set
    }

    pub(crate) fn full(chunks: u16) -> Self {
        let mut bytes = SmallVec::from_elem(u8::MAX, usize::from(chunks / 8));
        bytes.extend((!chunks.is_multiple_of(8)).then(|| (1 << (chunks % 8)) - 1));
        Self(bytes)
    }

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

    pub(crate) fn add_all(&mut self, other: &Self) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own |= other);
    }

    pub(crate) fn remove_all(&mut self, other: &Self) {
        self.0.iter_mut().zip(&other.0).for_each(|(own, other)| *own &= !other);
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = u16> {
        (0..=u16::MAX).take(8 * self.0.len()).filter(|&chunk| self.contains(chunk))
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.iter().all(|&byte| byte == 0)
    }

    pub(crate) fn len(&self) -> u32 {
        self.0.iter().map(|byte| byte.count_ones()).sum()
    }
}
