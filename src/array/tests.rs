use super::testing::{self, for_seeds};
use super::{Bits, Kind, Value, item_count};
use crate::runtime::{ErrorKind, memory};

fn vector(items: impl IntoIterator<Item = Value>) -> Value {
    Value::vector(items.into_iter().collect::<Vec<_>>()).unwrap()
}

#[test]
fn bits_copy_from_anywhere_to_anywhere() {
    for_seeds(500, |rng| {
        let source: Vec<bool> = (0..rng.usize(..300)).map(|_| rng.bool()).collect();
        let (packed, mut bits, mut plain) = (Bits::from_iter(source.clone()), Bits::default(), Vec::new());
        for _ in 0..3 {
            let (start, bit, copies) = (rng.usize(..=source.len()), rng.bool(), rng.usize(..100));
            let range = start..rng.usize(start..=source.len());
            bits.extend_from(&packed, range.clone());
            plain.extend(&source[range]);
            bits.push_copies(bit, copies);
            plain.extend(vec![bit; copies]);
        }
        assert_eq!(bits, Bits::from_iter(plain.clone()));
        assert!((0..bits.len()).map(|index| bits.get(index)).eq(plain.iter().copied()));
        assert!(bits.runs().flatten().eq((0..plain.len()).filter(|&index| plain[index])));
    });
}

#[test]
fn items_are_stored_in_the_narrowest_type() {
    use Value::{Char, Float, Int};
    for (items, kind) in [
        ([Int(0), Int(1)], Kind::Bits),
        ([Int(1), Int(-128)], Kind::I8),
        ([Int(128), Int(0)], Kind::I16),
        ([Int(1 << 31), Int(0)], Kind::I64),
        ([Int(1), Float(0.5)], Kind::Float),
        ([Char('A'), Char('é')], Kind::Char8),
        ([Char('A'), Char('⍳')], Kind::Char32),
        ([Char('A'), Int(1)], Kind::Nested),
    ] {
        let array = vector(items.clone());
        assert_eq!((array.kind(), array.depth()), (kind, 1));
        assert!(array.items().eq(items));
    }
}

#[test]
fn equality_ignores_storage() {
    for_seeds(300, |rng| {
        let array = testing::any_array(rng);
        assert!(testing::storages(&array).iter().all(|wider| *wider == array));
    });
    assert_ne!(Value::zilde(), Value::from(""));
}

#[test]
fn an_empty_array_keeps_the_type_of_its_item() {
    let empty = Value::empty(&[0, 2], &vector([Value::Int(5), "AB".into()])).unwrap();
    assert_eq!(empty.first(), vector([Value::Int(0), "  ".into()]));
    assert_eq!(empty.depth(), 3);
}

#[test]
fn writing_to_a_shared_array_leaves_the_other_owner_alone() {
    let original = Value::integers([1, 2]);
    let (mut changed, mut longer) = (original.clone(), original.clone());
    changed.set_item(0, Value::Char('A')).unwrap();
    longer.append(&Value::Float(0.5)).unwrap();
    assert_eq!(original, Value::integers([1, 2]));
    assert_eq!(changed, vector([Value::Char('A'), Value::Int(2)]));
    assert_eq!(longer, vector([1.0, 2.0, 0.5].map(Value::Float)));
}

#[test]
fn limits_give_errors() {
    assert_eq!(item_count(&[1 << 40, 0, 1 << 40]).unwrap_err().kind(), ErrorKind::WsFull);
    assert_eq!(item_count(&[1; 65]).unwrap_err().kind(), ErrorKind::RankLimit);
    assert_eq!(Value::filled(&[1 << 50], &Value::Int(2)).unwrap_err().kind(), ErrorKind::WsFull);
}

#[test]
fn memory_is_given_back() {
    let before = memory::used();
    let mut array = Value::filled(&[8000], &Value::Int(1)).unwrap();
    assert!((1000..1200).contains(&(memory::used() - before)));
    array.set_item(0, Value::Float(0.5)).unwrap();
    assert!(memory::used() - before >= 64_000);
    drop(array);
    assert_eq!(memory::used(), before);
}
