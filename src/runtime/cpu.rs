//! Run-time choice of vector instructions, so that one portable binary suits every processor.

use std::sync::LazyLock;

/// A set of instructions. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
pub enum Level {
    /// What every processor of the target has: SSE2, or NEON.
    Baseline,
    /// With FMA, BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// F, BW, DQ and VL. Such processors slow down to run them, which pays only in sorting.
    EarlyAvx512,
    /// With VBMI2.
    Avx512,
}

static BEST: LazyLock<Level> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    {
        macro_rules! has {
            ($($feature:tt)*) => { $(is_x86_feature_detected!($feature))&&* };
        }
        if has!("avx2" "fma" "bmi1" "bmi2" "lzcnt" "popcnt") {
            return match (has!("avx512f" "avx512bw" "avx512dq" "avx512vl"), has!("avx512vbmi2")) {
                (true, true) => Level::Avx512,
                (true, false) => Level::EarlyAvx512,
                _ => Level::Avx2,
            };
        }
    }
    Level::Baseline
});

/// The instructions that kernels may use.
#[inline]
pub fn level() -> Level {
    #[cfg(test)]
    if let Some(level) = TESTED.get() {
        return level;
    }
    *BEST
}

/// Runs a leaf loop compiled for the widest vectors that this processor has.
///
/// Only code inlined into `kernel` gains, so mark the closure `#[inline(always)]`. It is compiled
/// once for each level, and must give the same answer at all of them.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    match level() {
        // SAFETY: the level says that the processor has every feature that the function enables.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { with_avx512(kernel) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 | Level::EarlyAvx512 => unsafe { with_avx2(kernel) },
        _ => kernel(),
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512bw,avx512dq,avx512vl,avx512vbmi2,bmi1,bmi2,lzcnt,popcnt")]
fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(test)]
thread_local! {
    static TESTED: std::cell::Cell<Option<Level>> = const { std::cell::Cell::new(None) };
}

/// Runs a test at each level that this processor has.
#[cfg(test)]
pub fn at_each_level(mut test: impl FnMut()) {
    for level in [Level::Baseline, Level::Avx2, Level::EarlyAvx512, Level::Avx512]
        .into_iter()
        .filter(|level| *level <= *BEST)
    {
        TESTED.set(Some(level));
        test();
    }
}
