//! Writing a transfer file, as APL2 does on a PC.

use std::io::Write;

use super::{DATA, PRIVATE, code_page, form};
use crate::machine::{Binding, Machine};
use crate::runtime::Result;
use crate::syntax::Symbol;
use crate::workspace::container::{self, unwritten};
use crate::workspace::image;
use crate::workspace::literal::Speller;

fn is_plain(character: char) -> bool {
    // NARS2000 takes the last byte to mean a lost character.
    !character.is_control() && code_page::byte(character).is_some_and(|byte| byte != 0xff)
}

fn record(output: &mut dyn Write, mark: u8, data: &[u8]) -> Result<()> {
    let mut record = [b' '; super::RECORD + 2];
    record[0] = mark;
    record[1..=data.len()].copy_from_slice(data);
    record[super::RECORD..].copy_from_slice(b"\r\n");
    output.write_all(&record).map_err(unwritten)
}

/// Gives the names of the objects that have no transfer form. They are in comments that only Quadrant reads.
pub fn write(
    machine: &Machine,
    output: &mut dyn Write,
    objects: &[(Symbol, Binding)],
) -> Result<Vec<String>> {
    let mut private = Vec::new();
    for object @ (name, binding) in objects {
        let (name, definition) = (name.text(), binding.function().and_then(|function| function.definition()));
        let is_simple =
            |array: &&crate::array::Value| array.as_text().is_none_or(|text| text.chars().all(is_plain));
        let text =
            match binding.array().filter(is_simple).map(|_| form::migration(&name, binding)).transpose()? {
                Some(Some(text)) => Some(text),
                _ => form::extended(&name, binding, Speller::new(is_plain))?.map(|form| {
                    if binding.array().is_none() { format!("F{name} {form}") } else { format!("A{form}") }
                }),
            };
        // A name may have letters that the code page lacks.
        let Some(bytes) =
            text.and_then(|text| text.chars().map(code_page::byte).collect::<Option<Vec<u8>>>())
        else {
            private.push(object.clone());
            continue;
        };
        if let Some(time) =
            definition.and_then(|it| jiff::Timestamp::from_millisecond(it.fixed_at.get()).ok())
        {
            let fields = format!(
                "({} {})",
                time.strftime("%Y %-m %-d %-H %-M %-S"),
                time.as_millisecond().rem_euclid(1000)
            );
            record(output, b'*', fields.as_bytes())?;
        }
        let mut pieces = bytes.chunks(DATA).peekable();
        while let Some(piece) = pieces.next() {
            record(output, if pieces.peek().is_some() { b' ' } else { b'X' }, piece)?;
        }
    }
    if !private.is_empty() {
        let mut bytes = Vec::new();
        container::write(&mut bytes, |writer| image::write_bindings(machine, writer, &private))?;
        for piece in bytes.chunks(32) {
            let digits: String = piece.iter().map(|byte| format!("{byte:02X}")).collect();
            record(output, b'*', format!("{PRIVATE}{digits}").as_bytes())?;
        }
    }
    Ok(private.iter().map(|(name, _)| name.to_string()).collect())
}
