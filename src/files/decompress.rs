//! Compressed streams, told by their first bytes.

use std::io::{self, BufReader, Cursor, Read};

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
            Box::new(zstd::Decoder::with_buffer(buffered(source))?),
        ),
        _ => return Ok(source),
    };
    Ok(Box::new(Archive { format, decoder }))
}

/// The whole content of a file, whether it is compressed or not.
#[cfg(feature = "serve")]
pub(crate) fn read_decompressed(path: &std::path::Path) -> crate::Result<Vec<u8>> {
    let mut content = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| decompress(Box::new(file))?.read_to_end(&mut content))
        .map_err(|cause| crate::Error::unreadable(cause).in_file(path))?;
    Ok(content)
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
