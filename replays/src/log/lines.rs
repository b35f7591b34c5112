//! A file as lines of bounded length, compressed or not.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::{Path, PathBuf};

use super::{Flaw, LogError, MIB};

const IN_A_FOLDER: &str = "name one log in the folder, such as seed-1.jsonl.zst";
const ZSTD_MAGIC: [u8; 4] = [0x28, 0xb5, 0x2f, 0xfd];
/// A log swells about tenfold when it is decompressed. A file that swells this much is a bomb.
const MAX_SWELLING: u64 = 200;
/// But only past this size, since constant weather compresses to almost nothing.
const HARMLESS_BYTES: u64 = 128 * MIB as u64;
const BUFFER_BYTES: usize = 128 << 10;

pub(super) const NOT_A_LOG: &str = "give a file that `windmoor run WORLD --record LOG` wrote";
const RESTORE: &str = "use an undamaged copy; `windmoor verify` tells all that is wrong with a log";

pub(super) struct Lines {
    path: PathBuf,
    input: Box<dyn BufRead + Send>,
    is_compressed: bool,
    /// How much more may be decompressed.
    allowance: u64,
    /// The last line that was read, with no line end.
    pub(super) text: Vec<u8>,
    /// Its number, counted from 1.
    pub(super) number: u64,
    /// Whether the file stops in the middle of a line or of a compressed frame.
    pub(super) is_cut: bool,
}

impl Lines {
    pub(super) fn open(path: &Path) -> Result<Self, LogError> {
        Self::try_open(path).map_err(|error| LogError {
            flaw: Flaw::Unreadable,
            path: path.to_owned(),
            line: None,
            message: format!("cannot read the log: {error}"),
            cure: if path.is_dir() { IN_A_FOLDER } else { NOT_A_LOG },
        })
    }

    /// Goes by the content and not the name, so that a log may be renamed or piped.
    fn try_open(path: &Path) -> io::Result<Self> {
        let (mut file, mut magic) = (File::open(path)?, Vec::new());
        (&mut file).take(ZSTD_MAGIC.len() as u64).read_to_end(&mut magic)?;
        let (is_compressed, metadata) = (magic == ZSTD_MAGIC, file.metadata()?);
        let allowance = if is_compressed && metadata.is_file() {
            metadata.len().saturating_mul(MAX_SWELLING).max(HARMLESS_BYTES)
        } else {
            u64::MAX
        };
        let whole = Cursor::new(magic).chain(file);
        let input: Box<dyn BufRead + Send> = if is_compressed {
            Box::new(BufReader::with_capacity(BUFFER_BYTES, zstd::Decoder::new(whole)?))
        } else {
            Box::new(BufReader::with_capacity(BUFFER_BYTES, whole))
        };
        let (path, text) = (path.to_owned(), Vec::new());
        Ok(Self { path, input, is_compressed, allowance, text, number: 0, is_cut: false })
    }

    pub(super) fn is_compressed(&self) -> bool {
        self.is_compressed
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    pub(super) fn refusal(&self, message: impl Into<String>, cure: &'static str) -> LogError {
        let (path, line) = (self.path.clone(), Some(self.number.max(1)));
        LogError { flaw: Flaw::Unreadable, path, line, message: message.into(), cure }
    }

    pub(super) fn damage(&self, message: impl Into<String>) -> LogError {
        LogError { flaw: Flaw::Damaged, ..self.refusal(message, RESTORE) }
    }

    /// Adds to the line in hand, until it ends or holds `limit` bytes.
    pub(super) fn fill(&mut self, limit: usize) -> Result<(), LogError> {
        if self.text.ends_with(b"\n") {
            return Ok(());
        }
        let room = limit.saturating_sub(self.text.len()) as u64;
        match (&mut self.input).take(room).read_until(b'\n', &mut self.text) {
            Ok(_) => {}
            Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => self.is_cut = true,
            Err(error) if self.is_compressed && error.raw_os_error().is_none() => {
                return Err(self.damage(format!("the compressed data is corrupt: {error}")));
            }
            Err(error) => {
                return Err(self.refusal(format!("cannot read the log: {error}"), NOT_A_LOG));
            }
        }
        Ok(())
    }

    /// Reads the rest of the line in hand, and says whether there was any such line.
    pub(super) fn finish(&mut self, limit: usize) -> Result<bool, LogError> {
        self.fill(limit + 1)?;
        if self.text.len() > limit {
            let message = format!("the line is longer than {} MiB, the most in a log", limit / MIB);
            return Err(self.refusal(message, NOT_A_LOG));
        }
        self.allowance = self.allowance.checked_sub(self.text.len() as u64).ok_or_else(|| {
            let message = format!("the file swells over {MAX_SWELLING}-fold when decompressed");
            self.refusal(message, "no log does that; if you trust it, unpack it with `zstd -d`")
        })?;
        if self.text.is_empty() {
            return Ok(false);
        }
        self.is_cut |= self.text.pop_if(|last| *last == b'\n').is_none();
        // A checkout on Windows may have changed the line ends.
        self.text.pop_if(|last| *last == b'\r');
        Ok(true)
    }

    /// Moves on to the next line, of which nothing has been read yet.
    pub(super) fn begin(&mut self) {
        self.text.clear();
        self.number += 1;
    }
}
