//! Run-time choice of vector instructions, so that one portable binary suits every processor.

/// Runs a leaf loop compiled for the widest vectors that this processor has.
///
/// Only code inlined into `kernel` gains, so mark the closure `#[inline(always)]`. It is compiled
/// once for each level, and must give the same answer at all of them.
#[inline(always)]
pub fn vectorised<R>(kernel: impl FnOnce() -> R) -> R {
    #[cfg(target_arch = "x86_64")]
    if x86::has_avx2() {
        // SAFETY: the processor has every feature that `with_avx2` enables.
        return unsafe { x86::with_avx2(kernel) };
    }
    kernel()
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::sync::LazyLock;

    static HAS_AVX2: LazyLock<bool> = LazyLock::new(|| {
        is_x86_feature_detected!("avx2")
            && is_x86_feature_detected!("fma")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("bmi2")
            && is_x86_feature_detected!("lzcnt")
            && is_x86_feature_detected!("popcnt")
    });

    #[inline]
    pub fn has_avx2() -> bool {
        #[cfg(test)]
        if super::BASELINE_ONLY.get() {
            return false;
        }
        *HAS_AVX2
    }

    #[target_feature(enable = "avx2,fma,bmi1,bmi2,lzcnt,popcnt")]
    pub fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
        kernel()
    }
}

#[cfg(test)]
thread_local! {
    static BASELINE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs a test with the baseline instructions, then with the best available.
#[cfg(test)]
pub fn at_each_level(mut test: impl FnMut()) {
    for baseline_only in [true, false] {
        BASELINE_ONLY.set(baseline_only);
        test();
    }
}
