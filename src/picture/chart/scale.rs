//! Axes with round numbers on them.

/// What an axis has to show.
#[derive(Clone, Copy, Default)]
pub struct Axis<'a> {
    pub range: [f64; 2],
    pub is_log: bool,
    /// It goes out to a tick at each end.
    pub is_rounded: bool,
    /// Its ticks are whole numbers.
    pub is_whole: bool,
    pub is_reversed: bool,
    /// Labels for the whole numbers from the first in the range.
    pub names: &'a [String],
}

#[derive(Debug)]
pub struct Scale {
    /// Logarithms, if the axis has them.
    ends: [f64; 2],
    is_log: bool,
    /// Each tick's share of the way along, and its label.
    pub ticks: Vec<(f32, String)>,
}

/// The least of 1, 2 and 5 times a power of ten that cuts a range into at most this many parts.
pub fn round_step([low, high]: [f64; 2], most: usize) -> f64 {
    // Halved, because the difference of two floats need not be one.
    let rough = ((high / 2.0 - low / 2.0) / most.max(2) as f64).max(1e-300);
    let power = rough.log10().floor() as i32;
    let steps = (power..=307).flat_map(|power| [1, 2, 5].map(|digit| format!("{digit}e{power}")));
    let fits = |step: &f64| (high / step - 1e-9).ceil() - (low / step + 1e-9).floor() <= most.max(2) as f64;
    steps.filter_map(|step| step.parse().ok()).find(fits).unwrap_or(1e308)
}

/// A multiple of `step` with the digits that tell it from its neighbours.
fn label(value: f64, step: f64, largest: f64) -> String {
    let exponent = |number: f64| (number.abs() * (1.0 + 1e-15)).min(f64::MAX).log10().floor() as i32;
    let (last, first) = (exponent(step), exponent(largest));
    if value == 0.0 {
        "0".into()
    } else if first >= -4 && (first < 7 || last < 4) {
        format!("{value:.*}", (-last).max(0) as usize)
    } else {
        format!("{value:.*E}", (exponent(value) - last).max(0) as usize).replace(".0E", "E")
    }
}

impl Axis<'_> {
    /// The range in the units of the axis, wide enough to have ticks.
    fn ends(&self) -> [f64; 2] {
        let [low, high] = if self.is_log { self.range.map(f64::log10) } else { self.range };
        let size = low.abs().max(high.abs());
        if high / 2.0 - low / 2.0 > (size * 1e-14).max(1e-290) {
            return [low, high];
        }
        let margin = if size < 1e-280 || self.is_log { 1.0 } else { size / 10.0 };
        [(low - margin).max(f64::MIN), (high + margin).min(f64::MAX)]
    }

    /// With at most about this many gaps between ticks.
    pub fn scale(&self, most: usize) -> Scale {
        let [mut low, mut high] = self.ends();
        let step = match self.names.len() {
            0 if self.is_whole || self.is_log => round_step([low, high], most).max(1.0),
            0 => round_step([low, high], most),
            count => count.div_ceil(most.max(1)) as f64,
        };
        if self.is_rounded {
            low = ((low / step + 1e-9).floor() * step).max(f64::MIN);
            high = ((high / step - 1e-9).ceil() * step).min(f64::MAX);
        }
        let ends = if self.is_reversed { [high, low] } else { [low, high] };
        let mut scale = Scale { ends, is_log: self.is_log, ticks: Vec::new() };
        let first = if self.names.is_empty() { (low / step - 1e-9).ceil() } else { low.ceil() / step };
        for turn in 0..=most.max(2) + 2 {
            let value = (first + turn as f64) * step;
            let text = match self.names.get(turn * step.min(1e9) as usize) {
                _ if !value.is_finite() || value / 2.0 > high / 2.0 + step * 1e-9 => break,
                Some(name) => name.clone(),
                None if self.is_log && value.abs() > 4.0 => format!("1E{value}"),
                None if self.is_log => label(10f64.powf(value), 10f64.powf(value), 1.0),
                None => label(value, step, low.abs().max(high.abs())),
            };
            scale.ticks.push((scale.share_of_position(value), text));
        }
        scale
    }
}

impl Scale {
    fn share_of_position(&self, position: f64) -> f32 {
        let [from, to] = self.ends.map(|end| end / 2.0);
        ((position / 2.0 - from) / (to - from)).clamp(0.0, 1.0) as f32
    }

    /// How far along a value is, from 0 to 1.
    pub fn share(&self, value: f64) -> f32 {
        self.share_of_position(if self.is_log { value.max(0.0).log10() } else { value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [f64; 2], is_log: bool) -> String {
        let scale = Axis { range, is_log, is_rounded: true, ..Axis::default() }.scale(5);
        scale.ticks.iter().map(|(_, label)| label.as_str()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(labels([3.0, 97.0], false), "0 20 40 60 80 100");
        assert_eq!(labels([-0.99, 0.99], false), "-1.0 -0.5 0 0.5 1.0");
        assert_eq!(labels([0.0, 2e9], false), "0 5E8 1E9 1.5E9 2E9");
        assert_eq!(labels([1e9, 1e9 + 2.0], false).split(' ').next_back(), Some("1000000002.0"));
        assert_eq!(labels([0.02, 900.0], true), "0.01 0.1 1 10 100 1000");
        assert_eq!(labels([0.0, 0.0], false), "-1.0 -0.5 0 0.5 1.0");
    }

    #[test]
    fn any_range_has_distinct_ticks_in_order() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..3000 {
            let mut number = || match random.u8(..4) {
                0 => random.choice([0.0, f64::MAX, f64::MIN, 5e-324, 1.0, 1.0 + f64::EPSILON]).unwrap(),
                _ => (random.f64() - 0.3) * 10f64.powi(random.i32(-307..308) / random.i32(1..60)),
            };
            let (one, other) = (number(), number());
            let range = [one.min(other), one.max(other)];
            let scale = Axis { range, is_rounded: true, ..Axis::default() }.scale(6);
            assert!(scale.ticks.len() >= 2, "{range:?} {scale:?}");
            assert!(scale.ticks.is_sorted_by(|a, b| a.0 < b.0 && a.1 != b.1), "{range:?} {scale:?}");
            assert!(scale.share(range[0]) <= scale.share(range[1]), "{range:?}");
        }
    }
}
