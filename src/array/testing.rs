//! Seeded random arrays for property tests.

pub use fastrand::Rng;

use super::{Complex, Data, Kind, Value};

/// Every element type, narrowest first.
pub const KINDS: [Kind; 10] = [
    Kind::Bits,
    Kind::I8,
    Kind::I16,
    Kind::I32,
    Kind::I64,
    Kind::Float,
    Kind::Complex,
    Kind::Char8,
    Kind::Char32,
    Kind::Nested,
];

/// Runs a property once for each seed below `count`, and names the seed that fails.
pub fn for_seeds(count: u64, mut property: impl FnMut(&mut Rng)) {
    struct NameOnPanic(u64);
    impl Drop for NameOnPanic {
        fn drop(&mut self) {
            if std::thread::panicking() {
                eprintln!("the failing seed is {}", self.0);
            }
        }
    }
    for seed in 0..count {
        let _guard = NameOnPanic(seed);
        property(&mut Rng::with_seed(seed));
    }
}

pub fn kind(rng: &mut Rng) -> Kind {
    KINDS[rng.usize(..KINDS.len())]
}

/// A shape of up to `max_rank` axes, each up to `max_length` long and now and then empty.
pub fn shape(rng: &mut Rng, max_rank: usize, max_length: usize) -> Vec<usize> {
    let rank = rng.usize(..=max_rank);
    (0..rank).map(|_| if rng.u8(..10) == 0 { 0 } else { rng.usize(1..=max_length) }).collect()
}

/// One item that `kind` holds. Half are small, so that repeats occur; some are at the type's limits.
pub fn item(rng: &mut Rng, kind: Kind) -> Value {
    let mut integer = |limit: i64| match rng.u8(..16) {
        0 => Value::Int(limit),
        1 => Value::Int(-limit - 1),
        2..8 => Value::Int(rng.i64(-limit..=limit)),
        _ => Value::Int(rng.i64(-2..=5)),
    };
    match kind {
        Kind::I8 => integer(i8::MAX.into()),
        Kind::I16 => integer(i16::MAX.into()),
        Kind::I32 => integer(i32::MAX.into()),
        Kind::I64 => integer(i64::MAX),
        Kind::Bits => Value::from(rng.bool()),
        Kind::Float if rng.bool() => Value::Float(f64::from(rng.i8(-8..=20)) / 4.0),
        Kind::Float => Value::Float((rng.f64() - 0.5) * 10f64.powi(rng.i32(-8..12))),
        Kind::Complex => Value::from(Complex::new(f64::from(rng.i8(-6..6)) / 2.0, rng.i8(-2..3).into())),
        Kind::Char8 => Value::Char([' ', 'A', 'B', 'C', 'a', '1', 'é'][rng.usize(..7)]),
        Kind::Char32 => Value::Char([' ', 'A', 'B', '⍳', '⍴', '∆'][rng.usize(..6)]),
        Kind::Nested => {
            // Each level is less likely than the last, so the recursion ends.
            let (inner, shape) = (if rng.u8(..12) == 0 { kind } else { self::kind(rng) }, shape(rng, 2, 3));
            array(rng, inner, &shape)
        }
    }
}

/// An array stored as `kind`, unless it is a simple scalar or its random items need no nesting.
pub fn array(rng: &mut Rng, kind: Kind, shape: &[usize]) -> Value {
    let count: usize = shape.iter().product();
    if count == 0 && kind == Kind::Nested {
        return Value::empty(shape, &item(rng, kind)).unwrap();
    }
    let mut data = Data::with_capacity(kind, count).unwrap();
    (0..count).for_each(|_| data.push(item(rng, kind)).unwrap());
    Value::new(shape, data).unwrap()
}

/// An array of any type with up to three short axes.
pub fn any_array(rng: &mut Rng) -> Value {
    let (kind, shape) = (kind(rng), shape(rng, 3, 4));
    array(rng, kind, &shape)
}

/// The value itself, then the same value in every wider type that holds it exactly.
pub fn storages(value: &Value) -> Vec<Value> {
    let survives_float =
        value.items().all(|item| !matches!(item, Value::Int(n) if n.unsigned_abs() > 1 << 53));
    let is_wider = |kind: &Kind| {
        *kind > value.kind()
            && *kind != Kind::Nested
            && kind.is_numeric() == value.kind().is_numeric()
            && (kind.is_integer() || survives_float)
    };
    let restore = |kind: Kind| {
        let mut data = Data::with_capacity(kind, value.len()).unwrap();
        value.items().for_each(|item| data.push(item).unwrap());
        Value::flat(value.shape(), data)
    };
    std::iter::once(value.clone()).chain(KINDS.into_iter().filter(is_wider).map(restore)).collect()
}
