use std::io::{self, Write};

use flate2::write::GzEncoder;
use flate2::{Compression, Crc};
use proptest::prelude::*;
use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::input::text::Text;

/// What `xz` makes of 1,024 lines of 1,023 `a`s.
const XZ_LINES: &[u8] = include_bytes!("../../../tests/cases/mebibyte-of-lines.xz");

type Packer = fn(&[u8]) -> Vec<u8>;

const PACKERS: [Packer; 3] = [gzip, zstd, xz];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn zstd(bytes: &[u8]) -> Vec<u8> {
    compress_to_vec(bytes, CompressionLevel::Fastest)
}

/// A stream of one block that stores 1 to 100 bytes as they are, after the .xz specification.
fn xz(bytes: &[u8]) -> Vec<u8> {
    let crc = |bytes: &[u8]| {
        let mut crc = Crc::new();
        crc.update(bytes);
        crc.sum().to_le_bytes()
    };
    let (size, flags, header) = (bytes.len() as u8, [0, 1], [2, 0, 0x21, 1, 0, 0, 0, 0]);
    let mut block = [&header[..], &crc(&header), &[1, 0, size - 1], bytes, &[0]].concat();
    let index = [0, 1, block.len() as u8 + 4, size];
    block.resize(block.len().next_multiple_of(4), 0);
    let footer = [1, 0, 0, 0, 0, 1];
    let opening = [&b"\xfd7zXZ\0"[..], &flags, &crc(&flags), &block, &crc(bytes)].concat();
    [&opening[..], &index, &crc(&index), &crc(&footer), &footer, b"YZ"].concat()
}

fn read(bytes: impl AsRef<[u8]>) -> Result<String, String> {
    let text = Text::of("t", bytes).map_err(|error| error.0)?;
    io::read_to_string(text).map_err(|error| error.to_string())
}

#[test]
fn all_packers_have_the_same_limit() {
    let lines = format!("{}\n", "a".repeat(1023)).repeat(1024);
    assert_eq!(read(XZ_LINES).unwrap(), lines);
    // The encoder at hand packs less than the tool does, so these blocks repeat one byte, by hand.
    let block = |is_last: bool| [2 | u8::from(is_last), 0, 0x10, b'\n'];
    let frame = [&[0x28, 0xb5, 0x2f, 0xfd, 0, 0x38][..], &block(false).repeat(7), &block(true)];
    for mebibyte in [gzip(lines.as_bytes()), frame.concat(), XZ_LINES.into()] {
        assert_eq!(read(&mebibyte).unwrap().len(), 1 << 20);
        let message = read(mebibyte.repeat(40)).unwrap_err();
        assert!(message.contains("250 times its size"), "{message}");
    }
}

#[test]
fn padding_and_frames_to_skip_are_passed_over() {
    let skipped = b"\x50\x2a\x4d\x18\x02\0\0\0ab";
    assert_eq!(read([&skipped[..], &zstd(b"a\n"), skipped, &zstd(b"b")].concat()).unwrap(), "a\nb");
    assert_eq!(read([xz(b"a\n"), vec![0; 8], xz(b"b")].concat()).unwrap(), "a\nb");
}

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn what_is_packed_in_parts_comes_back_whole(
        parts in prop::collection::vec("[a-c,\n]{1,100}", 1..4),
        pack in prop::sample::select(&PACKERS[..]),
    ) {
        let packed: Vec<u8> = parts.iter().flat_map(|part| pack(part.as_bytes())).collect();
        prop_assert_eq!(read(packed), Ok(parts.concat()));
    }

    #[test]
    fn what_is_cut_or_damaged_is_refused_or_unharmed(
        text in "[a-c,\n]{1,100}",
        pack in prop::sample::select(&PACKERS[..]),
        place: prop::sample::Index,
        noise in 1..=255u8,
    ) {
        let mut packed = pack(text.as_bytes());
        // Past the bytes by which the packer is told.
        let place = 4 + place.index(packed.len() - 4);
        prop_assert!(read(&packed[..place]).unwrap_err().contains("cut short"));
        packed[place] ^= noise;
        prop_assert!(read(packed).map_or(true, |found| found == text));
    }
}
