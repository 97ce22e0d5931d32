//! The atomic vectors: each system's characters in the order of their codes.

use std::sync::LazyLock;

use foldhash::HashMap;

/// Marks a code to which a table gives no character.
const SPARE: char = '�';

/// Codes 80 to FF of APL2 on a PC. Below them is ASCII.
const PC_UPPER_HALF: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅ",
    "⎕⍞⌹ôöòûù⊤ÖÜø£⊥⍶⌶",
    "áíóúñÑªº¿⌈¬½∪¡⍕⍎",
    "░▒▓│┤⍟∆∇→╣║╗╝←⌊┐",
    "└┴┬├─┼↑↓╚╔╩╦╠═╬≡",
    "⍸⍷∵⌷⍂⌻⊢⊣⋄┘┌█▄¦Ì▀",
    "⍺⍹⊂⊃⍝⍲⍴⍱⌽⊖○∨⍳⍉∊∩",
    "⌿⍀≥≤≠×÷⍙∘⍵⍫⍋⍒¯¨\u{a0}",
);

const APLX: &str = concat!(
    "\x00\x01\x02\x03\x04\x05\x06⍐\x08⍗\x0a⍇⍈\x0d⍱⍲",
    "⍒⍋⌽⍉⊖⍟⌶⍫⍎⍕⍀⌿⍝⍞!⌹",
    " ¨)<≤=>]∨^≠÷,+./",
    "0123456789([;×:\\",
    "¯⍺⊥∩⌊∊_∇{⍳∘'⎕|⊤○",
    "*?⍴⌈~↓∪⍵⊃↑⊂←⊢→≥-",
    "⋄ABCDEFGHIJKLMNO",
    "PQRSTUVWXYZ∆⊣⍪$}",
    "�������\x07�\x09�\x0b\x0c�\x0e\x0f",
    "┌┐└┘─│┼├┤┴┬\x1b\x1cÍ\x1e\x1f",
    "\"#%&@£`≡≢⍷⍸⌻⍂⍤⍥⌷",
    "ÄÅÇÉÑÖÜáàâäãåçéè",
    "êëíìîïñóòôöõúùûü",
    "ÀÃÕŒœÆæ⍬Øø¿¡ßÿ��",
    "�abcdefghijklmno",
    "pqrstuvwxyz⍙È€�\x7f",
);

/// From code 32. The digits in quads have no place in Unicode, so their codes are spare.
const CP6: &str = concat!(
    " !¨≠$⍴∩'()*+,-./0123456789:;<=>?",
    "⍺ABCDEFGHIJKLMNOPQRSTUVWXYZ[\\]↑_",
    "⊂abcdefghijklmnopqrstuvwxyz{|}~\x7f",
    "��������������������������������",
    "�∘⌿∪⍀⍒⍫⍎⍕⍞⍟⊖⌹⍑⌶⍙⍉⍋⍲⍱⌽�����������",
    "⌊∊�∆⍳×÷⌈↓�⍵⊃∧∇¯≤≥∨⋄⊣⊢⎕○→←⊥⊤⍝≡≢⍸⍷",
);

/// The IBM systems of 1975, with small letters for their underscored ones.
const CLASSIC: &str = concat!(
    "��������������[]();/\\←→��¨+-×÷*⌈",
    "⌊|∧∨<≤=≥>≠⍺∊⍳⍴⍵,!⌽⊥⊤○?~↑↓⊂⊃∩∪_⍉⌶",
    "∘⎕⍞⍟⍲⍱⍝⍋⍒⊖⌿⍀⌹⍕⍎�������ABCDEFGHIJ",
    "KLMNOPQRSTUVWXYZ∆abcdefghijklmno",
    "pqrstuvwxyz⍙0123456789.¯ ':∇\r�\x08\n",
);

#[derive(Debug)]
pub struct Alphabet {
    characters: Vec<char>,
    positions: HashMap<char, usize>,
}

impl Alphabet {
    /// Spare codes take the lowest characters that the table lacks, so that all are distinct.
    fn new(length: usize, table: impl Iterator<Item = char>) -> Alphabet {
        let table: Vec<char> = table.chain(std::iter::repeat(SPARE)).take(length).collect();
        let mut unused = ('\0'..).filter(|character| !table.contains(character));
        let filled = |&character| if character == SPARE { unused.next() } else { Some(character) };
        let characters: Vec<char> = table.iter().filter_map(filled).collect();
        Alphabet { positions: characters.iter().copied().zip(0..).collect(), characters }
    }

    pub fn characters(&self) -> &[char] {
        &self.characters
    }

    pub fn exact_position(&self, character: char) -> Option<usize> {
        self.positions.get(&character).copied()
    }

    /// A character's code. And is a caret where there is only that.
    pub fn position(&self, character: char) -> Option<usize> {
        self.exact_position(character).or_else(|| self.exact_position('^').filter(|_| character == '∧'))
    }

    /// Orders every character: those that are absent come last, by code point.
    pub fn rank(&self, character: char) -> i32 {
        self.position(character).unwrap_or(self.characters.len() + character as usize) as i32
    }
}

macro_rules! alphabets {
    ($($name:ident $length:literal $table:expr;)*) => {$(
        pub fn $name() -> &'static Alphabet {
            static ALPHABET: LazyLock<Alphabet> = LazyLock::new(|| Alphabet::new($length, $table));
            &ALPHABET
        }
    )*};
}

alphabets! {
    pc 256 ('\0'..='\x7f').chain(PC_UPPER_HALF.chars());
    aplx 256 APLX.chars();
    cp6 512 ('\0'..' ').chain(CP6.chars());
    classic 256 CLASSIC.chars();
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_has_distinct_characters_and_all_of_ascii() {
        for dialect in crate::dialect::ALL {
            let alphabet = (dialect.system.alphabet)();
            assert_eq!(alphabet.positions.len(), alphabet.characters.len(), "{}", dialect.name);
            assert!((' '..='~').all(|character| alphabet.position(character).is_some()), "{}", dialect.name);
        }
    }
}
