use super::*;
use crate::array::testing::{for_seeds, storages};
use crate::dialect;
use crate::primitives::Run;
use crate::primitives::structural::FAMILIES;
use crate::runtime::interrupt::Flag;
use crate::runtime::{ErrorKind, memory};

/// Mostly small integers, so that many calls are valid.
fn argument(rng: &mut Rng) -> Value {
    let shape = testing::shape(rng, 1, 3);
    let count: usize = shape.iter().product();
    match rng.u8(..5) {
        0 => testing::any_array(rng),
        1 => numbers(&shape, (0..count).map(|_| rng.i64(-3..4))),
        _ => numbers(&shape, (0..count).map(|_| rng.i64(0..3))),
    }
}

/// Applies a random form to random arguments.
fn for_calls(
    count: u64,
    right: fn(&mut Rng) -> Value,
    check: impl Fn(&Settings, char, Option<&Value>, Option<&Value>, &Value),
) {
    // Random lengths may be huge, and should fail at once.
    memory::set_limit(1 << 20);
    let forms: Vec<_> = FAMILIES.iter().flat_map(|(_, forms)| *forms).collect();
    for_seeds(count, |rng| {
        let form = forms[rng.usize(..forms.len())];
        let mut settings = Settings::new(dialect::ALL[rng.usize(..dialect::ALL.len())]);
        (settings.origin, settings.dyalog_meanings) = (Some(rng.i64(0..2)), rng.u8(..4) == 0);
        let axis = (form.takes_axis && rng.bool())
            .then(|| if rng.u8(..4) == 0 { Value::Float(rng.f64() * 4.0 - 1.0) } else { argument(rng) });
        let left = matches!(form.run, Run::Dyadic(_)).then(|| argument(rng));
        check(&settings, form.glyph, axis.as_ref(), left.as_ref(), &right(rng));
    });
}

#[test]
fn the_storage_type_never_changes_the_answer() {
    for_calls(20_000, testing::any_array, |settings, glyph, axis, left, right| {
        let answer = |left: Option<&Value>, right: &Value| {
            call(settings, glyph, axis, left, right).map_err(|error| error.kind())
        };
        let expected = answer(left, right);
        let lefts = left.map(storages).unwrap_or_default();
        let answers = (storages(right).into_iter().map(|right| answer(left, &right)))
            .chain(lefts.iter().map(|left| answer(Some(left), right)));
        for actual in answers.filter(|actual| ![actual, &expected].contains(&&Err(ErrorKind::WsFull))) {
            assert_eq!(actual, expected, "{left:?} {glyph}[{axis:?}] {right:?}");
        }
    });
}

#[test]
fn a_sole_owner_gives_the_same_answer_or_is_left_alone() {
    let copy = |value: &Value| Value::like(value, value.shape(), value.items().collect::<Vec<_>>()).unwrap();
    for_calls(20_000, argument, |settings, glyph, axis, left, right| {
        let (mut own_left, mut own_right) = (left.map(copy), copy(right));
        let answer =
            Primitive::of(glyph).unwrap().apply(Call { settings, axis }, own_left.as_mut(), &mut own_right);
        match (answer, call(settings, glyph, axis, left, right)) {
            (Ok(owned), Ok(shared)) => assert_same(&owned, &shared),
            (Err(_), _) => assert_eq!((own_left.as_ref(), &own_right), (left, right)),
            (Ok(_), Err(error)) => assert_eq!(error.kind(), ErrorKind::WsFull),
        }
    });
}

#[test]
fn huge_empty_arrays_cost_nothing() {
    let huge = |rng: &mut Rng| {
        let mut shape = [0, 1 << 55, rng.usize(1..4)];
        rng.shuffle(&mut shape);
        Value::empty(&shape[..], &testing::item(rng, Kind::Nested)).unwrap()
    };
    for_calls(5_000, huge, |settings, glyph, axis, left, right| {
        let kind = call(settings, glyph, axis, left, right).err().map(|error| error.kind());
        assert_ne!(kind, Some(ErrorKind::System));
    });
}

#[test]
fn disclose_undoes_enclose_along_any_axes() {
    for_seeds(500, |rng| {
        let array = testing::any_array(rng);
        let mut axes: Vec<usize> = (0..array.rank()).filter(|_| rng.bool()).collect();
        rng.shuffle(&mut axes);
        let axes = list(&axes);
        assert_same(&monadic('⊃', Some(&axes), &monadic('⊂', Some(&axes), &array)), &array);
    });
}

#[test]
fn heavily_shared_arrays_are_walked_once() {
    let doubled =
        |leaf: Value| (0..100).fold(leaf, |inner, _| Value::vector(vec![inner.clone(), inner]).unwrap());
    let (full, hollow) = (doubled(Value::Int(7)), doubled(Value::zilde()));
    let dyalog = Settings { dyalog_meanings: true, ..settings() };
    assert_eq!(call(&dyalog, '≡', None, None, &full), Ok(Value::Int(100)));
    assert_eq!(dyadic(&Value::Int(0), '⍴', None, &full).depth(), 100);
    assert_eq!(call(&dyalog, '∊', None, None, &full).unwrap_err().kind(), ErrorKind::WsFull);
    let padded = Value::vector(vec![hollow, Value::Int(7)]).unwrap();
    assert_eq!(monadic('∊', None, &padded), Value::integers([7]));
}

#[test]
fn long_copies_notice_an_interrupt() {
    let matrix = dyadic(&list(&[1000, 1000]), '⍴', None, &list(&[1, 2, 3]));
    let flag = Flag::default();
    flag.install();
    flag.interrupt();
    let (one, pair) = (Value::Int(1), list(&[999, 1001]));
    for (glyph, left) in [
        ('⌽', None),
        ('⍉', None),
        ('⌽', Some(&one)),
        (',', Some(&one)),
        ('↑', Some(&pair)),
        ('⍴', Some(&pair)),
    ] {
        assert_eq!(call(&settings(), glyph, None, left, &matrix).unwrap_err().kind(), ErrorKind::Interrupt);
    }
}
