//! The one place where a user's file becomes text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};
use flate2::read::MultiGzDecoder;

use crate::{InputError, Problem};

/// Reads a whole file, unpacking gzip, and refuses one past `limit_mib` before reading it.
pub(crate) fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error: std::io::Error| {
        Problem::new(format!("cannot read the file: {error}"), "check its name and permissions")
            .in_file(path)
    };
    let too_large = |state: &str| {
        let message = format!("the file is larger than the limit of {limit_mib} MiB{state}");
        Problem::new(message, "check that it is the right file, or cut it down").in_file(path)
    };
    let limit = limit_mib << 20;
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > limit {
        return Err(too_large("").into());
    }
    let mut bytes = Vec::with_capacity(length as usize);
    // A pipe or a device has no length.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit {
        return Err(too_large("").into());
    }
    if !bytes.starts_with(&[0x1f, 0x8b]) {
        return Ok(bytes);
    }
    // The length in a gzip trailer is no guide: it wraps, and a cut file has none.
    let mut unpacked = Vec::new();
    MultiGzDecoder::new(&bytes[..]).take(limit + 1).read_to_end(&mut unpacked).map_err(
        |error| {
            Problem::new(format!("the gzip data are damaged: {error}"), "download the file again")
                .in_file(path)
        },
    )?;
    if unpacked.len() as u64 > limit {
        Err(too_large(" when unpacked").into())
    } else {
        Ok(unpacked)
    }
}

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252, and makes every line end `\n`.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    let from = |encoding: &'static Encoding, bytes: &[u8]| {
        encoding.decode_with_bom_removal(bytes).0.into_owned()
    };
    let text = match (Encoding::for_bom(&bytes), &bytes[..]) {
        (Some((marked, _)), _) => from(marked, &bytes),
        (None, [1..=255, 0, ..]) => from(UTF_16LE, &bytes),
        (None, [0, 1..=255, ..]) => from(UTF_16BE, &bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|other| not_utf8(other.as_bytes())),
    };
    with_unix_line_ends(text)
}

/// Windows-1252, unless most of what is not ASCII is UTF-8: then only the stray bytes are.
fn not_utf8(bytes: &[u8]) -> String {
    let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
    let (mut letters, mut strays) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        letters += chunk.valid().bytes().filter(|&byte| byte >= 0xc0).count();
        strays += chunk.invalid().len();
    }
    if letters <= strays {
        return legacy(bytes).into_owned();
    }
    bytes.utf8_chunks().flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]).collect()
}

fn with_unix_line_ends(text: String) -> String {
    let mut returns = memchr::memchr_iter(b'\r', text.as_bytes()).peekable();
    if returns.peek().is_none() {
        return text;
    }
    let (mut unix, mut start) = (String::with_capacity(text.len()), 0);
    for at in returns {
        unix.push_str(&text[start..at]);
        start = at + 1;
        unix.extend((text.as_bytes().get(start) != Some(&b'\n')).then_some('\n'));
    }
    unix + &text[start..]
}

/// Reads and decodes a file.
pub(crate) fn read_text(path: &Path, limit_mib: u64) -> Result<String, InputError> {
    read_bytes(path, limit_mib).map(decode)
}
