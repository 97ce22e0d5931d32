use super::*;
use crate::primitives::numeric::rules::equal;
use crate::primitives::search::first_occurrences;

fn is_match(settings: &Settings, left: &Value, right: &Value) -> bool {
    match (left.is_simple_scalar(), right.is_simple_scalar()) {
        (true, true) => equal(left, right, settings.tolerance.unwrap()),
        (false, false) if left.shape() != right.shape() => false,
        (false, false) if left.is_empty() => is_match(settings, &left.first(), &right.first()),
        (false, false) => left.items().zip(right.items()).all(|(x, y)| is_match(settings, &x, &y)),
        _ => false,
    }
}

fn positions(settings: &Settings, table: &Value, sought: &Value) -> Vec<usize> {
    let table = cells(table);
    let position = |cell: Vec<Value>| {
        table.iter().position(|other| other.iter().zip(&cell).all(|(x, y)| is_match(settings, x, y)))
    };
    cells(sought).into_iter().map(|cell| position(cell).unwrap_or(table.len())).collect()
}

fn flags(flags: impl Iterator<Item = bool>) -> Value {
    Value::integers(flags.map(i64::from))
}

/// Two lists of cells of this shape, now and then of unrelated items.
fn arguments(rng: &mut Rng, cell: &[usize]) -> (Value, Value) {
    let (pool, count) = (Pool::new(rng), length(rng, 1100));
    let left = pool.array(rng, &[&[count], cell].concat());
    let (pool, count) =
        (if rng.u8(..6) == 0 { Pool::new(rng) } else { pool }, length(rng, 20_000 / count.max(1)));
    (left, pool.array(rng, &[&[count], cell].concat()))
}

#[test]
fn index_of_finds_the_first_match() {
    for_cases(900, |rng, settings| {
        let cell = pick(rng, &[&[][..], &[], &[], &[1], &[2], &[0], &[2, 2]]);
        let (table, sought) = arguments(rng, cell);
        let expected = indices(settings, positions(settings, &table, &sought));
        assert_eq!(call(settings, '⍳', None, Some(&table), &sought), Ok(expected), "{table:?} {sought:?}");
    });
}

#[test]
fn the_set_functions_follow_from_membership() {
    for_cases(400, |rng, settings| {
        let (left, right) = arguments(rng, &[]);
        let are_in = |array: &Value, other: &Value| -> Vec<bool> {
            positions(settings, other, array).into_iter().map(|position| position < other.len()).collect()
        };
        let those = |array: &Value, other: &Value, wanted: bool| -> Vec<Value> {
            array
                .items()
                .zip(are_in(array, other))
                .filter(|pair| pair.1 == wanted)
                .map(|pair| pair.0)
                .collect()
        };
        let answer = |glyph| call(settings, glyph, None, Some(&left), &right).unwrap();
        let assert_items = |glyph, items: Vec<Value>| assert!(answer(glyph).items().eq(items), "{glyph}");
        assert_eq!(answer('∊'), flags(are_in(&left, &right).into_iter()));
        assert_items('∩', those(&left, &right, true));
        assert_items('~', those(&left, &right, false));
        assert_items('∪', left.items().chain(those(&right, &left, false)).collect());
    });
}

#[test]
fn an_array_sought_in_itself_gives_its_unique_cells() {
    for_cases(400, |rng, settings| {
        let shape = [length(rng, 300), 2];
        let rank = rng.usize(1..=2);
        let array = Pool::new(rng).array(rng, &shape[..rank]);
        let mut firsts = positions(settings, &array, &array);
        let is_first = firsts.iter().enumerate().map(|(index, &first)| index == first);
        assert_eq!(call(settings, '≠', None, None, &array), Ok(flags(is_first.clone())), "{array:?}");
        let kept = cells(&array).into_iter().zip(is_first).filter(|pair| pair.1).map(|pair| pair.0);
        assert!(kept.eq(cells(&call(settings, '∪', None, None, &array).unwrap())));
        (0..firsts.len()).for_each(|index| firsts[index] = firsts[firsts[index]]);
        assert_eq!(first_occurrences(settings, &array), Ok(firsts));
    });
}

#[test]
fn match_notices_one_changed_item() {
    for_cases(500, |rng, settings| {
        let (pool, count) = (Pool::new(rng), length(rng, 1100));
        let left = pool.array(rng, &[count]);
        let (changed, other) = (rng.usize(..=count), pool.array(rng, &[1]).first());
        let right =
            tabulate(&[count], |index| Ok(if index == changed { other.clone() } else { left.item(index) }));
        for right in testing::storages(&right.unwrap()) {
            let expected = is_match(settings, &left, &right).into();
            assert_eq!(call(settings, '≡', None, Some(&left), &right), Ok(expected));
        }
    });
}

#[test]
fn find_marks_each_place_where_the_pattern_fits_and_matches() {
    for_cases(800, |rng, settings| {
        let mut pool = Pool::new(rng);
        pool.0.truncate(2);
        // One item is rare, so that long patterns occur.
        pool.0.extend(vec![pool.0[0].clone(); pick(rng, &[0, 30])]);
        let (shape, extent) = match rng.u8(..3) {
            0 => (vec![length(rng, 1100)], vec![pick(rng, &[1, 2, 5, 32, 33, 40])]),
            1 => (vec![rng.usize(1..5), length(rng, 80)], vec![rng.usize(1..3), pick(rng, &[1, 3, 34])]),
            _ => (testing::shape(rng, 3, 5), testing::shape(rng, 3, 2)),
        };
        let (array, pattern) = (pool.array(rng, &shape), pool.array(rng, &extent));
        let padded = [vec![1; shape.len().saturating_sub(extent.len())], extent].concat();
        let expected = tabulate(&shape, |position| {
            let corner = indices_of(&shape, position);
            let fits =
                padded.len() == shape.len() && (0..shape.len()).all(|k| corner[k] + padded[k] <= shape[k]);
            let is_there = |(index, item): (usize, Value)| {
                let place: Vec<usize> =
                    indices_of(&padded, index).iter().zip(&corner).map(|(x, y)| x + y).collect();
                is_match(settings, &item, &at(&array, &place))
            };
            Ok((fits && pattern.items().enumerate().all(is_there)).into())
        });
        assert_eq!(call(settings, '⍷', None, Some(&pattern), &array), expected, "{pattern:?} {array:?}");
    });
}

#[test]
fn where_repeats_each_index() {
    for_cases(200, |rng, settings| {
        let (count, most) = (length(rng, 1100), rng.i64(1..4));
        let counts = stored(Kind::Bits, &[count], || Value::Int(rng.i64(0..=most)));
        let repeated = |index| vec![index; counts.item(index).as_integer().unwrap() as usize];
        assert_eq!(
            call(settings, '⍸', None, None, &counts),
            Ok(indices(settings, (0..count).flat_map(repeated)))
        );
    });
    let negative = Value::integers([1, -1]);
    assert_eq!(call(&Settings::default(), '⍸', None, None, &negative), Err(ErrorKind::Domain));
}
