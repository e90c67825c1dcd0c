//! A running fingerprint of a sequence of events. It detects change, and is no defence against it.

use twox_hash::XxHash3_64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Digest(pub(crate) u64);

impl Digest {
    pub(crate) fn add(&mut self, words: impl IntoIterator<Item = u64>) {
        const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
        for word in words {
            self.0 = (self.0 ^ word).wrapping_add(GOLDEN).wrapping_mul(GOLDEN).rotate_left(29);
        }
    }

    pub(crate) fn add_bytes(&mut self, bytes: &[u8]) {
        self.add([XxHash3_64::oneshot(bytes)]);
    }

    pub(crate) fn hex(self) -> String {
        format!("{:016x}", self.0)
    }
}
