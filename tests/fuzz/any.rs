//! One binary for every target, so that the library is linked once. `TARGET` names it.
#![no_main]

use std::sync::LazyLock;

use quadrant::fuzzing::TARGETS;

static CHOSEN: LazyLock<fn(&[u8])> = LazyLock::new(|| {
    let wanted = std::env::var("TARGET").unwrap_or_default();
    TARGETS.iter().find(|(name, _)| *name == wanted).expect("TARGET names a target").1
});

libfuzzer_sys::fuzz_target!(|input: &[u8]| CHOSEN(input));
