//! Library 1: the sources in `workspaces/`.

macro_rules! library {
    ($($name:literal),*) => {
        /// Each name with its source, in order.
        pub static LIBRARY: &[(&str, &str)] =
            &[$(($name, include_str!(concat!("../../workspaces/", $name, ".apl")))),*];
    };
}

library!("DISPLAY", "EXAMPLES", "LOAN", "PLOTS", "SALES", "STATS", "TUTORIAL", "UTILITY");

/// What they report as their time of saving, in milliseconds since 1970.
pub const SAVED_AT: i64 = 1_798_156_800_000;

pub fn named(name: &str) -> Option<&'static (&'static str, &'static str)> {
    LIBRARY.iter().find(|(known, _)| known.eq_ignore_ascii_case(name))
}
