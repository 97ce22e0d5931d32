use super::*;
use crate::primitives::structural::{cell, gather, index, mix, positions};
use crate::runtime::cpu::at_each_level;

const SEEDS: u64 = 300;

/// An array, one of its axes, and that axis as a value.
fn sample_with_axis(rng: &mut Rng) -> (Value, usize, Value) {
    let array = sample(rng);
    let axis = rng.usize(..array.rank());
    (array, axis, axis.into())
}

/// The type of the item at these indices, or the prototype if there is none.
fn fill_at(array: &Value, indices: &[usize]) -> Value {
    if array.is_empty() { array.first() } else { at(array, indices).type_of().unwrap() }
}

/// Runs a property for each seed, at each level of vector instructions.
fn for_cases(count: u64, property: impl Fn(&mut Rng)) {
    at_each_level(|| testing::for_seeds(count, &property));
}

#[test]
fn reshape_cycles_the_items() {
    for_cases(SEEDS, |rng| {
        let (array, length) = (sample(rng), rng.usize(..10_000) >> rng.usize(..12));
        let expected = tabulate(&array, &[length], |index| match array.len() {
            0 => array.first(),
            count => array.item(index[0] % count),
        });
        assert_same(&dyadic(&length.into(), '⍴', None, &array), &expected);
    });
}

#[test]
fn reverse_mirrors_an_axis() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let length = array.shape()[axis];
        let expected = tabulate(&array, array.shape(), |index| {
            at(&array, &with(&index, axis, length - 1 - index[axis]))
        });
        assert_same(&monadic('⌽', Some(&named), &array), &expected);
    });
}

#[test]
fn rotate_turns_each_vector() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let shape = if rng.bool() { vec![] } else { without(array.shape(), axis) };
        let amounts = numbers(&shape, (0..shape.iter().product::<usize>()).map(|_| rng.i64(-200..200)));
        let expected = tabulate(&array, array.shape(), |index| {
            let from = index[axis] as i64 + at(&amounts, &without(&index, axis)).as_integer().unwrap();
            at(&array, &with(&index, axis, from.rem_euclid(array.shape()[axis] as i64) as usize))
        });
        assert_same(&dyadic(&amounts, '⌽', Some(&named), &array), &expected);
    });
}

#[test]
fn transpose_moves_axes_and_takes_diagonals() {
    for_cases(2 * SEEDS, |rng| {
        let array = sample(rng);
        let rank = array.rank() - usize::from(array.rank() > 1 && rng.u8(..4) == 0);
        let mut places: Vec<usize> = (0..array.rank()).map(|axis| axis % rank).collect();
        rng.shuffle(&mut places);
        let length = |place| {
            places
                .iter()
                .zip(array.shape())
                .filter(|(own, _)| **own == place)
                .map(|(_, &length)| length)
                .min()
        };
        let shape: Vec<usize> = (0..rank).filter_map(length).collect();
        let expected = tabulate(&array, &shape, |index| {
            at(&array, &places.iter().map(|&place| index[place]).collect::<Vec<_>>())
        });
        assert_same(&dyadic(&list(&places), '⍉', None, &array), &expected);
    });
}

#[test]
fn take_pads_with_the_prototype() {
    for_cases(SEEDS, |rng| {
        let array = sample(rng);
        let counts: Vec<i64> = (array.shape().iter().map(|&length| length as i64))
            .map(|length| if rng.bool() { length } else { rng.i64(-length - 3..=length + 3) })
            .collect();
        let shape: Vec<usize> = counts.iter().map(|count| count.unsigned_abs() as usize).collect();
        let expected = tabulate(&array, &shape, |index| {
            let source = |axis: usize| {
                let length = array.shape()[axis] as i64;
                let from = index[axis] as i64 + if counts[axis] < 0 { length + counts[axis] } else { 0 };
                (0..length).contains(&from).then_some(from as usize)
            };
            let from: Option<Vec<usize>> = (0..array.rank()).map(source).collect();
            from.map_or_else(|| array.prototype().unwrap(), |from| at(&array, &from))
        });
        assert_same(&dyadic(&Value::integers(counts), '↑', None, &array), &expected);
    });
}

