//! The lines of a journal, as docs/journal.md defines them.

use std::io::Read;
use std::time::Duration;

use num_bigint::BigInt;

use super::{Job, Tally};
use crate::simd::Simd;
use crate::text::read_lines;
use crate::{Error, Result};

const MAGIC: &str = "steiner-journal";
const FORMAT: u64 = 1;
const LINE_LIMIT: usize = 1 << 24;
pub(super) const PROGRAM: &str = env!("CARGO_PKG_VERSION");

/// The 64-bit FNV-1a hash. Unlike the standard library's hashes, it is the same everywhere.
pub(super) fn hash(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}

/// The line that opens a journal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Header {
    /// The version of the program that wrote the records after it.
    pub(crate) program: String,
    pub(crate) fingerprint: String,
    pub(crate) units: usize,
    /// The M of the writer's part. It only lets `status` name the incomplete parts.
    pub(crate) parts: usize,
    /// The arguments of `steiner` that make the job.
    pub(crate) command: String,
}

impl Header {
    pub(crate) fn new(job: &dyn Job, command: &str) -> Self {
        let units = job.unit_count();
        Self {
            program: PROGRAM.to_owned(),
            fingerprint: format!("{:016x}", hash(&format!("{units}\n{}", job.definition()))),
            units,
            parts: 1,
            command: command.to_owned(),
        }
    }

    pub(super) fn line(&self) -> String {
        let body = format!(
            "{MAGIC} format={FORMAT} program={} fingerprint={} units={} parts={} job: {}",
            self.program, self.fingerprint, self.units, self.parts, self.command
        );
        seal("", body)
    }

    /// The line that records one unit of this job.
    pub(super) fn record(&self, unit: usize, simd: Simd, cpu: Duration, tally: &Tally) -> String {
        let (seconds, micros, items) = (cpu.as_secs(), cpu.subsec_micros(), tally.items);
        let mut body =
            format!("unit={unit} simd={simd} cpu={seconds}.{micros:06} items={items} sums:");
        body.extend(tally.sums().map(|(name, sum)| format!(" {name}={sum}")));
        seal(&self.fingerprint, body)
    }

    fn parse(body: &str) -> Option<Self> {
        let mut rest = body.strip_prefix(MAGIC)?.strip_prefix(' ')?;
        (field(&mut rest, "format=")?.parse() == Ok(FORMAT)).then_some(())?;
        Some(Self {
            program: field(&mut rest, "program=")?.to_owned(),
            fingerprint: field(&mut rest, "fingerprint=")?.to_owned(),
            units: field(&mut rest, "units=")?.parse().ok()?,
            parts: field(&mut rest, "parts=")?.parse().ok()?,
            command: rest.strip_prefix("job: ")?.to_owned(),
        })
    }
}

/// A finished unit, borrowed from its line.
pub(super) struct Record<'a> {
    pub(super) unit: usize,
    pub(super) simd: &'a str,
    pub(super) cpu: Duration,
    /// The items and sums. Equal tallies are written alike.
    pub(super) outcome: &'a str,
}

impl<'a> Record<'a> {
    fn parse(mut rest: &'a str) -> Option<Self> {
        let unit = field(&mut rest, "unit=")?.parse().ok()?;
        let simd = field(&mut rest, "simd=")?;
        let (seconds, micros) = field(&mut rest, "cpu=")?.split_once('.')?;
        let cpu = Duration::from_secs(seconds.parse::<u32>().ok()?.into())
            + Duration::from_micros(micros.parse::<u32>().ok()?.into());
        Some(Self {
            unit,
            simd,
            cpu,
            outcome: rest,
        })
    }

    pub(super) fn add_to(&self, total: &mut Tally) -> Option<()> {
        let mut rest = self.outcome;
        let items = field(&mut rest, "items=")?.parse().ok()?;
        total.items = total.items.checked_add(items)?;
        for sum in rest.strip_prefix("sums:")?.split_ascii_whitespace() {
            let (name, digits) = sum.split_once('=')?;
            let short = digits.parse::<i128>().map(BigInt::from);
            total.add(name, short.or_else(|_| digits.parse()).ok()?);
        }
        Some(())
    }
}

