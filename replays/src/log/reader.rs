//! Reading a log, a line at a time, and checking its chain on the way.

use std::path::Path;

use serde::{Deserialize, Serialize};
use windmoor_engine::{HOUR_S, Time};
use windmoor_physics::weather::{Hour, Weather};

use super::frame::{FORMAT, Frame};
use super::lines::{Lines, NOT_A_LOG};
use super::order::Order;
use super::{FORMAT_VERSION, Flaw, Header, LogError, MAX_HEADER_BYTES, MAX_LINE_BYTES};
use crate::{Digest, Digester, Fold, Record};

/// A log names its format within this many bytes of its start.
const MARK_BYTES: usize = 1_024;
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";
/// The years in which a run can lie.
const YEARS: std::ops::RangeInclusive<i32> = 1900..=2700;

#[derive(Serialize)]
#[serde(untagged)]
enum Line {
    Fact(Record),
    Frame(Frame),
}

/// The facts of a log, in order. Its memory does not depend on their number.
///
/// A log that was cut short simply ends early, so ask [`Self::is_complete`] at the end. A block's
/// facts are given before its seal is read, so trust them only once the reading has ended well.
pub struct Reader {
    lines: Lines,
    header: Header,
    order: Order,
    digester: Digester,
    block: blake3::Hasher,
    /// The line of the last seal, or 0.
    sealed_at: u64,
    /// The line that gives the digest.
    ended_at: Option<u64>,
    is_exhausted: bool,
    /// Whether each line is compared with what its value is written as.
    is_strict: bool,
    inexact: Option<LogError>,
}

impl Reader {
    /// Opens a log, and reads up to its first fact without keeping the weather.
    pub fn open(path: &Path) -> Result<Self, LogError> {
        Self::open_showing(path, None, |_| {})
    }

    /// The same, with the weather. A log that was cut before its first fact may lack some.
    pub fn open_with_weather(path: &Path) -> Result<(Self, Weather), LogError> {
        Self::open_keeping(path, None)
    }

    /// The same, and looks out for an [inexact](Self::inexact) line if the log is of that version
    /// of the model. Another version's facts may have fields that this one does not know.
    pub fn open_strictly(path: &Path, model: u32) -> Result<(Self, Weather), LogError> {
        Self::open_keeping(path, Some(model))
    }

    fn open_keeping(path: &Path, strict_for: Option<u32>) -> Result<(Self, Weather), LogError> {
        let mut hours = Vec::new();
        let log = Self::open_showing(path, strict_for, |hour| hours.push(hour))?;
        let mean_wind_m_s = log.header.mean_wind_m_s;
        Ok((log, Weather { hours, mean_wind_m_s }))
    }

    fn open_showing(
        path: &Path,
        strict_for: Option<u32>,
        mut take: impl FnMut(Hour),
    ) -> Result<Self, LogError> {
        let mut lines = Lines::open(path)?;
        let header = read_header(&mut lines)?;
        let mut log = Self {
            order: Order::new(&header),
            is_strict: strict_for == Some(header.model),
            inexact: None,
            lines,
            header,
            digester: Digester::default(),
            block: blake3::Hasher::new(),
            sealed_at: 0,
            ended_at: None,
            is_exhausted: false,
        };
        log.hash_line();
        if log.is_strict
            && let Ok(header) = parse(&log.lines.text)
        {
            log.check_exact(&header);
        }
        let mut covered = log.header.start;
        while covered < log.header.end {
            match log.next_line()? {
                Some(Line::Frame(Frame::Weather(line))) if line.time == covered => {
                    let hours =
                        line.hours().ok_or_else(|| log.lines.damage("this weather cannot be"))?;
                    covered = covered + hours.len() as i64 * HOUR_S;
                    hours.for_each(&mut take);
                }
                Some(_) => {
                    let message = format!("the weather from {covered} should be here");
                    return Err(log.lines.damage(message));
                }
                None => return Ok(log),
            }
        }
        if covered > log.header.end {
            return Err(log.lines.damage("the weather goes on past the end of the run"));
        }
        Ok(log)
    }

    /// The file.
    pub fn path(&self) -> &Path {
        self.lines.path()
    }

    /// What the run was made from.
    pub fn header(&self) -> &Header {
        &self.header
    }

    /// The line of the last fact that was given, counted from 1.
    pub fn line(&self) -> u64 {
        self.lines.number
    }

    /// How many facts have been given.
    pub fn facts(&self) -> u64 {
        self.order.facts
    }

    /// Their digest.
    pub fn digest(&self) -> Digest {
        self.digester.digest()
    }