#[test]
fn take_along_an_axis_pads_each_vector_with_its_own_prototype() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let length = array.shape()[axis];
        let expected = tabulate(&array, &with(array.shape(), axis, length + 2), |index| {
            if index[axis] < length { at(&array, &index) } else { fill_at(&array, &with(&index, axis, 0)) }
        });
        assert_same(&dyadic(&(length + 2).into(), '↑', Some(&named), &array), &expected);
    });
}

#[test]
fn drop_keeps_the_rest() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let (length, count) = (array.shape()[axis], rng.i64(-70..70) >> rng.u8(..6));
        let shape = with(array.shape(), axis, length.saturating_sub(count.unsigned_abs() as usize));
        let expected = tabulate(&array, &shape, |index| {
            at(&array, &with(&index, axis, index[axis] + count.max(0) as usize))
        });
        assert_same(&dyadic(&Value::Int(count), '↓', Some(&named), &array), &expected);
    });
}

#[test]
fn catenate_puts_one_after_the_other() {
    for_cases(SEEDS, |rng| {
        let (left, axis, named) = sample_with_axis(rng);
        let (length, more, kind) = (left.shape()[axis], rng.usize(..4), testing::kind(rng));
        let is_scalar = more == 1 && rng.bool();
        let right =
            testing::array(rng, kind, &if is_scalar { vec![] } else { with(left.shape(), axis, more) });
        let like = if is_scalar { &left } else { &right };
        let expected = tabulate(like, &with(left.shape(), axis, length + more), |index| {
            match index[axis].checked_sub(length) {
                Some(past) => at(&right, &with(&index, axis, past)),
                None => at(&left, &index),
            }
        });
        assert_same(&dyadic(&left, ',', Some(&named), &right), &expected);
    });
}

#[test]
fn replicate_repeats_and_replaces() {
    for_cases(2 * SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let (is_mask, density) = (rng.bool(), rng.f64() * 1.2);
        let count = |_| if is_mask { (rng.f64() < density).into() } else { rng.i64(-2..3) };
        let counts: Vec<i64> = (0..array.shape()[axis]).map(count).collect();
        let cells: Vec<usize> =
            (0..counts.len()).flat_map(|cell| vec![cell; counts[cell].unsigned_abs() as usize]).collect();
        let expected = tabulate(&array, &with(array.shape(), axis, cells.len()), |index| {
            let from = with(&index, axis, cells[index[axis]]);
            if counts[from[axis]] < 0 { fill_at(&array, &from) } else { at(&array, &from) }
        });
        assert_same(&dyadic(&numbers(&[counts.len()], counts), '/', Some(&named), &array), &expected);
    });
}

#[test]
fn expand_inserts_fills() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let mut cells: Vec<Option<usize>> = (0..array.shape()[axis]).map(Some).collect();
        (0..rng.usize(..5)).for_each(|_| cells.insert(rng.usize(..=cells.len()), None));
        let mask = numbers(&[cells.len()], cells.iter().map(|cell| cell.is_some().into()));
        let expected =
            tabulate(&array, &with(array.shape(), axis, cells.len()), |index| match cells[index[axis]] {
                Some(cell) => at(&array, &with(&index, axis, cell)),
                None => fill_at(&array, &with(&index, axis, 0)),
            });
        assert_same(&dyadic(&mask, '\\', Some(&named), &array), &expected);
    });
}

