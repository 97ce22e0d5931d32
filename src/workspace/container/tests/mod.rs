mod damage;
mod files;
mod round_trips;

use std::io::Cursor;

use super::*;
use crate::array::testing::{self, Rng, for_seeds};
use crate::array::{Value, View};

fn record(kind: &str, name: &str, body: impl Into<Node>) -> Record {
    Record { kind: kind.into(), name: name.into(), body: body.into() }
}

fn put(writer: &mut Writer<'_>, records: &[Record]) -> Result<()> {
    records.iter().try_for_each(|record| writer.record(&record.kind, &record.name, &record.body))
}

fn to_bytes(records: &[Record]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write(&mut bytes, |writer| put(writer, records)).unwrap();
    bytes
}

fn from_bytes(bytes: &[u8]) -> Result<Vec<Record>> {
    read(&mut Cursor::new(bytes), |_, _| true)
}

fn any_node(rng: &mut Rng, depth: usize) -> Node {
    match rng.u8(..if depth == 0 { 4 } else { 6 }) {
        0 => Node::Int(rng.i64(..)),
        1 => Node::Text((0..rng.usize(..6)).map(|_| rng.char(..)).collect()),
        2 => testing::any_array(rng).into(),
        3 => {
            let shared = testing::any_array(rng);
            Value::vector(vec![shared.clone(), "between".into(), shared]).unwrap().into()
        }
        _ => Node::list((0..rng.usize(..4)).map(|_| any_node(rng, depth - 1))),
    }
}

fn any_records(rng: &mut Rng) -> Vec<Record> {
    (0..rng.usize(1..4)).map(|index| record("variable", &"∆".repeat(index), any_node(rng, 2))).collect()
}

/// Runs with the stack that the interpreter's thread has.
fn with_deep_stack(test: fn()) {
    std::thread::Builder::new().stack_size(1 << 30).spawn(test).unwrap().join().unwrap();
}
