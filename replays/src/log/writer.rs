//! Writing a log as the run goes.

use std::io::{self, Write};

use serde::Serialize;
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::Hour;

use super::frame::{FORMAT, Frame, WeatherLine};
use super::{FORMAT_VERSION, Header, MAX_HEADER_BYTES, MAX_LINE_BYTES, MIB};
use crate::{Digest, Fold, Record};

/// A block is sealed at this size: small enough to locate a change, and large enough to hash fast.
const BLOCK_BYTES: usize = 32 << 10;
const HOURS_PER_LINE: usize = 168;
const ZSTD_LEVEL: i32 = 1;

enum Sink<W: Write> {
    Plain(W),
    Compressed(zstd::Encoder<'static, W>),
}

impl<W: Write> Sink<W> {
    fn out(&mut self) -> &mut dyn Write {
        match self {
            Self::Plain(out) => out,
            Self::Compressed(out) => out,
        }
    }
}

/// Folds facts into a log. One that is dropped before [`Self::finish`] leaves it incomplete.
pub struct Writer<W: Write> {
    sink: Sink<W>,
    /// The last seal, and the lines since.
    block: Vec<u8>,
    facts: u64,
    /// The last fact's time, and its text. Most facts share their time with the one before.
    stamp: (Option<Time>, Vec<u8>),
    /// A fold cannot fail, so the first error waits here for the end.
    error: Option<io::Error>,
}

fn push_json(text: &mut Vec<u8>, value: &impl Serialize) {
    serde_json::to_writer(text, value).expect("logs hold only what JSON can");
}

fn too_long(what: &str, limit: usize) -> io::Error {
    io::Error::other(format!("{what} takes more than the {} MiB that a log allows", limit / MIB))
}

impl<W: Write> Writer<W> {
    /// Starts a log with its header and its weather.
    pub fn new(out: W, compress: bool, header: Header, weather: &[Hour]) -> io::Result<Self> {
        let sink = if compress {
            let mut encoder = zstd::Encoder::new(out, ZSTD_LEVEL)?;
            encoder.include_checksum(true)?;
            Sink::Compressed(encoder)
        } else {
            Sink::Plain(out)
        };
        let mut log =
            Self { sink, block: Vec::new(), facts: 0, stamp: Default::default(), error: None };
        let start = header.start;
        log.push(&Frame::Header { format: FORMAT.to_owned(), version: FORMAT_VERSION, header });
        if log.block.len() > MAX_HEADER_BYTES {
            return Err(too_long("the world", MAX_HEADER_BYTES));
        }
        log.seal()?;
        log.sink.out().flush()?;
        for (line, hours) in weather.chunks(HOURS_PER_LINE).enumerate() {
            log.seal_if_full()?;
            let time = start + (line * HOURS_PER_LINE) as i64 * HOUR_S;
            log.push(&Frame::Weather(WeatherLine::new(time, hours)));
        }
        log.seal()?;
        log.sink.out().flush()?;
        Ok(log)
    }

    fn push(&mut self, frame: &Frame) {
        push_json(&mut self.block, frame);
        self.block.push(b'\n');
    }

    /// Writes the block out with its seal, which then opens the next block.
    fn seal(&mut self) -> io::Result<()> {
        let sealed = self.block.len();
        self.push(&Frame::Seal { hash: blake3::hash(&self.block).to_string() });
        let seal_bytes = self.block.len() - sealed;
        let written = if self.block.starts_with(br#"{"kind":"seal""#) { seal_bytes } else { 0 };
        self.sink.out().write_all(&self.block[written..])?;
        self.block.drain(..sealed);
        Ok(())
    }

    fn seal_if_full(&mut self) -> io::Result<()> {
        if self.block.len() >= BLOCK_BYTES { self.seal() } else { Ok(()) }
    }

    /// Writes what serialising the record would, but formats each time only once.
    fn write(&mut self, record: &Record) -> io::Result<()> {
        self.seal_if_full()?;
        if self.stamp.0.replace(record.time) != Some(record.time) {
            self.stamp.1.clear();
            push_json(&mut self.stamp.1, &record.time);
        }
        let (start, text) = (self.block.len(), &mut self.block);
        text.extend_from_slice(br#"{"id":"#);
        push_json(text, &record.id);
        text.extend_from_slice(br#","time":"#);
        text.extend_from_slice(&self.stamp.1);
        text.extend_from_slice(br#","cause":"#);
        push_json(text, &record.cause);
        let brace = text.len();
        push_json(text, &record.fact);
        text[brace] = b',';
        text.push(b'\n');
        self.facts += 1;
        if text.len() - start > MAX_LINE_BYTES {
            return Err(too_long(&format!("fact {}", record.id), MAX_LINE_BYTES));
        }
        Ok(())
    }

    /// Ends the log with the run's digest, or reports the first thing that went wrong.
    pub fn finish(mut self, digest: Digest) -> io::Result<W> {
        self.error.take().map_or(Ok(()), Err)?;
        self.push(&Frame::End { facts: self.facts, digest: digest.to_string() });
        self.seal()?;
        match self.sink {
            Sink::Plain(out) => Ok(out),
            Sink::Compressed(encoder) => encoder.finish(),
        }
    }
}

impl<W: Write> Fold for Writer<W> {
    fn apply(&mut self, record: &Record) {
        if self.error.is_none() {
            self.error = self.write(record).err();
        }
    }
}
