use std::cmp::Ordering;

use super::*;
use crate::primitives::search::ordering::compare;
use crate::primitives::search::sorted;

fn in_order(left: &[Value], right: &[Value]) -> Ordering {
    left.iter()
        .zip(right)
        .map(|(x, y)| compare(x, y).unwrap())
        .find(|order| order.is_ne())
        .unwrap_or(Ordering::Equal)
}

fn stable_order<T>(cells: &[T], glyph: char, compare: impl Fn(&T, &T) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..cells.len()).collect();
    order.sort_by(
        |&x, &y| if glyph == '⍋' { compare(&cells[x], &cells[y]) } else { compare(&cells[y], &cells[x]) },
    );
    order
}

/// Settings in which characters go by their code points.
fn by_code_point(settings: &Settings) -> Settings {
    Settings { origin: settings.origin, ..Settings::default() }
}

fn check_sorts(settings: &Settings, glyph: char, array: &Value) {
    let order = stable_order(&cells(array), glyph, |x, y| in_order(x, y));
    assert_eq!(call(settings, glyph, None, None, array), Ok(indices(settings, order.clone())), "{array:?}");
    let is_sortable = array.rank() == 1 && !array.is_empty() && array.kind() <= Kind::Float;
    let expected =
        is_sortable.then(|| tabulate(array.shape(), |index| Ok(array.item(order[index]))).unwrap());
    assert_eq!(sorted(settings, array, glyph == '⍒'), Ok(expected));
}

#[test]
fn grade_is_a_stable_sort() {
    for_cases(600, |rng, settings| {
        let (shape, rank) = ([length(rng, 300), pick(rng, &[0, 1, 3, 20])], pick(rng, &[1, 1, 2]));
        let array = Pool::new(rng).array(rng, &shape[..rank]);
        check_sorts(&by_code_point(settings), pick(rng, &['⍋', '⍒']), &array);
    });
}

#[test]
fn runs_too_long_for_the_cache_are_sorted_too() {
    for (seed, kind) in (0..).zip([Kind::I16, Kind::I32, Kind::I64, Kind::Float]) {
        let array = testing::array(&mut Rng::with_seed(seed), kind, &[20_000]);
        check_sorts(&Settings::default(), ['⍋', '⍒'][seed as usize % 2], &array);
    }
}

#[test]
fn the_order_of_arrays_is_total() {
    testing::for_seeds(20_000, |rng| {
        let arrays = [(); 3].map(|()| {
            let shape = testing::shape(rng, 2, 2);
            if rng.u8(..4) == 0 { testing::any_array(rng) } else { testing::array(rng, Kind::Bits, &shape) }
        });
        let order = |x: usize, y: usize| compare(&arrays[x], &arrays[y]).unwrap();
        assert_eq!(order(0, 1), order(1, 0).reverse());
        assert_eq!(order(0, 1).is_eq(), arrays[0] == arrays[1], "{arrays:?}");
        assert!(order(0, 1) != order(1, 2) || order(0, 2) == order(0, 1), "{arrays:?}");
    });
}

#[test]
fn a_collating_sequence_counts_its_last_axis_first() {
    for_cases(400, |rng, settings| {
        let (glyph, kind) = (pick(rng, &['⍋', '⍒']), pick(rng, &[Kind::Char8, Kind::Char32]));
        let shape: Vec<usize> = (0..rng.usize(1..=3)).map(|_| rng.usize(1..4)).collect();
        let (alphabet, rows) = (testing::array(rng, kind, &shape), [length(rng, 80), rng.usize(..4)]);
        let array = testing::array(rng, kind, &rows);
        let place = |character: &Value, axis: usize| {
            let places = (0..alphabet.len()).filter(|&position| alphabet.item(position) == *character);
            places.map(|position| indices_of(&shape, position)[axis]).min().unwrap_or(usize::MAX)
        };
        let key = |row: &Vec<Value>| -> Vec<usize> {
            (0..shape.len())
                .rev()
                .flat_map(|axis| row.iter().map(move |character| place(character, axis)))
                .collect()
        };
        let order = stable_order(&cells(&array).iter().map(key).collect::<Vec<_>>(), glyph, Ord::cmp);
        assert_eq!(call(settings, glyph, None, Some(&alphabet), &array), Ok(indices(settings, order)));
    });
}

#[test]
fn interval_index_counts_the_bounds_reached() {
    for_cases(400, |rng, settings| {
        let (pool, rank) = (Pool::new(rng), pick(rng, &[1, 1, 2]));
        let shapes = [[length(rng, 40), 2], [length(rng, 80), 2]];
        let [unsorted, sought] = shapes.map(|shape| pool.array(rng, &shape[..rank]));
        let mut bounds = cells(&unsorted);
        if !bounds.is_sorted_by(|x, y| in_order(x, y).is_le()) {
            assert_eq!(call(settings, '⍸', None, Some(&unsorted), &sought), Err(ErrorKind::Domain));
        }
        bounds.sort_by(|x, y| in_order(x, y));
        let reached =
            |cell: &Vec<Value>| bounds.iter().filter(|bound| in_order(bound, cell).is_le()).count() as i64;
        let expected =
            Value::integers(cells(&sought).iter().map(|cell| reached(cell) + settings.origin.unwrap() - 1));
        let bounds = Value::new(unsorted.shape(), bounds.concat()).unwrap();
        assert_eq!(call(settings, '⍸', None, Some(&bounds), &sought), Ok(expected));
    });
}