    /// Whether the log has been read to a proper end.
    pub fn is_complete(&self) -> bool {
        self.is_exhausted
            && !self.lines.is_cut
            && self.ended_at.is_some_and(|line| self.sealed_at == line + 1)
    }

    /// The first line so far that is not, byte for byte, what its value is written as. Another
    /// reader could find in it what this one passes over, such as an unknown or repeated field.
    pub fn inexact(&self) -> Option<&LogError> {
        self.inexact.as_ref()
    }

    /// The next fact, if there is one. Only after a [`Flaw::Altered`] is there any use in going on.
    pub fn next_fact(&mut self) -> Result<Option<Record>, LogError> {
        loop {
            match self.next_line()? {
                None => return Ok(None),
                Some(_) if self.ended_at.is_some() => {
                    return Err(self.lines.damage("the log goes on after its end"));
                }
                Some(Line::Fact(record)) => {
                    self.order.admit(&record).map_err(|fault| self.lines.damage(fault))?;
                    self.digester.apply(&record);
                    return Ok(Some(record));
                }
                Some(Line::Frame(Frame::End { facts, digest })) => self.end(facts, &digest)?,
                Some(Line::Frame(_)) => return Err(self.lines.damage("a fact should be here")),
            }
        }
    }

    /// Hands all the remaining facts to each fold.
    pub fn fold(&mut self, folds: &mut [&mut dyn Fold]) -> Result<(), LogError> {
        while let Some(record) = self.next_fact()? {
            folds.iter_mut().for_each(|fold| fold.apply(&record));
        }
        Ok(())
    }

    fn end(&mut self, facts: u64, digest: &str) -> Result<(), LogError> {
        if !self.order.has_ended || facts != self.facts() {
            let (read, unfinished) = (self.facts(), !self.order.has_ended);
            let run = if unfinished { ", and the run has not ended" } else { "" };
            return Err(self.lines.damage(format!("{facts} facts are claimed, not {read}{run}")));
        }
        self.ended_at = Some(self.lines.number);
        if digest != self.digest().to_string() {
            let wrong = self.lines.damage("the digest that is claimed is not that of the facts");
            return Err(LogError { flaw: Flaw::Altered, ..wrong });
        }
        Ok(())
    }

    fn hash_line(&mut self) {
        self.block.update(&self.lines.text).update(b"\n");
    }

    fn check_exact(&mut self, line: &Line) {
        if self.is_strict && self.inexact.is_none() {
            self.inexact = self.departure_from(line);
        }
    }

    /// Where the line in hand departs from what `line` is written as.
    fn departure_from(&self, line: &impl Serialize) -> Option<LogError> {
        let (text, exact) = (&self.lines.text, serde_json::to_vec(line).unwrap_or_default());
        (*text != exact).then(|| {
            let byte = 1 + text.iter().zip(&exact).take_while(|(a, b)| a == b).count();
            let message = format!(
                "the line is not as windmoor writes it, from byte {byte}: a field was added, \
                 repeated, left out or rewritten"
            );
            LogError { flaw: Flaw::Altered, ..self.lines.damage(message) }
        })
    }

    /// The next line that is not a seal.
    fn next_line(&mut self) -> Result<Option<Line>, LogError> {
        while !self.is_exhausted {
            self.lines.begin();
            if self.lines.is_cut || !self.lines.finish(MAX_LINE_BYTES)? {
                break;
            }
            match parse(&self.lines.text) {
                Ok(Line::Frame(Frame::Seal { hash })) => self.check_seal(&hash)?,
                Ok(line) => {
                    self.check_exact(&line);
                    self.hash_line();
                    return Ok(Some(line));
                }
                Err(_) if self.lines.is_cut && self.ended_at.is_none() => break,
                Err(error) if self.lines.is_cut && error.is_eof() => break,
                Err(error) => return Err(self.lines.damage(unreadable(&error))),
            }
        }
        self.is_exhausted = true;
        Ok(None)
    }

    fn check_seal(&mut self, hash: &str) -> Result<(), LogError> {
        let (first, seal) = (self.sealed_at.max(1), self.lines.number);
        if std::mem::replace(&mut self.sealed_at, seal) + 1 == seal {
            return Err(self.lines.damage("a seal follows a seal: lines were repeated or deleted"));
        }
        let is_whole = self.block.finalize().to_hex().as_str() == hash;
        self.block.reset();
        self.hash_line();
        if is_whole {
            // No hash covers the last seal, so a seal may hold nothing but its own.
            return self.departure_from(&Frame::Seal { hash: hash.to_owned() }).map_or(Ok(()), Err);
        }
        let message = format!("the hash chain is broken: a change lies in lines {first} to {seal}");
        Err(LogError { flaw: Flaw::Altered, ..self.lines.damage(message) })
    }
}

