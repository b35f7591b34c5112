//! The one place where a user's file becomes text.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::{InputError, Problem};

/// Reads a whole file, refusing one past `limit_mib` before reading it.
pub(crate) fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>, InputError> {
    let unreadable = |error: std::io::Error| {
        Problem::new(format!("cannot read the file: {error}"), "check its name and permissions")
            .in_file(path)
    };
    let too_large = || {
        let message = format!("the file is larger than the limit of {limit_mib} MiB");
        Problem::new(message, "check that it is the right file, or cut it down").in_file(path)
    };
    let limit = limit_mib << 20;
    let file = File::open(path).map_err(unreadable)?;
    let length = file.metadata().map_err(unreadable)?.len();
    if length > limit {
        return Err(too_large().into());
    }
    let mut bytes = Vec::with_capacity(length as usize);
    // A pipe or a device has no length.
    file.take(limit + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(too_large().into()) } else { Ok(bytes) }
}

/// Decodes UTF-8, UTF-16 or, failing those, Windows-1252, and makes every line end `\n`.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (None, [1..=255, 0, ..]) => UTF_16LE,
        (None, [0, 1..=255, ..]) => UTF_16BE,
        _ if std::str::from_utf8(bytes).is_ok() => UTF_8,
        _ => WINDOWS_1252,
    };
    let (text, _) = encoding.decode_with_bom_removal(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() }
}

/// Reads and decodes a file.
pub(crate) fn read_text(path: &Path, limit_mib: u64) -> Result<String, InputError> {
    read_bytes(path, limit_mib).map(|bytes| decode(&bytes))
}
