//! Fitting chunks to the MTU of a script's own devices.

use manet_cache_core::{Headroom, MAX_CHUNK_BYTES, MAX_CHUNKS};

/// What decides how large a frame gets.
#[derive(Clone, Copy)]
pub(super) struct FrameSize {
    headroom: Headroom,
    largest_item: u32,
    fixed_chunks: Option<u16>,
    pub(super) chunk_room: u32,
}

impl FrameSize {
    pub(super) fn new(
        headroom: Headroom,
        (largest_item, fixed_chunks): (u32, Option<u16>),
        mtu: u16,
    ) -> Self {
        let chunk_room = Self::room(headroom, mtu);
        Self { headroom, largest_item, fixed_chunks, chunk_room }
    }

    /// Headers seldom use all their room, so they get at most half of a small frame.
    fn room(headroom: Headroom, mtu: u16) -> u32 {
        let mtu = u32::from(mtu);
        (mtu - headroom.most.min(mtu / 2)).clamp(1, MAX_CHUNK_BYTES)
    }

    /// Refuses a device on which some chunk is sure not to fit.
    pub(super) fn check(self, mtu: u16) -> Result<(), String> {
        let Self { headroom, largest_item: item, .. } = self;
        let chunks = self.fixed_chunks.map_or(item.div_ceil(self.chunk_room), u32::from);
        let fits =
            |chunks| chunks <= MAX_CHUNKS && item.div_ceil(chunks) + headroom.least <= mtu.into();
        if fits(chunks) {
            return Ok(());
        }
        let enough = item.div_ceil(Self::room(headroom, mtu));
        let remedy = match fits(enough) {
            true => format!("set ContentChunks to {enough} or more"),
            false => "raise the MTU, or use smaller items".into(),
        };
        Err(format!(
            "an item of {item} bytes in {} chunks, each with {} bytes of headers, does not fit an \
             MTU of {mtu}: {remedy}",
            chunks.min(MAX_CHUNKS),
            headroom.least
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROUTED: Headroom = Headroom { least: 58, most: 322 };

    #[test]
    fn chunks_shrink_to_the_mtu_and_are_as_before_on_wifi() {
        let room = |mtu| FrameSize::new(ROUTED, (1500, None), mtu).chunk_room;
        assert_eq!([2296, u16::MAX, 1500, 200, 0].map(room), [1500, 1500, 1178, 100, 1]);
    }

    #[test]
    fn only_a_chunk_that_cannot_fit_is_refused() {
        let check = |content, mtu| FrameSize::new(ROUTED, content, mtu).check(mtu);
        assert_eq!(check((1500, None), 1500), Ok(()));
        assert_eq!(check((1442, Some(1)), 1500), Ok(()));
        assert!(check((1443, Some(1)), 1500).unwrap_err().ends_with("ContentChunks to 2 or more"));
        for (item, mtu) in [(6_000_000, 1500), (1000, 60), (1, 0)] {
            assert!(check((item, None), mtu).unwrap_err().contains("raise the MTU"), "{mtu}");
        }
    }
}
