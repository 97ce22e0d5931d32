//! Any text in printable ASCII, and back again.
//!
//! A character is spelled by its mnemonic: `$R`. Braces keep that apart from letters which would
//! make it another, `${R}EV`, and give any other character by its code, `${U+00E9}`.

use std::collections::BTreeMap;
use std::ops::Bound;

/// The most bytes in one character's spelling: `${U+10FFFF}`.
const LONGEST: usize = 11;

#[derive(Clone, Debug, Default)]
pub struct Spelling {
    meanings: BTreeMap<String, char>,
    /// Each character's shortest mnemonic.
    mnemonics: BTreeMap<char, String>,
}

impl Spelling {
    pub(super) fn new(meanings: impl Iterator<Item = (String, char)>) -> Spelling {
        let meanings: BTreeMap<String, char> = meanings.collect();
        let mut longest_first: Vec<_> =
            meanings.iter().map(|(name, &meaning)| (meaning, name.clone())).collect();
        longest_first.sort_by_key(|(_, name)| std::cmp::Reverse(name.len()));
        Spelling { meanings, mnemonics: longest_first.into_iter().collect() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.meanings.is_empty()
    }

    /// Whether typing this character may begin a mnemonic.
    pub(super) fn starts_with(&self, character: char) -> bool {
        character == '$' || self.meanings.contains_key(&*character.encode_utf8(&mut [0; 4]))
    }

    /// Text that [`Spelling::read`] turns back into this. Line breaks stay as they are.
    pub fn spell(&self, text: &str) -> String {
        self.pieces(text).concat()
    }

    /// One character's spelling, in a form that no later typing can change.
    pub fn spell_closed(&self, character: char) -> String {
        let spelled = self.piece(character, "");
        match spelled.strip_prefix('$') {
            Some(name) if !name.is_empty() && !self.read_settled(&spelled).1.is_empty() => {
                format!("${{{name}}}")
            }
            _ => spelled,
        }
    }

    /// The spelling of each character in turn. Their lengths say where a cursor or a colour goes.
    pub fn pieces(&self, text: &str) -> Vec<String> {
        // From the right, since a spelling depends on what follows it.
        let mut following = String::new();
        let spell = |character| {
            let piece = self.piece(character, &following);
            following.insert_str(0, &piece);
            following.truncate(LONGEST);
            piece
        };
        let mut pieces: Vec<String> = text.chars().rev().map(spell).collect();
        pieces.reverse();
        pieces
    }

    fn piece(&self, character: char, following: &str) -> String {
        let is_printable = matches!(character, ' '..='~' | '\n');
        if is_printable && !self.starts_with(character) {
            return character.into();
        }
        let mnemonic = self.mnemonics.get(&character);
        let braced = mnemonic.and_then(|name| name.strip_prefix('$')).map(|name| format!("${{{name}}}"));
        let mut candidates =
            is_printable.then(|| character.into()).into_iter().chain(mnemonic.cloned()).chain(braced);
        let reads_back =
            |piece: &String| self.first(&format!("{piece}{following}")) == Some((character, piece.len()));
        candidates.find(reads_back).unwrap_or_else(|| format!("${{U+{:04X}}}", u32::from(character)))
    }

    /// The interpreter's output, spelled. A line of carets moves to stay under its characters, and
    /// the borders of boxes are drawn with `+ - |`.
    pub fn spell_output(&self, text: &str) -> String {
        let mut lines: Vec<String> = Vec::new();
        let (mut above, mut spelled_above): (Vec<char>, Vec<String>) = Default::default();
        for line in text.split('\n') {
            let characters: Vec<char> = line.chars().collect();
            let mut pieces = self.pieces(line);
            let are_carets = line.contains(['^', '∧']) && line.chars().all(|c| matches!(c, ' ' | '^' | '∧'));
            for (at, piece) in pieces.iter_mut().enumerate() {
                if let Some(spelled) = spelled_above.get(at).filter(|_| are_carets && line.contains('^')) {
                    let mark = if characters[at] == ' ' { ' ' } else { '^' };
                    *piece = format!("{mark:<width$}", width = spelled.len());
                } else if let Some(border) = border(&characters, at, &above) {
                    *piece = border.into();
                }
            }
            let spelled = pieces.concat();
            lines.push(if are_carets { spelled.trim_end().to_owned() } else { spelled });
            (above, spelled_above) = (characters, pieces);
        }
        lines.join("\n")
    }

    /// Turns mnemonics into their characters, longest first. Anything else stays as it is.
    pub fn read(&self, spelled: &str) -> String {
        self.read_until(spelled, |_| false).0
    }

    /// Reads up to a mnemonic that more typing could still lengthen, and gives that back.
    pub(super) fn read_settled<'a>(&self, spelled: &'a str) -> (String, &'a str) {
        self.read_until(spelled, |rest| {
            let mut later = self.meanings.range::<str, _>((Bound::Excluded(rest), Bound::Unbounded));
            rest == "$"
                || rest.starts_with("${") && rest.len() < LONGEST && !rest.contains('}')
                || later.next().is_some_and(|(name, _)| name.starts_with(rest))
        })
    }

    fn read_until<'a>(&self, mut spelled: &'a str, stop: impl Fn(&str) -> bool) -> (String, &'a str) {
        let mut text = String::new();
        while let Some((character, length)) = self.first(spelled).filter(|_| !stop(spelled)) {
            text.push(character);
            spelled = &spelled[length..];
        }
        (text, spelled)
    }

    /// The first character that is spelled, and how many bytes spell it.
    fn first(&self, spelled: &str) -> Option<(char, usize)> {
        let character = spelled.chars().next()?;
        let longest = if character == '$' { LONGEST } else { 1 };
        let meaning = |length: usize| {
            let start = spelled.get(..length)?;
            Some((self.meanings.get(start).copied().or_else(|| self.braced(start))?, length))
        };
        Some((1..=longest).rev().find_map(meaning).unwrap_or((character, character.len_utf8())))
    }

    fn braced(&self, spelled: &str) -> Option<char> {
        let name = spelled.strip_prefix("${")?.strip_suffix('}')?;
        match name.strip_prefix("U+") {
            Some(code) => char::from_u32(u32::from_str_radix(code, 16).ok()?),
            None => self.meanings.get(&format!("${name}")).copied(),
        }
    }
}

/// The one-column stand-in for part of a box, with the marks that a box has by its corners.
fn border(line: &[char], at: usize, above: &[char]) -> Option<char> {
    let before = at.checked_sub(1).map(|before| line[before]);
    match (line[at], before, above.get(at)) {
        ('→', Some('┌'), _) => Some('>'),
        ('∊', Some('└'), _) => Some('e'),
        ('↓', _, Some('┌')) => Some('v'),
        ('⊖', Some('┌'), _) | ('⌽', _, Some('┌')) => Some('O'),
        (character, ..) => line_drawing(character),
    }
}

fn line_drawing(character: char) -> Option<char> {
    match character {
        '─' | '━' | '═' => Some('-'),
        '│' | '┃' | '║' => Some('|'),
        '\u{2500}'..='\u{257F}' => Some('+'),
        _ => None,
    }
}

/// One column of ASCII for a border or marker of the interface. It cannot be read back.
pub fn stand_in(character: char) -> Option<char> {
    line_drawing(character).or(match character {
        '•' | '●' => Some('*'),
        '▶' | '▸' | '›' => Some('>'),
        '◀' | '◂' | '‹' => Some('<'),
        '…' | '·' => Some('.'),
        '█' => Some('#'),
        _ => None,
    })
}
