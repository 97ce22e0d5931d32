//! The language's glyphs, with the names and digraphs by which people look for them.

#[derive(Debug, PartialEq)]
pub struct Glyph {
    pub character: char,
    /// Separated by commas: the symbol's own name, then what it does.
    pub names: &'static str,
    /// Pairs of characters that Tab turns into it, separated by blanks.
    pub digraphs: &'static str,
}

const fn glyph(character: char, names: &'static str, digraphs: &'static str) -> Glyph {
    Glyph { character, names, digraphs }
}

/// In the order of a glyph bar, with related glyphs together.
pub const GLYPHS: &[Glyph] = &[
    glyph('←', "left arrow, assign, gets", "<-"),
    glyph('+', "plus, add, conjugate", ""),
    glyph('-', "minus, subtract, negate", ""),
    glyph('×', "times, multiply, direction, sign", "xx /\\"),
    glyph('÷', "divide, reciprocal", ":-"),
    glyph('*', "star, power, exponential", ""),
    glyph('⍟', "log, logarithm", "*O"),
    glyph('⌹', "domino, matrix divide, matrix inverse", "[- -]"),
    glyph('○', "circle, pi times, trigonometric", "OO"),
    glyph('!', "shriek, factorial, binomial", ""),
    glyph('?', "query, roll, deal, random", ""),
    glyph('|', "stile, magnitude, residue, absolute value", ""),
    glyph('⌈', "upstile, ceiling, maximum", "77 FF"),
    glyph('⌊', "downstile, floor, minimum", "ll LL"),
    glyph('⊥', "up tack, decode, base", "|_"),
    glyph('⊤', "down tack, encode, represent", "TT"),
    glyph('⊣', "left tack, left, same", "-|"),
    glyph('⊢', "right tack, right, same", "|-"),
    glyph('=', "equal", ""),
    glyph('≠', "not equal, unique mask, xor", "=/"),
    glyph('≤', "less or equal", "<= <_"),
    glyph('<', "less", ""),
    glyph('>', "greater", ""),
    glyph('≥', "greater or equal", ">= >_"),
    glyph('≡', "equal underbar, match, depth", "== =_"),
    glyph('≢', "not match, tally, count", "7= Z-"),
    glyph('∨', "or, greatest common divisor, gcd", "vv"),
    glyph('∧', "and, least common multiple, lcm", "^^"),
    glyph('⍲', "nand", "^~"),
    glyph('⍱', "nor", "v~"),
    glyph('↑', "up arrow, take, first", "^|"),
    glyph('↓', "down arrow, drop, split", "v|"),
    glyph('⊂', "left shoe, enclose, partition", "(( cc"),
    glyph('⊃', "right shoe, disclose, pick, mix", "))"),
    glyph('⊆', "left shoe underbar, nest, partition", "(_ c_"),
    glyph('⌷', "squad, index", "[| |]"),
    glyph('⍋', "delta stile, grade up, sort", "A|"),
    glyph('⍒', "del stile, grade down, sort", "V|"),
    glyph('⍳', "iota, interval, index of, indices", "ii"),
    glyph('⍸', "iota underbar, where, interval index", "i_"),
    glyph('∊', "epsilon, member, enlist, type", "ee"),
    glyph('⍷', "epsilon underbar, find", "e_"),
    glyph('∪', "cup, unique, union", "uu UU"),
    glyph('∩', "cap, intersection", "nn"),
    glyph('~', "tilde, not, without", ""),
    glyph('/', "slash, reduce, replicate, compress", ""),
    glyph('\\', "backslash, scan, expand", ""),
    glyph('⌿', "slash bar, reduce first, replicate first", "/-"),
    glyph('⍀', "backslash bar, scan first, expand first", "\\-"),
    glyph(',', "comma, ravel, catenate, laminate", ""),
    glyph('⍪', "comma bar, table, catenate first", ",-"),
    glyph('⍴', "rho, shape, reshape", "rr pp"),
    glyph('⌽', "circle stile, reverse, rotate", "O|"),
    glyph('⊖', "circle bar, reverse first, rotate first", "O-"),
    glyph('⍉', "circle backslash, transpose", "O\\"),
    glyph('¨', "diaeresis, each", ":: \"\""),
    glyph('⍨', "tilde diaeresis, commute, swap, selfie", "~: ~\""),
    glyph('⍣', "star diaeresis, power operator, repeat", "*: *\""),
    glyph('.', "dot, inner product", ""),
    glyph('∘', "jot, outer product, compose, bind", "oo"),
    glyph('⍛', "jot underbar, behind", "o_"),
    glyph('⍤', "jot diaeresis, rank, atop", "o: o\""),
    glyph('⍥', "circle diaeresis, over", "O: O\""),
    glyph('@', "at", ""),
    glyph('⌸', "quad equal, key, group", "[= =]"),
    glyph('⌺', "quad diamond, stencil", "[< >]"),
    glyph('⍠', "quad colon, variant", "[: :]"),
    glyph('⌶', "i-beam", "II T_"),
    glyph('⎕', "quad, input, output, system name", "[]"),
    glyph('⍞', "quote quad, character input, bare output", "[' ']"),
    glyph('⍎', "hydrant, execute", "*_"),
    glyph('⍕', "thorn, format", "oT o-"),
    glyph('⋄', "diamond, statement separator", "<> ^v"),
    glyph('⍝', "lamp, comment", "on"),
    glyph('→', "right arrow, branch, goto", "->"),
    glyph('⍵', "omega, right argument", "ww"),
    glyph('⍺', "alpha, left argument", "aa"),
    glyph('∇', "del, define, recurse", "VV v-"),
    glyph('⍫', "del tilde, lock", "V~"),
    glyph('¯', "high minus, negative, macron", "--"),
    glyph('⍬', "zilde, empty vector", "0~"),
    glyph('∆', "delta", "AA ^-"),
    glyph('⍙', "delta underbar", "A_"),
    glyph('⍇', "quad left arrow, file read", ""),
    glyph('⍈', "quad right arrow, file write", ""),
    glyph('⍐', "quad up arrow, file hold", ""),
    glyph('⍗', "quad down arrow, file drop", ""),
];

