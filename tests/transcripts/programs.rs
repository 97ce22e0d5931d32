//! Whole programs of the kinds that APL is used for, half in the style of 1985 and half in today's.
//! Each `.out` file was worked out without APL.

use std::path::Path;

use crate::check::run;

macro_rules! programs {
    ($($name:ident),*) => {$(
        #[test]
        fn $name() {
            let folder = tempfile::tempdir().unwrap();
            let script = Path::new(env!("CARGO_MANIFEST_DIR")).join(concat!("tests/programs/", stringify!($name), ".apl"));
            let (output, status) = run(folder.path(), &[script.to_str().unwrap()], "");
            let expected = std::fs::read_to_string(script.with_extension("out")).unwrap();
            assert_eq!(output.lines().map(str::trim_end).collect::<Vec<_>>(), expected.lines().collect::<Vec<_>>());
            assert_eq!(status, 0);
        }
    )*};
}

programs!(payroll, justify, elimination, calculator, bank, sudoku, sales, life, routes, lisp);
