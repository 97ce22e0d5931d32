//! Decode, encode and matrix division.

use super::*;
use crate::array::Complex;
use crate::primitives::numeric::inner;

fn numbers(rng: &mut Rng, shape: &[usize]) -> Value {
    std::iter::repeat_with(|| flat(rng, shape)).find(|array| array.kind().is_numeric()).unwrap()
}

#[test]
fn decode_follows_horners_rule() {
    for_cases(600, |rng, settings| {
        let (rows, places, columns) = (rng.usize(1..4), rng.usize(1..7), length(rng, 130));
        let [radices, digits] = [(); 2].map(|()| if rng.u8(..4) == 0 { 1 } else { places });
        let (left, right) = (numbers(rng, &[rows, radices]), numbers(rng, &[digits, columns]));
        let expected = tabulate(&[rows, columns], |position| {
            (0..radices.max(digits)).try_fold(Value::Int(0), |total, place| {
                let radix = at(&left, &[position / columns, place % radices]);
                let shifted =
                    if place == 0 { total } else { rule(settings, Scalar::Multiply, &total, &radix)? };
                rule(settings, Scalar::Add, &shifted, &at(&right, &[place % digits, position % columns]))
            })
        });
        let slack = if largest(&left).powi(places as i32) * largest(&right) < 1e15 { 0.0 } else { f64::MAX };
        assert_close(&call(settings, '⊥', None, Some(&left), &right), &expected, slack, (&left, &right));
    });
}

#[test]
fn encode_takes_residues_from_the_last_radix() {
    for_cases(600, |rng, settings| {
        let (places, systems, count) = (rng.usize(1..5), rng.usize(1..3), length(rng, 1100));
        let (kind, limit) = (pick(rng, &[Kind::I16, Kind::I64]), pick(rng, &[1, 100, 30_000, i64::MAX]));
        let choices = pick(rng, &[&[2][..], &[0, 1, 2, 16, 256], &[10, 60, 128, 129], &[-1, -2, -7, 0, 3]]);
        let left = stored(kind, &[places, systems], || Value::Int(pick(rng, choices)));
        let right = stored(Kind::Bits, &[count], || Value::Int(rng.i64(-limit..=limit)));
        let expected = tabulate(&[places, systems, count], |position| {
            let (place, system) = (position / count / systems, position / count % systems);
            let (mut rest, mut digit) = (i128::from(right.item(position % count).as_integer().unwrap()), 0);
            for radix in (place..places).rev().map(|place| at(&left, &[place, system]).as_integer().unwrap())
            {
                let radix = i128::from(radix);
                digit = if radix == 0 { rest } else { (rest % radix + radix) % radix };
                rest = (rest - digit).checked_div(radix).unwrap_or(0);
            }
            Ok(Value::Int(digit as i64))
        });
        assert_eq!(call(settings, '⊤', None, Some(&left), &right), expected, "{left:?}");
    });
}

#[test]
fn encoding_floats_agrees_with_encoding_any_numbers() {
    use crate::primitives::numeric::radix::{encode_floats, encode_numbers};
    for_cases(200, |rng, settings| {
        let (places, systems, count) = (rng.usize(1..5), rng.usize(1..3), length(rng, 1100));
        let (left, right) = (numbers(rng, &[places, systems]), testing::array(rng, Kind::Float, &[count]));
        let context = Context::dyadic(settings, Scalar::Residue).unwrap();
        let actual = encode_floats(context, &left, &right, systems).unwrap();
        assert_eq!(actual.is_some(), left.kind() != Kind::Complex);
        if let Some(actual) = actual {
            assert_eq!(
                Value::vector(actual),
                encode_numbers(context, &left, &right, systems).and_then(Value::vector)
            );
        }
    });
}

fn random_matrix(rng: &mut Rng, is_complex: bool, shape: &[usize]) -> Value {
    let mut part = || rng.f64() - 0.5;
    stored(Kind::Float, shape, || Complex::new(part(), if is_complex { part() } else { 0.0 }).into())
}

fn times(settings: &Settings, left: &Value, right: &Value) -> Value {
    inner(settings, Scalar::Add, Scalar::Multiply, left, right).unwrap().unwrap()
}

#[test]
fn matrix_division_undoes_the_matrix_product() {
    for_cases(40, |rng, settings| {
        let (unknowns, is_complex) = (length(rng, 67), rng.u8(..4) == 0);
        let (rows, sides) = (unknowns + pick(rng, &[0, 0, 1, 9]), rng.usize(1..4));
        let matrix = random_matrix(rng, is_complex, &[rows, unknowns]);
        let solution = random_matrix(rng, is_complex, &[unknowns, sides]);
        let known = times(settings, &matrix, &solution);
        let inverse = call(settings, '⌹', None, None, &matrix).unwrap();
        assert_close(&Ok(times(settings, &inverse, &known)), &Ok(solution.clone()), 1e-9, "inverse");
        assert_close(&call(settings, '⌹', None, Some(&known), &matrix), &Ok(solution), 1e-9, "divide");
    });
}

#[test]
fn a_least_squares_residual_is_orthogonal_to_the_columns() {
    for_cases(60, |rng, settings| {
        let (unknowns, is_complex) = (rng.usize(1..6), rng.bool());
        let rows = unknowns + rng.usize(1..30);
        let (matrix, known) =
            (random_matrix(rng, is_complex, &[rows, unknowns]), random_matrix(rng, true, &[rows]));
        let fitted = times(settings, &matrix, &call(settings, '⌹', None, Some(&known), &matrix).unwrap());
        let conjugate = call(settings, '+', None, None, &matrix).unwrap();
        let [fitted, known] = [fitted, known].map(|vector| Ok(times(settings, &vector, &conjugate)));
        assert_close(&fitted, &known, 1e-11, &matrix);
    });
}

#[test]
fn a_matrix_with_a_dependent_column_is_singular() {
    for_cases(2000, |rng, settings| {
        let unknowns = rng.usize(2..12);
        let rows = unknowns + rng.usize(..2);
        let mut small = |shape: &[usize]| stored(Kind::I8, shape, || Value::Int(rng.i64(-9..=9)));
        let matrix = times(settings, &small(&[rows, unknowns - 1]), &small(&[unknowns - 1, unknowns]));
        assert_eq!(call(settings, '⌹', None, None, &matrix), Err(ErrorKind::Singular), "{matrix:?}");
    });
}

#[test]
fn a_matrix_that_is_only_ill_conditioned_is_solved() {
    let settings = Settings::default();
    for shape in [[10, 10], [14, 10]] {
        let hilbert = tabulate(&shape, |at| Ok(Value::Float(1.0 / (at / 10 + at % 10 + 1) as f64))).unwrap();
        let ones = Value::integers([1; 10]);
        let known = times(&settings, &hilbert, &ones);
        assert_close(&call(&settings, '⌹', None, Some(&known), &hilbert), &Ok(ones), 0.01, shape);
    }
}
