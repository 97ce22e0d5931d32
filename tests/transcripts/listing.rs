/// A test for each of these files of transcripts, which lie beside the caller.
macro_rules! transcripts {
    ($($name:ident),* $(,)?) => {$(
        #[test]
        fn $name() {
            check::check(include_str!(concat!(stringify!($name), ".txt")));
        }
    )*};
}