/// Whether a file is meant as a log and not as a world: it is compressed, or starts as JSON does.
pub fn looks_like_a_log(path: &Path) -> bool {
    // A pipe would be used up by the look.
    let lines = path.is_file().then(|| Lines::open(path).ok()).flatten();
    lines.is_some_and(|mut lines| {
        let is_json =
            |text: &[u8]| text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(text).starts_with(b"{");
        lines.is_compressed() || (lines.fill(MARK_BYTES).is_ok() && is_json(&lines.text))
    })
}

/// Whether a file is marked as a log, of any version and however damaged further on.
pub fn is_a_log(path: &Path) -> bool {
    let lines = looks_like_a_log(path).then(|| Lines::open(path).ok()).flatten();
    lines.is_some_and(|mut lines| lines.fill(MARK_BYTES).is_ok() && is_marked(&lines.text))
}

fn is_marked(text: &[u8]) -> bool {
    text.windows(FORMAT.len()).any(|part| part == FORMAT.as_bytes())
}

impl Header {
    /// Reads a log's first line alone. Nothing shows yet that it matches its seal.
    pub fn of(path: &Path) -> Result<Self, LogError> {
        read_header(&mut Lines::open(path)?)
    }
}

fn parse(text: &[u8]) -> serde_json::Result<Line> {
    let as_fact = || serde_json::from_slice(text).map(Line::Fact);
    let as_frame = || serde_json::from_slice(text).map(Line::Frame);
    // The order of the keys shows which is meant, unless some tool has sorted them.
    if text.starts_with(br#"{"kind""#) {
        as_frame().or_else(|error| as_fact().map_err(|_| error))
    } else {
        as_fact().or_else(|error| as_frame().map_err(|_| error))
    }
}

/// The parser's complaint, without its count of lines, its list of every kind or a forger's text.
fn unreadable(error: &serde_json::Error) -> String {
    let told = error.to_string();
    let told = told.split(" at line ").next().unwrap_or_default();
    let told = told.split(", expected one of").next().unwrap_or_default();
    let told: String = told.chars().filter(|c| !c.is_control()).take(200).collect();
    format!("the line cannot be read: {told}")
}

fn read_header(lines: &mut Lines) -> Result<Header, LogError> {
    /// All that every version's header must keep.
    #[derive(Deserialize)]
    struct Mark {
        format: String,
        version: u64,
    }
    let not_a_log = |lines: &Lines| lines.refusal("this is not a windmoor log", NOT_A_LOG);
    let cut = |lines: &Lines| lines.damage("the log is incomplete: it ends within its header");

    lines.begin();
    lines.fill(MARK_BYTES)?;
    if lines.text.starts_with(BYTE_ORDER_MARK) {
        lines.text.drain(..BYTE_ORDER_MARK.len());
    }
    if lines.text.starts_with(br#"{"kind":"seal""#) {
        return Err(lines.damage("the header should be here"));
    }
    if !(is_marked(&lines.text) && lines.text.starts_with(b"{")) {
        return Err(if lines.is_cut && lines.text.is_empty() {
            cut(lines)
        } else {
            not_a_log(lines)
        });
    }
    lines.finish(MAX_HEADER_BYTES)?;
    let broken = |error| if lines.is_cut { cut(lines) } else { lines.damage(unreadable(&error)) };
    let mark: Mark = serde_json::from_slice(&lines.text).map_err(broken)?;
    if mark.format != FORMAT || mark.version == 0 {
        return Err(not_a_log(lines));
    }
    if mark.version > u64::from(FORMAT_VERSION) {
        let message = format!(
            "this log has format version {}, and this windmoor reads up to {FORMAT_VERSION}",
            mark.version
        );
        return Err(lines.refusal(message, "upgrade windmoor"));
    }
    let Frame::Header { header, .. } = serde_json::from_slice(&lines.text).map_err(broken)? else {
        return Err(not_a_log(lines));
    };
    let is_new_year =
        |time: Time| YEARS.contains(&time.year()) && time == Time::new_year(time.year());
    let is_possible = is_new_year(header.start)
        && is_new_year(header.end)
        && header.start < header.end
        && (0.0..=f64::from(u16::MAX) / 100.0).contains(&header.mean_wind_m_s);
    if !is_possible {
        return Err(lines.damage("no run can have this start, end and mean wind"));
    }
    Ok(header)
}
