use super::super::layout::{Header, PREAMBLE_LENGTH, code, preamble};
use super::*;
use crate::array::Kind;
use crate::runtime::memory;

#[track_caller]
fn assert_damaged(bytes: &[u8]) {
    let error = from_bytes(bytes).unwrap_err();
    assert!(error.cause().starts_with("the workspace file is damaged: "), "{error}");
}

/// A file of one record with these bytes as its body, and every checksum right.
fn forged(body: &[u8]) -> Vec<u8> {
    let checksum = |bytes: &[u8]| crc32fast::hash(bytes).to_le_bytes();
    let offset = PREAMBLE_LENGTH as u64;
    let header = Header { offset, kind_length: 1, name_length: 0, body_length: body.len() as u64 };
    let end = Header { offset: header.end(), kind_length: 0, name_length: 0, body_length: 0 };
    [&preamble()[..], &header.to_bytes(), b"k", &checksum(b"k"), body, &checksum(body), &end.to_bytes()]
        .concat()
}

fn headers(bytes: &[u8]) -> impl Iterator<Item = (usize, Header)> + '_ {
    (0..bytes.len()).filter_map(|start| Some((start, Header::from_bytes(bytes[start..].first_chunk()?)?)))
}

#[test]
fn every_truncation_and_changed_byte_is_reported() {
    for_seeds(25, |rng| {
        let bytes = to_bytes(&any_records(rng));
        assert_damaged(&[&bytes[..], b"\n"].concat());
        for place in 0..bytes.len() {
            assert_damaged(&bytes[..place.max(1)]);
            let mut changed = bytes.clone();
            changed[place] ^= rng.u8(1..);
            assert_damaged(&changed);
        }
    });
}

#[test]
fn the_error_names_the_damaged_record_and_the_others_can_be_chosen() {
    let mut bytes = to_bytes(&[record("variable", "A", "spoilt"), record("variable", "B", "sound")]);
    let place = bytes.windows(6).position(|window| window == b"spoilt").unwrap();
    bytes[place] = b'S';
    assert_eq!(from_bytes(&bytes), Err(damaged("variable A fails its checksum")));
    assert_eq!(
        read(&mut Cursor::new(&bytes), |_, name| name == "B").unwrap(),
        [record("variable", "B", "sound")]
    );
}

#[test]
fn a_lost_record_is_reported() {
    let mut bytes = to_bytes(&[record("variable", "A", 1usize), record("variable", "B", 2usize)]);
    let (start, first) = headers(&bytes).next().unwrap();
    bytes.drain(start..first.end() as usize);
    assert_damaged(&bytes);
}

#[test]
fn intact_records_can_be_found_after_damage_and_told_from_data() {
    let inner = Value::vector(to_bytes(&[record("variable", "INNER", 0usize)])).unwrap();
    let mut bytes = to_bytes(&[record("variable", "FILE", inner), record("variable", "AFTER", 1usize)]);
    bytes[..PREAMBLE_LENGTH + Header::LENGTH].fill(0);
    let found = headers(&bytes).filter(|(start, header)| header.offset == *start as u64 && !header.is_end());
    let labels: Vec<&[u8]> = found
        .map(|(start, header)| &bytes[start + Header::LENGTH..][..header.label_length() as usize])
        .collect();
    assert_eq!(labels, [b"variableAFTER"]);
}

#[test]
fn other_files_and_later_versions_are_named() {
    for other in [&b""[..], b"1+1\n", b"#!/usr/bin/env quadrant\n", b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR"] {
        assert_eq!(from_bytes(other).unwrap_err().cause(), "the file is not a Quadrant workspace");
    }
    let mut later = preamble()[..12].to_vec();
    later[8] = 7;
    later.extend(crc32fast::hash(&later).to_le_bytes());
    let cause = "the workspace has format version 7, and this release reads up to version 1";
    assert_eq!(from_bytes(&later).unwrap_err().cause(), cause);
}

#[test]
fn impossible_contents_are_refused_despite_a_right_checksum() {
    let vast = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x7f];
    let bodies: [&[&[u8]]; 13] = [
        &[],
        &[&[0x7f]],
        &[&[code::LIST, 0, 0]],
        &[&[code::LIST], &vast],
        &[&[code::LIST], &[0xff; 11]],
        &[&[code::TEXT, 1, 0xff]],
        &[&[code::ARRAY, code::FLOAT, 0], &f64::NAN.to_le_bytes()],
        &[&[code::ARRAY, code::COMPLEX, 0], &[0; 8], &f64::INFINITY.to_le_bytes()],
        &[&[code::ARRAY, code::CHAR32, 0], &0xd800u32.to_le_bytes()],
        &[&[code::ARRAY, code::I64, 1], &vast],
        &[&[code::ARRAY, code::I8, 3, 0], &vast, &vast],
        &[&[code::ARRAY, code::I8, 65], &[0; 65]],
        &[&[code::ARRAY, code::SHARED, code::NESTED, 0, code::REFERENCE, 0]],
    ];
    bodies.iter().for_each(|parts| assert_damaged(&forged(&parts.concat())));
}

#[test]
fn endless_nesting_is_refused() {
    with_deep_stack(|| {
        assert_damaged(&forged(&[code::LIST, 1].repeat(200_000)));
        assert_damaged(&forged(&[vec![code::ARRAY], [code::NESTED, 0].repeat(200_000)].concat()));
    });
}

#[test]
fn lists_that_each_claim_the_whole_record_meet_the_memory_limit() {
    memory::set_limit(1 << 20);
    let body = [[code::LIST, 0x80, 0x40].repeat(50), vec![0; 20_000]].concat();
    assert_eq!(from_bytes(&forged(&body)).unwrap_err().kind(), ErrorKind::WsFull);
}

fn assert_well_formed(value: &Value) {
    assert_eq!(value.len(), value.shape().iter().product::<usize>());
    match value.view() {
        View::Float(items) => assert!(items.iter().all(|number| number.is_finite())),
        View::Complex(items) => assert!(items.iter().all(|number| number.is_finite())),
        View::Nested([]) => assert!(value.depth() > 1 && value.first() == value.first().type_of().unwrap()),
        View::Nested(items) => {
            assert_eq!(Kind::of_items(items), Kind::Nested);
            items.iter().for_each(assert_well_formed);
        }
        _ => {}
    }
}

#[test]
fn a_changed_body_with_a_right_checksum_is_refused_or_well_formed() {
    for_seeds(2000, |rng| {
        let (shape, kind) =
            (testing::shape(rng, 2, 2), if rng.bool() { Kind::Nested } else { testing::kind(rng) });
        let bytes = to_bytes(&[record("k", "", testing::array(rng, kind, &shape))]);
        let mut body = bytes[PREAMBLE_LENGTH + Header::LENGTH + 5..bytes.len() - Header::LENGTH - 4].to_vec();
        assert_eq!(forged(&body), bytes);
        let place = rng.usize(1..body.len());
        body[place] = [0, 1, 0x7f, 0xff, code::NESTED, code::FLOAT, code::SHARED, rng.u8(..)][rng.usize(..8)];
        match from_bytes(&forged(&body)) {
            Ok(records) => assert_well_formed(records[0].body.as_array().unwrap()),
            Err(_) => assert_damaged(&forged(&body)),
        }
    });
}
