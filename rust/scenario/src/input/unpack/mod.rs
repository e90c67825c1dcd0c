//! Packed files: gzip, zstd and xz, told by their first bytes. Each may be several joined end to end.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use flate2::read::MultiGzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};
use xz4rust::XzDecoder;

/// How much of what it has unpacked a decoder may have to keep. No preset of either tool needs more.
const MAX_WINDOW_BYTES: usize = 128 << 20;

type Source = Box<dyn Read>;

/// What `source`, whose first four bytes are `start`, unpacks to; or `source` itself.
pub(super) fn unpacked(start: &[u8], source: Source) -> Source {
    match start {
        [0x1f, 0x8b, ..] => Box::new(Explained("gzip", MultiGzDecoder::new(source))),
        // The second is a frame to skip, with which parallel packers begin.
        [0x28, 0xb5, 0x2f, 0xfd] | [0x50..=0x5f, 0x2a, 0x4d, 0x18] => {
            let mut decoder = FrameDecoder::new();
            decoder.set_max_window_size(MAX_WINDOW_BYTES as u64);
            let source = BufReader::new(source);
            Box::new(Explained("zstd", Zstd { source, decoder, is_in_frame: false }))
        }
        [0xfd, b'7', b'z', b'X'] => {
            let decoder = Box::new(XzDecoder::with_alloc_dict_size(0, MAX_WINDOW_BYTES));
            let source = BufReader::new(source);
            Box::new(Explained("xz", Xz { source, decoder, is_in_stream: false }))
        }
        _ => source,
    }
}

/// Puts a decoder's errors in a user's words.
struct Explained<R>(&'static str, R);

impl<R: Read> Read for Explained<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Self(packer, decoder) = self;
        decoder.read(into).map_err(|error| match error.kind() {
            ErrorKind::Interrupted => error,
            ErrorKind::UnexpectedEof => {
                io::Error::other(format!("its {packer} data was cut short: copy it again"))
            }
            _ => io::Error::other(format!(
                "its {packer} data is damaged, or packed with unusual options ({}): copy it \
                 again, or unpack it first",
                error.to_string().replace('\n', " ")
            )),
        })
    }
}

struct Zstd {
    source: BufReader<Source>,
    decoder: FrameDecoder,
    is_in_frame: bool,
}

impl Zstd {
    fn begin_frame(&mut self) -> io::Result<()> {
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.is_in_frame = true,
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut frame = (&mut self.source).take(length.into());
                if io::copy(&mut frame, &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(self.fault(error)),
        }
        Ok(())
    }

    /// The decoder works out the checksum, but leaves comparing it to its caller.
    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_frame = false;
        match self.decoder.get_checksum_from_data() {
            sum @ Some(_) if sum != self.decoder.get_calculated_checksum() => {
                Err(io::Error::other("the checksum is wrong"))
            }
            _ => Ok(()),
        }
    }

    fn fault(&mut self, error: FrameDecoderError) -> io::Error {
        match self.source.fill_buf() {
            Ok([]) => ErrorKind::UnexpectedEof.into(),
            _ => io::Error::other(error),
        }
    }
}

impl Read for Zstd {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.begin_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(into);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                let decoded = self.decoder.decode_blocks(&mut self.source, one_block);
                decoded.map_err(|error| self.fault(error))?;
            }
        }
    }
}

struct Xz {
    source: BufReader<Source>,
    decoder: Box<XzDecoder<'static>>,
    is_in_stream: bool,
}

impl Read for Xz {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        while !into.is_empty() {
            let packed = self.source.fill_buf()?;
            match (packed.first(), self.is_in_stream) {
                (None, true) => return Err(ErrorKind::UnexpectedEof.into()),
                (None, false) => break,
                // Padding between streams.
                (Some(0), false) => self.source.consume(1),
                (Some(_), _) => {
                    let step = self.decoder.decode(packed, into).map_err(io::Error::other)?;
                    self.source.consume(step.input_consumed());
                    self.is_in_stream = !step.is_end_of_stream();
                    if step.is_end_of_stream() {
                        self.decoder.reset();
                    }
                    if step.output_produced() > 0 {
                        return Ok(step.output_produced());
                    }
                }
            }
        }
        Ok(0)
    }
}

#[cfg(test)]
mod tests;
