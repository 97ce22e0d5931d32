//! Writing a sequence of records.

use std::collections::HashSet;
use std::io::Write;

use super::Node;
use super::encode::encode;
use super::error::unwritten;
use super::layout::{self, Header};
use super::stream::{Measure, Outgoing, Sink};
use crate::array::Reference;
use crate::runtime::{Error, ErrorKind, Result};

pub struct Writer<'a> {
    output: &'a mut dyn Write,
    offset: u64,
    /// The last record was begun and not finished, so the file must not be completed.
    is_broken: bool,
    /// The file has a workspace's objects too, so its arrays may refer to them. These become null.
    pub lost_objects: Option<HashSet<Reference>>,
}

/// Writes a whole file, with the records that `fill` gives. It never seeks.
pub fn write(output: &mut dyn Write, fill: impl FnOnce(&mut Writer<'_>) -> Result<()>) -> Result<()> {
    output.write_all(&layout::preamble()).map_err(unwritten)?;
    let mut writer =
        Writer { output, offset: layout::PREAMBLE_LENGTH as u64, is_broken: false, lost_objects: None };
    fill(&mut writer)?;
    writer.begin(0, 0, 0)?;
    writer.output.flush().map_err(unwritten)
}

impl Writer<'_> {
    /// Appends a record. Arrays that are shared within it are written once, and load as shared.
    pub fn record(&mut self, kind: &str, name: &str, body: &Node) -> Result<()> {
        let (Ok(kind_length @ 1..), Ok(name_length)) = (u8::try_from(kind.len()), u32::try_from(name.len()))
        else {
            return Err(Error::new(
                ErrorKind::System,
                "a record needs a kind of 1 to 255 bytes and a name under 4 GiB",
            ));
        };
        let mut measure = Measure::default();
        encode(body, self.lost_objects.as_ref(), &mut measure)?;
        self.begin(kind_length, name_length, measure.length)?;

        let mut label = Outgoing::new(self.output);
        label.bytes(kind.as_bytes())?;
        label.bytes(name.as_bytes())?;
        label.finish()?;

        let mut contents = Outgoing::new(self.output);
        encode(body, self.lost_objects.as_ref(), &mut contents)?;
        contents.finish()?;
        self.is_broken = false;
        Ok(())
    }

    fn begin(&mut self, kind_length: u8, name_length: u32, body_length: u64) -> Result<()> {
        if std::mem::replace(&mut self.is_broken, true) {
            return Err(Error::new(ErrorKind::Io, "an earlier record could not be written"));
        }
        let header = Header { offset: self.offset, kind_length, name_length, body_length };
        self.offset = header.end();
        self.output.write_all(&header.to_bytes()).map_err(unwritten)
    }
}