#[test]
fn indexing_selects_a_cross_section() {
    for_cases(2 * SEEDS, |rng| {
        let array = sample(rng);
        let chosen: Vec<Option<Vec<usize>>> = (array.shape().iter())
            .map(|&length| {
                let count = rng.usize(..5) * if array.rank() == 1 { rng.usize(1..600) } else { 1 };
                (length > 0 && rng.u8(..3) > 0).then(|| (0..count).map(|_| rng.usize(..length)).collect())
            })
            .collect();
        let shape: Vec<usize> = chosen
            .iter()
            .zip(array.shape())
            .map(|(own, &length)| own.as_ref().map_or(length, Vec::len))
            .collect();
        let expected = tabulate(&array, &shape, |index| {
            let from = index.iter().zip(&chosen).map(|(&at, own)| own.as_ref().map_or(at, |own| own[at]));
            at(&array, &from.collect::<Vec<_>>())
        });
        let indices: Vec<Option<Value>> = chosen.iter().map(|own| own.as_deref().map(list)).collect();
        assert_same(&index(&settings(), &array, &indices).unwrap(), &expected);
        let positions = positions(&settings(), array.shape(), &indices).unwrap();
        assert_same(&gather(&array, &shape, &positions).unwrap(), &expected);
    });
}

#[test]
fn partition_cuts_where_the_keys_rise() {
    for_cases(SEEDS, |rng| {
        let (array, axis, named) = sample_with_axis(rng);
        let highest = rng.usize(1..4);
        let keys: Vec<usize> = (0..array.shape()[axis]).map(|_| rng.usize(..=highest)).collect();
        let mut parts: Vec<Vec<usize>> = Vec::new();
        for cell in (0..keys.len()).filter(|&cell| keys[cell] > 0) {
            if cell == 0 || keys[cell] > keys[cell - 1] {
                parts.push(Vec::new());
            }
            parts.last_mut().unwrap().push(cell);
        }
        let like = Value::empty(&[0], &array.first()).unwrap().enclose().unwrap();
        let expected = tabulate(&like, &with(array.shape(), axis, parts.len()), |index| {
            let part = &parts[index[axis]];
            tabulate(&array, &[part.len()], |inner| at(&array, &with(&index, axis, part[inner[0]])))
        });
        assert_same(&dyadic(&list(&keys), '⊂', Some(&named), &array), &expected);
    });
}

#[test]
fn mix_pads_each_item_with_its_own_prototype() {
    for_cases(SEEDS, |rng| {
        let items: Vec<Value> = (0..rng.usize(1..5)).map(|_| testing::any_array(rng)).collect();
        let mixed = mix(&[items.len()], &items).unwrap();
        let expected = tabulate(&items[0], mixed.shape(), |index| {
            let item = &items[index[0]];
            let (added, own) = index[1..].split_at(mixed.rank() - 1 - item.rank());
            let is_inside = added.iter().all(|&at| at == 0)
                && own.iter().zip(item.shape()).all(|(at, length)| at < length);
            if is_inside { at(item, own) } else { item.prototype().unwrap() }
        });
        assert_same(&mixed, &expected);
        assert!(items.iter().all(|item| item.len() * items.len() <= mixed.len()));
    });
}

#[test]
fn cells_mix_back_into_their_array() {
    for_cases(SEEDS, |rng| {
        let array = testing::any_array(rng);
        let rank = rng.usize(..=array.rank());
        let frame = &array.shape()[..array.rank() - rank];
        let cells: Vec<Value> =
            (0..frame.iter().product()).map(|index| cell(&array, rank, index).unwrap()).collect();
        if !cells.is_empty() {
            assert_same(&mix(frame, &cells).unwrap(), &array);
        }
    });
}

#[test]
fn enlist_lists_the_simple_scalars() {
    fn scalars(array: &Value) -> Vec<Value> {
        if array.is_simple_scalar() {
            vec![array.clone()]
        } else {
            array.items().flat_map(|item| scalars(&item)).collect()
        }
    }
    for_cases(SEEDS, |rng| {
        let shape = testing::shape(rng, 2, 4);
        let array = testing::array(rng, Kind::Nested, &shape);
        assert_eq!(monadic('∊', None, &array).items().collect::<Vec<_>>(), scalars(&array));
    });
}

#[test]
fn interval_counts_in_the_narrowest_type() {
    for (count, kind) in [(2, Kind::Bits), (128, Kind::I8), (129, Kind::I16), (300_000, Kind::I32)] {
        let interval = monadic('⍳', None, &Value::Int(count));
        assert_eq!(interval.kind(), kind);
        assert_eq!(interval, Value::integers(0..count));
    }
}
