//! Compressed streams, told by their first bytes.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

pub(super) type Source = Box<dyn Read + Send>;

/// Four times the dictionary of `xz -9`.
const XZ_MEMORY_KB: u32 = 256 * 1024;

/// The first `count` bytes of `source`, and a stream that still begins with them.
pub(super) fn look_ahead(mut source: Source, count: u64) -> io::Result<(Vec<u8>, Source)> {
    let mut head = Vec::new();
    source.by_ref().take(count).read_to_end(&mut head)?;
    // A terminal would wait for a second end of input, so a finished source is not asked again.
    if (head.len() as u64) < count {
        source = Box::new(io::empty());
    }
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// The content of `source`, whether it is compressed or not.
pub(super) fn decompress(source: Source) -> io::Result<Source> {
    let (magic, source) = look_ahead(source, 6)?;
    let buffered = |source| BufReader::with_capacity(1 << 16, source);
    let (format, decoder): (_, Source) = match magic[..] {
        [0x1f, 0x8b, 8, ..] => (
            "gzip",
            Box::new(flate2::bufread::MultiGzDecoder::new(buffered(source))),
        ),
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31 | 0x17, ..] => (
            "bzip2",
            Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(source))),
        ),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => (
            "xz",
            Box::new(lzma_rust2::XzReader::new_mem_limit(
                buffered(source),
                true,
                XZ_MEMORY_KB,
            )),
        ),
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => (
            "zstd",
            Box::new(Zstd {
                source: buffered(source),
                frame: FrameDecoder::new(),
            }),
        ),
        _ => return Ok(source),
    };
    Ok(Box::new(Archive { format, decoder }))
}

/// A decoder whose errors say what they mean to a user.
struct Archive {
    format: &'static str,
    decoder: Source,
}

impl Read for Archive {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                return error;
            }
            let format = self.format;
            io::Error::other(format!(
                "the {format} archive is truncated or damaged ({error})"
            ))
        })
    }
}

/// All the frames of a zstd stream. `ruzstd` alone stops after one, and ignores its checksum.
struct Zstd {
    source: BufReader<Source>,
    frame: FrameDecoder,
}

impl Zstd {
    fn start_frame(&mut self) -> io::Result<()> {
        match self.frame.reset(&mut self.source) {
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame {
                length,
                ..
            })) => {
                let mut skipped = self.source.by_ref().take(length.into());
                io::copy(&mut skipped, &mut io::sink())?;
                match skipped.limit() {
                    0 => Ok(()),
                    _ => Err(io::ErrorKind::UnexpectedEof.into()),
                }
            }
            started => started.map_err(io::Error::other),
        }
    }
}

impl Read for Zstd {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.frame.can_collect() == 0 {
            if !self.frame.is_finished() {
                self.frame
                    .decode_blocks(&mut self.source, BlockDecodingStrategy::UptoBlocks(1))
                    .map_err(io::Error::other)?;
                continue;
            }
            let stored = self.frame.get_checksum_from_data();
            if stored.is_some() && stored != self.frame.get_calculated_checksum() {
                return Err(io::Error::other("wrong checksum"));
            }
            if self.source.fill_buf()?.is_empty() {
                return Ok(0);
            }
            self.start_frame()?;
        }
        self.frame.read(buffer)
    }
}