/// Takes `key`, its value and a space off the front of `rest`.
fn field<'a>(rest: &mut &'a str, key: &str) -> Option<&'a str> {
    let value;
    (value, *rest) = rest.strip_prefix(key)?.split_once(' ')?;
    Some(value)
}

/// A record's checksum covers the fingerprint too, so a line from another job never passes.
fn checksum(fingerprint: &str, body: &str) -> u32 {
    let mut crc = crc32fast::Hasher::new();
    crc.update(fingerprint.as_bytes());
    crc.update(body.as_bytes());
    crc.finalize()
}

fn seal(fingerprint: &str, body: String) -> String {
    format!("{body} crc={:08x}\n", checksum(fingerprint, &body))
}

/// The body and the stated checksum of a line that was written to its end.
fn unseal(line: &str) -> Option<(&str, u32)> {
    let (body, end) = line.split_at_checked(line.len().checked_sub(" crc=01234567".len())?)?;
    Some((
        body,
        u32::from_str_radix(end.strip_prefix(" crc=")?, 16).ok()?,
    ))
}

pub(super) enum Entry<'a> {
    Header(Header),
    Record(Record<'a>),
    /// A last line that its writer never finished.
    Torn,
}

pub(super) fn damaged(place: &str, line: u64, cause: &str) -> Error {
    Error::Input(format!(
        "{place}, line {line}: the line is damaged: {cause}. \
         Restore the file, or delete a damaged record and run the job again to recompute its unit"
    ))
}

/// Checks each line of a journal and hands it to `visit` with its number, until that gives false.
pub(super) fn scan(
    place: &str,
    input: impl Read + Send,
    mut visit: impl FnMut(u64, Entry) -> Result<bool>,
) -> Result<()> {
    let mut fingerprint: Option<String> = None;
    let mut torn = None;
    for line in read_lines(input, place, LINE_LIMIT)? {
        let line = line?;
        // After a power cut a file may end in zero bytes, and cut UTF-16 in half a character.
        let filler = |c: char| c.is_whitespace() || matches!(c, '\0' | char::REPLACEMENT_CHARACTER);
        let text = line.text.trim_matches(filler);
        if text.is_empty() {
            continue;
        }
        let number = line.number;
        let is_header = text.starts_with(MAGIC) || MAGIC.starts_with(text);
        if is_header {
            refuse_newer_format(place, text)?;
        } else if fingerprint.is_none() {
            return Err(Error::Input(format!(
                "{place}, line {number}: the header is missing or damaged: \
                 a journal starts with \"{MAGIC}\""
            )));
        }
        // A writer stops at a torn line, so only another journal, joined on, may follow one.
        match torn.take() {
            Some(torn) if !is_header => return Err(damaged(place, torn, "it has no checksum")),
            Some(torn) => _ = visit(torn, Entry::Torn)?,
            None => {}
        }
        let Some((body, stated)) = unseal(text) else {
            torn = Some(number);
            continue;
        };
        let salt = fingerprint.as_deref().filter(|_| !is_header);
        if checksum(salt.unwrap_or(""), body) != stated {
            return Err(damaged(place, number, "its checksum does not match"));
        }
        let entry = if is_header {
            let header = Header::parse(body);
            fingerprint = header.as_ref().map(|header| header.fingerprint.clone());
            header.map(Entry::Header)
        } else {
            Record::parse(body).map(Entry::Record)
        };
        let entry = entry.ok_or_else(|| damaged(place, number, "a field cannot be read"))?;
        if !visit(number, entry)? {
            return Ok(());
        }
    }
    torn.map_or(Ok(()), |torn| visit(torn, Entry::Torn).map(drop))
}

/// A newer format may have another checksum, so this comes before any other test of a header.
fn refuse_newer_format(place: &str, header: &str) -> Result<()> {
    let format = header.split(' ').nth(1);
    match format.and_then(|field| field.strip_prefix("format=")?.parse::<u64>().ok()) {
        Some(format) if format > FORMAT => Err(Error::Input(format!(
            "{place}: the journal has format {format}, which is newer than the format {FORMAT} \
             that steiner {PROGRAM} reads. Use a newer steiner"
        ))),
        _ => Ok(()),
    }
}
