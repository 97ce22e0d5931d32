//! Reductions, scans and inner products.

use super::*;
use crate::primitives::numeric::{inner, reduce, reduce_windows, scan};

fn from_the_right(
    settings: &Settings,
    function: Scalar,
    items: impl DoubleEndedIterator<Item = Value>,
) -> Answer {
    let mut items = items.rev();
    let last = items.next().unwrap();
    items.try_fold(last, |total, item| rule(settings, function, &item, &total))
}

/// Each item is the reduction of the rows along an axis that `rows` gives for its own row.
fn reductions(
    settings: &Settings,
    function: Scalar,
    array: &Value,
    (axis, count): (usize, usize),
    rows: impl Fn(usize) -> Vec<usize>,
) -> Answer {
    let mut shape = array.shape().to_vec();
    shape[axis] = count;
    let step: usize = shape[axis + 1..].iter().product();
    tabulate(&shape, |position| {
        let start = position / step / count * step * array.shape()[axis] + position % step;
        let items = rows(position / step % count).into_iter().map(|row| array.item(start + row * step));
        from_the_right(settings, function, items)
    })
}

fn sample(rng: &mut Rng, most: usize) -> (Scalar, Value, usize) {
    let rank = rng.usize(1..=3);
    let shape = shape(rng, rank, most);
    (any_function(rng), flat(rng, &shape), rng.usize(..rank))
}

/// How far apart the same floats may add up to in different groupings.
fn regrouping(function: Scalar, size: f64) -> f64 {
    if matches!(function, Scalar::Add | Scalar::Subtract) { 1e-12 * size } else { 0.0 }
}

/// Divisors and multiples of inexact numbers depend on the grouping by more than rounding.
fn is_unstable(function: Scalar, array: &Value) -> bool {
    let is_exact =
        array.items().all(|item| item.as_integer().is_some_and(|number| number.unsigned_abs() < 4));
    matches!(function, Scalar::And | Scalar::Or) && !is_exact
}

/// A direct loop may decline, but it must not decline whatever it is given.
fn for_direct_loops(count: u64, property: impl Fn(&mut Rng, &Settings) -> Option<()>) {
    let answered = std::cell::Cell::new(0);
    for_cases(count, |rng, settings| {
        answered.set(answered.get() + u64::from(property(rng, settings).is_some()))
    });
    assert!(answered.get() > count, "only {} were answered", answered.get());
}

#[test]
fn a_reduction_goes_from_the_right() {
    for_direct_loops(1500, |rng, settings| {
        let (function, array, axis) = sample(rng, 2500);
        let actual = reduce(settings, function, &array, axis).unwrap()?;
        let expected =
            reductions(settings, function, &array, (axis, 1), |_| (0..array.shape()[axis]).collect());
        let shape = [&array.shape()[..axis], &array.shape()[axis + 1..]].concat();
        let expected = expected.and_then(|expected| tabulate(&shape, |index| Ok(expected.item(index))));
        assert_close(&Ok(actual), &expected, regrouping(function, largest(&array)), (function, axis, &array));
        Some(())
    });
}

#[test]
fn a_scan_reduces_each_prefix() {
    for_direct_loops(1000, |rng, settings| {
        let (function, array, axis) = sample(rng, 140);
        let actual =
            scan(settings, function, &array, axis).unwrap().filter(|_| !is_unstable(function, &array))?;
        let expected =
            reductions(settings, function, &array, (axis, array.shape()[axis]), |row| (0..=row).collect());
        if expected.is_ok() || !matches!(function, Scalar::Multiply | Scalar::Divide) {
            assert_close(
                &Ok(actual),
                &expected,
                regrouping(function, largest(&array)),
                (function, axis, &array),
            );
        }
        Some(())
    });
}

#[test]
fn a_long_running_sum_or_maximum_goes_from_the_left() {
    for_direct_loops(300, |rng, settings| {
        let ((_, array, axis), function) = (sample(rng, 4000), pick(rng, &[Scalar::Add, Scalar::Maximum]));
        let actual = scan(settings, function, &array, axis).unwrap()?;
        let step: usize = array.shape()[axis + 1..].iter().product();
        let mut totals: Vec<Value> = array.items().collect();
        for index in (0..array.len()).filter(|index| !(index / step).is_multiple_of(array.shape()[axis])) {
            totals[index] = rule(settings, function, &totals[index - step], &totals[index]).unwrap();
        }
        assert_eq!(actual, Value::new(array.shape(), totals).unwrap());
        Some(())
    });
}

#[test]
fn each_window_is_reduced_as_if_alone() {
    for_direct_loops(800, |rng, settings| {
        let (function, array, axis) = sample(rng, 300);
        let (length, sign) = (array.shape()[axis], pick(rng, &[1, 1, -1]));
        let size = rng.usize(1..=length.min(40));
        let actual = reduce_windows(settings, function, sign * size as i64, &array, axis).unwrap()?;
        let window =
            |row| (0..size).map(|turn| row + if sign > 0 { turn } else { size - 1 - turn }).collect();
        let expected = reductions(settings, function, &array, (axis, length - size + 1), window);
        assert_close(
            &Ok(actual),
            &expected,
            regrouping(function, largest(&array)),
            (function, size, axis, &array),
        );
        Some(())
    });
}

#[test]
fn the_direct_loops_decline_what_is_out_of_range() {
    let (settings, vector) = (Settings::default(), Value::integers([1, 2, 3]));
    for size in [0, 4, -9, i64::MIN] {
        assert_eq!(reduce_windows(&settings, Scalar::Add, size, &vector, 0), Ok(None));
    }
    assert_eq!(reduce(&settings, Scalar::Add, &Value::Int(1), 0), Ok(None));
    assert_eq!(scan(&settings, Scalar::Add, &vector, 1), Ok(None));
}

#[test]
fn an_inner_product_reduces_each_row_paired_with_each_column() {
    use Scalar::*;
    for_direct_loops(1000, |rng, settings| {
        let usual =
            [(Add, Multiply), (Add, Multiply), (And, Equal), (Or, NotEqual), (Or, And), (NotEqual, And)];
        let (fold, pair) =
            if rng.bool() { pick(rng, &usual) } else { (any_function(rng), any_function(rng)) };
        let sizes =
            if rng.bool() { shape(rng, 3, 2500) } else { vec![rng.usize(1..14), rng.usize(1..14), 9] };
        let (left, right) = (flat(rng, &sizes[..2]), flat(rng, &sizes[1..]));
        let actual = inner(settings, fold, pair, &left, &right).unwrap()?;
        let mut size = 0.0;
        let expected = tabulate(&[sizes[0], sizes[2]], |position| {
            let (row, column) = (position / sizes[2], position % sizes[2]);
            let term = |index| rule(settings, pair, &at(&left, &[row, index]), &at(&right, &[index, column]));
            let terms = (0..sizes[1]).map(term).collect::<Result<Vec<_>, _>>()?;
            size = terms.iter().map(largest).fold(size, f64::max);
            from_the_right(settings, fold, terms.into_iter())
        });
        assert_close(&Ok(actual), &expected, regrouping(fold, size), (fold, pair, &left, &right));
        Some(())
    });
}