impl Glyph {
    /// How well a query in lower case fits, 0 being best.
    fn distance(&self, query: &str) -> Option<usize> {
        let distance = |name: &str| {
            let joined = name.replace([' ', '-'], "");
            let fits = [
                joined == query,
                joined.starts_with(query),
                name.split(' ').any(|word| word.starts_with(query)),
                joined.contains(query),
            ];
            fits.iter().position(|&fits| fits)
        };
        self.names.split(", ").filter_map(distance).min()
    }
}

pub fn of(character: char) -> Option<&'static Glyph> {
    GLYPHS.iter().find(|glyph| glyph.character == character)
}

/// The glyphs with a name that holds the query, best first. Case and blanks do not count.
pub fn search(query: &str) -> Vec<&'static Glyph> {
    let query = query.to_lowercase().replace([' ', '-'], "");
    let mut found: Vec<_> =
        GLYPHS.iter().filter_map(|glyph| Some((glyph.distance(&query)?, glyph))).collect();
    found.sort_by_key(|&(distance, _)| distance);
    found.into_iter().map(|(_, glyph)| glyph).collect()
}

/// What Tab makes of the text before the cursor if no APL name completes it: how many characters
/// go, and the glyph that replaces them. It takes a glyph's whole name (`rho`), or else a digraph.
pub fn complete(before: &str) -> Option<(usize, char)> {
    let word = &before[before.trim_end_matches(|c: char| c.is_ascii_lowercase()).len()..];
    let named = GLYPHS.iter().find(|glyph| glyph.distance(word) == Some(0));
    named.map(|glyph| (word.len(), glyph.character)).or_else(|| {
        let mut ending = before.chars().rev();
        let (second, first) = (ending.next()?, ending.next()?);
        Some((2, with_digraph([first, second]).or_else(|| with_digraph([second, first]))?))
    })
}

fn with_digraph(pair: [char; 2]) -> Option<char> {
    let has_it = |glyph: &&Glyph| glyph.digraphs.split(' ').any(|digraph| digraph.chars().eq(pair));
    GLYPHS.iter().find(has_it).map(|glyph| glyph.character)
}
