//! Which characters make names, and which are other spellings of a glyph.

/// The glyph that a character stands for outside strings and comments. `None` for one that is invisible.
pub fn standard_glyph(character: char) -> Option<char> {
    Some(match character {
        '∈' | 'ε' | 'ϵ' => '∊',
        '⋸' => '⍷',
        '∣' | '¦' | 'ǀ' => '|',
        '⋆' | '∗' => '*',
        '∼' | '˜' => '~',
        '−' | '‐' | '‑' | '–' => '-',
        '‾' | '⁻' | 'ˉ' => '¯',
        '^' | '⋀' => '∧',
        '⋁' => '∨',
        '⊼' => '⍲',
        '⊽' => '⍱',
        '◊' | '◇' | '♢' | '⬥' | '⬦' | '⬧' => '⋄',
        'α' => '⍺',
        'ω' => '⍵',
        'ι' => '⍳',
        'ρ' => '⍴',
        'Δ' => '∆',
        '▯' | '□' | '▢' | '☐' => '⎕',
        '◦' | '°' => '∘',
        '⚪' | '◯' => '○',
        '⩽' | '≦' => '≤',
        '⩾' | '≧' => '≥',
        '⟂' => '⊥',
        '⟵' => '←',
        '⟶' => '→',
        '‘' | '’' | '′' => '\'',
        '“' | '”' => '"',
        '\t' | '\r' | '\u{a0}' | '\u{2002}'..='\u{200a}' | '\u{202f}' | '\u{3000}' => ' ',
        '\u{200b}' | '\u{2060}' | '\u{feff}' | '\u{ad}' | '\u{fe0e}' | '\u{fe0f}' => return None,
        other => other,
    })
}

pub fn is_name_start(character: char) -> bool {
    matches!(character, '∆' | '⍙' | '_')
        || character.is_alphabetic() && standard_glyph(character) == Some(character)
}

pub fn is_name_part(character: char) -> bool {
    is_name_start(character) || character.is_ascii_digit() || character == '¯'
}

/// Whether text is a name that a user can give to something.
pub fn is_name(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_part)
}
