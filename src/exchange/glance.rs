//! Settling simple decimals and plain words, which are most of any file, eight bytes at a time.

use super::number::MOST_DIGITS;

#[derive(Clone, Copy)]
pub enum Glance {
    /// It needs a full reading.
    Unsure,
    Text,
    Whole(i64),
    /// A number only where this is the decimal mark.
    Fraction(u8, f64),
    /// The same, or else this whole number with its thousands grouped.
    Either(u8, f64, i64),
}

/// So many fit in 64 bits.
const MOST_SIGNIFICANT: usize = 19;

const TENS: [u64; MOST_SIGNIFICANT + 1] = {
    let (mut tens, mut at) = ([1; _], 1);
    while at < tens.len() {
        tens[at] = tens[at - 1] * 10;
        at += 1;
    }
    tens
};

/// For each power of ten, its reciprocal rounded down to 64 bits, and the power of two that scales that.
const TENTHS: [(u64, u32); MOST_SIGNIFICANT + 1] = {
    let (mut tenths, mut at) = ([(0, 0); _], 1);
    while at < tenths.len() {
        let scale = 64 + TENS[at].ilog2();
        tenths[at] = (((1 << scale) / TENS[at] as u128) as u64, scale);
        at += 1;
    }
    tenths
};

/// The bytes from a position, with zeros for any past the end.
#[inline(always)]
pub fn padded<const COUNT: usize>(bytes: &[u8], at: usize) -> [u8; COUNT] {
    #[cold]
    fn near_end<const COUNT: usize>(bytes: &[u8], at: usize) -> [u8; COUNT] {
        std::array::from_fn(|offset| bytes.get(at + offset).copied().unwrap_or(0))
    }
    bytes.get(at..at + COUNT).and_then(<[u8]>::as_array).copied().unwrap_or_else(|| near_end(bytes, at))
}

/// Enough for a sign, a number and a word after it.
type Window = [u8; 48];

/// Eight bytes, with each digit as its value.
#[inline(always)]
fn word(window: &Window, at: usize) -> u64 {
    u64::from_le_bytes(padded(window, at % 32)) ^ u64::from_le_bytes([b'0'; 8])
}

/// The top bit of each byte that is above 9. A carry spoils only later bytes.
#[inline(always)]
fn strays(word: u64) -> u64 {
    (word.wrapping_add(u64::from_le_bytes([0x76; 8])) | word) & u64::from_le_bytes([0x80; 8])
}

/// The number that up to eight digits spell, and any strays among them.
#[inline(always)]
fn few_digits(window: &Window, at: usize, count: usize) -> (u64, u64) {
    let word = word(window, at).unbounded_shl(64 - 8 * count as u32);
    // Neighbours are joined into pairs, then fours, then all eight.
    let pairs = (word.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (fours.wrapping_mul(10_000 << 32 | 1) >> 32, strays(word))
}

/// The same for up to [`MOST_SIGNIFICANT`].
#[inline(always)]
fn digits(window: &Window, at: usize, count: usize) -> Option<u64> {
    if count <= 8 {
        let (number, strays) = few_digits(window, at, count);
        return (strays == 0).then_some(number);
    }
    let (high, middle) = (count.saturating_sub(16), count.min(16) - 8);
    let high_part = few_digits(window, at, high);
    let middle_part = few_digits(window, at + high, middle);
    let low_part = few_digits(window, at + high + middle, 8);
    (high_part.1 | middle_part.1 | low_part.1 == 0)
        .then(|| (high_part.0 * TENS[8] + middle_part.0) * TENS[8] + low_part.0)
}

/// The float nearest to `number ÷ 10*places`, unless that is too close to call.
#[inline(always)]
fn long_quotient(number: u64, places: usize) -> Option<f64> {
    let ((reciprocal, scale), shift) = (TENTHS[places], number.leading_zeros() % 64);
    // It has 62 or 63 bits and is short by less than 2, so only a last byte near its end could round wrongly.
    let quotient = ((u128::from(number << shift) * u128::from(reciprocal)) >> 65) as i64;
    let factor = f64::from_bits(u64::from(1023 + 65 - scale - shift) << 52);
    (1..0xFE).contains(&(quotient & 0xFF)).then_some(quotient as f64 * factor)
}

/// One with a point, and an exponent or too many digits.
#[cold]
fn any_decimal(text: &[u8]) -> Glance {
    let is_bare = |pair: &[u8]| pair[0] == b'.' && !pair[1].is_ascii_digit();
    let real = str::from_utf8(text)
        .ok()
        .filter(|_| !text.windows(2).any(is_bare))
        .and_then(|text| text.parse().ok());
    real.filter(|real: &f64| real.is_finite())
        .map_or(Glance::Unsure, |real| Glance::Fraction(b'.', real + 0.0))
}

/// What the first `length` bytes are. It is quicker if more follow.
#[inline(always)]
pub fn glance(bytes: &[u8], length: usize) -> Glance {
    let spare;
    let window: &Window = match bytes.first_chunk() {
        Some(window) => window,
        None => {
            spare = padded(bytes, 0);
            &spare
        }
    };
    // Signs follow no pattern, so they have no branch to mispredict.
    let start = usize::from(window[0] == b'-');
    let first = window[start];
    if length <= start || (b'A'..=b'z').contains(&first) {
        return Glance::Text;
    }
    let run = |at: usize| strays(word(window, at)).trailing_zeros() as usize / 8;
    // Floats as programs write them mostly have one digit here. Foreseeing that lets the rest start sooner.
    let (before, whole) = if length > 12 && window[start + 1] == b'.' && first.is_ascii_digit() {
        (1, u64::from(first - b'0'))
    } else {
        let before = if run(start) < 8 { run(start) } else { 8 + run(start + 8) };
        (before, digits(window, start, before).unwrap_or(0))
    };
    let middle = start + before;
    if before == 0 || (first == b'0') & (before > 1) || before > MOST_DIGITS || middle > length {
        return Glance::Unsure;
    }
    let signed = |whole: u64| whole as i64 * (1 - 2 * start as i64);
    let mark = window[middle];
    if middle == length {
        return Glance::Whole(signed(whole));
    } else if mark | 2 != b'.' || middle + 1 == length {
        // That bit is all that parts a comma from a point.
        return if b"-/:".contains(&mark) { Glance::Text } else { Glance::Unsure };
    }
    let places = length - middle - 1;
    let fits = places + if first == b'0' { 0 } else { before } <= MOST_SIGNIFICANT;
    let Some(fraction) = fits.then(|| digits(window, middle + 1, places)).flatten() else {
        return any_decimal(&bytes[..length]);
    };
    let number = whole * TENS[places] + fraction;
    let real = if before + places <= MOST_DIGITS {
        // Both are exact, so their quotient is rounded rightly.
        number as i64 as f64 / TENS[places] as i64 as f64
    } else {
        let Some(real) = long_quotient(number, places) else { return any_decimal(&bytes[..length]) };
        real
    };
    // Adding zero turns ¯0 into 0.
    let real = f64::from_bits(real.to_bits() | (start as u64) << 63) + 0.0;
    if places == 3 && before <= 3 && first != b'0' {
        Glance::Either(mark, real, signed(number))
    } else {
        Glance::Fraction(mark, real)
    }
}
