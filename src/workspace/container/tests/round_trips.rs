use super::*;
use crate::array::{Complex, MAX_DEPTH};
use crate::runtime::{interrupt, memory};

fn reloaded(value: &Value) -> Value {
    from_bytes(&to_bytes(&[record("variable", "X", value)])).unwrap()[0].body.as_array().unwrap().clone()
}

/// Equal in storage type, prototype and every bit. `Debug` tells `-0.0` from `0.0`.
fn assert_identical(left: &Value, right: &Value) {
    assert_eq!((left.shape(), left.depth(), left.kind()), (right.shape(), right.depth(), right.kind()));
    match left.view() {
        View::Nested([]) => assert_identical(&left.first(), &right.first()),
        View::Nested(_) => {
            left.items().zip(right.items()).for_each(|(left, right)| assert_identical(&left, &right))
        }
        flat => assert_eq!(format!("{flat:?}"), format!("{:?}", right.view())),
    }
}

/// The example in `docs/workspace-format.md`. Every release must read it.
#[test]
fn version_1_keeps_its_bytes() {
    let page = include_str!("../../../../docs/workspace-format.md");
    let dump = page.split("```hex\n").nth(1).unwrap().split("```").next().unwrap();
    let pairs = dump.lines().flat_map(|line| line.split("  ").next().unwrap().split(' '));
    let bytes: Vec<u8> = pairs.map(|pair| u8::from_str_radix(pair, 16).unwrap()).collect();

    let word = Value::from("hi");
    let items = vec![
        word.clone(),
        word,
        Value::flat(&[3], [true, false, true].into_iter().collect::<crate::array::Bits>()),
        Value::flat(&[1, 1], vec![-1i8]),
        Value::flat(&[1], vec![300i16]),
        Value::flat(&[1], vec![70_000i32]),
        Value::Int(5),
        Value::Float(0.5),
        Complex::new(1.0, 2.0).into(),
        Value::Char('⍴'),
        Value::empty(&[0, 200], &"a".into()).unwrap(),
    ];
    let records =
        [record("demo", "X", vec![Node::Int(-2), "é".into(), Value::vector(items).unwrap().into()])];
    assert_eq!(from_bytes(&bytes).unwrap(), records);
    assert_eq!(to_bytes(&records), bytes);
}

#[test]
fn any_records_come_back() {
    assert_eq!(from_bytes(&to_bytes(&[])).unwrap(), []);
    for_seeds(300, |rng| {
        let records = any_records(rng);
        assert_eq!(from_bytes(&to_bytes(&records)).unwrap(), records);
    });
}

#[test]
fn any_array_comes_back_bit_for_bit() {
    for_seeds(500, |rng| {
        let value = testing::any_array(rng);
        assert_identical(&value, &reloaded(&value));
    });
    let edges = Value::vector(vec![-0.0, f64::MAX, f64::MIN_POSITIVE / 4.0, 3.0]).unwrap();
    assert_identical(&edges, &reloaded(&edges));
    let vast = Value::empty(&[0, 1 << 62], &Value::Char('a')).unwrap();
    assert_identical(&vast, &reloaded(&vast));
}

#[test]
fn arrays_longer_than_the_buffer_come_back() {
    for_seeds(1, |rng| {
        for kind in testing::KINDS {
            let pattern = testing::array(rng, kind, &[1009]);
            let mut data = crate::array::Data::with_capacity(kind, 0).unwrap();
            while data.capacity_bytes() < 600_000 {
                data.extend_with(&pattern).unwrap();
            }
            let value = Value::vector(data).unwrap();
            let bytes = to_bytes(&[record("variable", "X", &value)]);
            let loaded = from_bytes(&bytes).unwrap()[0].body.as_array().unwrap().clone();
            match (value.view(), loaded.view()) {
                // Millions of bits are slow to compare one by one.
                (View::Bits(saved), View::Bits(loaded)) => assert!(saved == loaded),
                _ => assert!(value == loaded, "{kind:?}"),
            }
        }
    });
}

#[test]
fn shared_items_are_written_once_and_stay_shared() {
    let doubled =
        (0..100).fold(Value::from("leaf"), |half, _| Value::vector(vec![half.clone(), half]).unwrap());
    assert!(to_bytes(&[record("variable", "X", &doubled)]).len() < 1000);
    let mut level = reloaded(&doubled);
    for _ in 0..100 {
        assert!(level.item(0).is_same(&level.item(1)));
        level = level.item(0);
    }
    assert_eq!(level, "leaf".into());
    assert_eq!(reloaded(&Value::empty(&[0], &doubled).unwrap()).depth(), 102);
}

#[test]
fn the_deepest_array_and_list_come_back() {
    with_deep_stack(|| {
        let mixed = Value::vector(vec![Value::Int(1), Value::Char('a')]).unwrap();
        let array = (1..MAX_DEPTH).fold(mixed, |inner, _| inner.enclose().unwrap());
        let list = (0..layout::MAX_LIST_DEPTH).fold(Node::Array(array), |inner, _| Node::List(vec![inner]));
        let records = [record("deep", "", list)];
        assert!(from_bytes(&to_bytes(&records)).unwrap() == records);

        let [Record { body, .. }] = records;
        let too_deep = write(&mut Vec::new(), |writer| writer.record("deep", "", &Node::List(vec![body])));
        assert_eq!(too_deep.unwrap_err().kind(), ErrorKind::NestingLimit);
    });
}

#[test]
fn only_chosen_records_need_memory() {
    let large = Value::vector(vec![0.5; 100_000]).unwrap();
    let bytes = to_bytes(&[record("variable", "LARGE", large), record("function", "F", "text")]);
    memory::set_limit(100_000);
    assert_eq!(from_bytes(&bytes).unwrap_err().kind(), ErrorKind::WsFull);
    let chosen = read(&mut Cursor::new(&bytes), |kind, name| (kind, name) == ("function", "F"));
    assert_eq!(chosen.unwrap(), [record("function", "F", "text")]);
    assert_eq!(memory::used(), 0);

    // Room for one copy is enough.
    memory::set_limit(810_000);
    assert_eq!(from_bytes(&bytes).unwrap().len(), 2);
}

#[test]
fn reading_and_writing_can_be_interrupted() {
    let records = [record("variable", "X", 1usize)];
    let bytes = to_bytes(&records);
    let flag = interrupt::Flag::default();
    flag.install();
    flag.interrupt();
    assert_eq!(from_bytes(&bytes).unwrap_err().kind(), ErrorKind::Interrupt);
    assert_eq!(
        write(&mut Vec::new(), |writer| put(writer, &records)).unwrap_err().kind(),
        ErrorKind::Interrupt
    );
}

#[test]
fn accessors_give_what_was_put_in_or_name_the_damage() {
    let node =
        Node::List(vec![7usize.into(), true.into(), Some("a").into(), Node::list([-1i64]), "more".into()]);
    let [count, flag, optional, numbers] = node.as_fields().unwrap();
    assert_eq!((count.as_usize(), flag.as_bool()), (Ok(7), Ok(true)));
    assert_eq!(optional.as_option().unwrap().unwrap().as_text(), Ok("a"));
    assert_eq!(Node::from(None::<bool>).as_option(), Ok(None));
    assert_eq!(numbers.map_list(Node::as_int), Ok(vec![-1]));

    assert_eq!(numbers.map_list(Node::as_usize), Err(damaged("it has the integer -1 in place of a count")));
    assert_eq!(node.as_fields::<6>(), Err(damaged("it has a list of 5 in place of a list of 6")));
    assert!(count.as_bool().is_err() && count.as_array().is_err() && node.as_option().is_err());
}
