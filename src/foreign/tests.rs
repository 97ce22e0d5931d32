use std::mem::offset_of;

use super::descriptor::{Descriptor, Type};
use super::{Buffer, Marshal};
use crate::array::testing::{self, for_seeds};
use crate::dialect::alphabet;

fn parameter(text: &str) -> (Type, usize) {
    let descriptor = Descriptor::parse(text).unwrap();
    (descriptor.parameters[0].1.clone(), descriptor.packing)
}

#[test]
fn structures_lie_as_the_compiler_lays_them() {
    #[repr(C)]
    struct Inner(u8, f64);
    #[repr(C)]
    struct Usual(i8, i16, [u8; 3], [Inner; 2], f32);
    #[repr(C, packed(2))]
    struct Packed(i16, i32, [u8; 64], u8);
    let usual = [
        offset_of!(Usual, 1),
        offset_of!(Usual, 2),
        offset_of!(Usual, 3),
        offset_of!(Usual, 4),
        size_of::<Usual>(),
    ];
    let packed = [offset_of!(Packed, 1), offset_of!(Packed, 2), offset_of!(Packed, 3), size_of::<Packed>()];
    for (text, expected) in
        [("l|f <{I1 I2 C[3] {U1 D}[2] F}", &usual[..]), ("l{a=2}|f <{I2 I4 P[63] U1}", &packed)]
    {
        let (kind, packing) = parameter(text);
        let Type::Structure(members) = &kind else { panic!("{kind:?}") };
        let starts = Type::placed(members, packing).skip(1).map(|(_, range)| range.start);
        assert_eq!(starts.chain([kind.size(packing)]).collect::<Vec<_>>(), expected);
    }
}

#[test]
fn any_descriptor_and_argument_are_refused_or_come_back_as_they_went() {
    let pieces =
        ["I1", "U2", "I8", "D", "C", "W", "PU", "CU", "{", "}", "[2]", "[*]", "[", "<", "=", "⍴", "[9]"];
    let mut accepted = 0;
    for_seeds(20_000, |rng| {
        let words: Vec<&str> = (0..rng.usize(1..5)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        let Ok(descriptor) = Descriptor::parse(&format!("l|f ={}", words.join(" "))) else { return };
        let (marshal, value) =
            (Marshal { alphabet: alphabet::aplx(), packing: usize::MAX }, testing::any_array(rng));
        let Ok(kind) = marshal.closed(&descriptor.parameters[0].1, &value) else { return };
        let [mut first, mut second] = [(); 2].map(|()| Buffer::new(kind.size(usize::MAX)).unwrap());
        if marshal.put(&kind, &value, first.bytes()).is_ok() {
            let back = marshal.take(&kind, first.bytes()).unwrap();
            marshal.put(&kind, &back, second.bytes()).unwrap();
            assert_eq!(marshal.take(&kind, second.bytes()).unwrap(), back);
            accepted += 1;
        }
    });
    assert!(accepted > 100, "{accepted}");
}
