//! Characters to tokens.

use super::glyphs::{is_name_part, is_name_start, standard_glyph};
use super::{Keyword, OUTER, Span, Symbol, Token, TokenKind, number};
use crate::array::{Data, Value};

/// Every token of a text, comments and line breaks included.
pub fn tokens(text: &[char]) -> Vec<Token> {
    let mut lexer = Lexer { text, at: 0, braces: 0, tokens: Vec::new() };
    while lexer.at < text.len() {
        let start = lexer.at;
        if let Some(kind) = lexer.next_kind() {
            lexer.tokens.push(Token { kind, span: Span::new(start..lexer.at) });
        }
    }
    lexer.tokens
}

struct Lexer<'a> {
    text: &'a [char],
    at: usize,
    /// How many dfns are open, which decides what `⍺` and `:` are.
    braces: usize,
    tokens: Vec<Token>,
}

impl Lexer<'_> {
    /// The glyph this far ahead. Invisible characters and the end of the text read as blanks.
    fn peek(&self, ahead: usize) -> char {
        self.text.get(self.at + ahead).copied().and_then(standard_glyph).unwrap_or(' ')
    }

    fn accept(&mut self, glyph: char) -> bool {
        let is_next = self.peek(0) == glyph;
        self.at += usize::from(is_next);
        is_next
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let mut taken = String::new();
        while let Some(&character) = self.text.get(self.at) {
            match standard_glyph(character) {
                Some(glyph) if wanted(glyph) => taken.push(glyph),
                Some(_) => break,
                None => {}
            }
            self.at += 1;
        }
        taken
    }

    fn next_kind(&mut self) -> Option<TokenKind> {
        let glyph = self.peek(0);
        if self.starts_real(0) {
            return Some(self.number());
        }
        if (is_name_start(glyph) || glyph == '$') && self.at > 0 && self.text[self.at - 1] == '.' {
            return Some(self.member());
        }
        if is_name_start(glyph) {
            return Some(TokenKind::Name(Symbol::new(&self.take_while(is_name_part))));
        }
        self.at += 1;
        Some(match glyph {
            ' ' => return None,
            '\'' | '"' => self.string(glyph),
            '⍝' => self.comment(),
            '⍬' => TokenKind::Constant(Value::zilde()),
            '⎕' if self.peek(0).is_ascii_alphabetic() => TokenKind::Name(Symbol::new(&format!(
                "⎕{}",
                self.take_while(|next| next.is_ascii_alphanumeric())
            ))),
            '⎕' if self.peek(0).is_ascii_digit() && !is_name_part(self.peek(1)) && self.peek(1) != '.' => {
                TokenKind::Name(Symbol::new(&format!("⎕{}", self.take_while(|next| next.is_ascii_digit()))))
            }
            '⎕' | '⍞' | '⍎' | '⌶' | '⍇' | '⍈' | '⍐' | '⍗' => {
                TokenKind::Name(Symbol::new(&glyph.to_string()))
            }
            '⍺' if self.accept('⍺') => TokenKind::Name(Symbol::LEFT_OPERAND),
            '⍺' if self.braces > 0 => TokenKind::Name(Symbol::LEFT),
            '⍶' => TokenKind::Name(Symbol::LEFT_OPERAND),
            '⍹' => TokenKind::Name(Symbol::RIGHT_OPERAND),
            '⍵' => TokenKind::Name(if self.accept('⍵') { Symbol::RIGHT_OPERAND } else { Symbol::RIGHT }),
            '∇' => TokenKind::Name(if self.accept('∇') { Symbol::SELF_OPERATOR } else { Symbol::SELF }),
            '∘' if self.outer_dot() => TokenKind::Glyph(OUTER),
            ':' if self.accept(':') => TokenKind::ErrorGuard,
            ':' => self.keyword().map_or(TokenKind::Mark(':'), TokenKind::Keyword),
            '{' | '}' => {
                self.braces = self.braces.saturating_add_signed(if glyph == '{' { 1 } else { -1 });
                TokenKind::Mark(glyph)
            }
            '←' | '→' | '(' | ')' | '[' | ']' | ';' | '⋄' | '\n' => TokenKind::Mark(glyph),
            // Decomposed text spells these two with a combining stroke.
            '=' if self.accept('\u{338}') => TokenKind::Glyph('≠'),
            '≡' if self.accept('\u{338}') => TokenKind::Glyph('≢'),
            '¯' => TokenKind::Malformed("¯ is part of a number; negate with -"),
            other => TokenKind::Glyph(other),
        })
    }

    /// A name that touches a dot. `$` makes the next character part of it, for the sake of other languages.
    fn member(&mut self) -> TokenKind {
        let mut name = self.take_while(is_name_part);
        while self.accept('$') {
            let Some(&escaped) = self.text.get(self.at).filter(|&&escaped| escaped != '\n') else {
                return TokenKind::Malformed("$ needs a character after it, to make part of the name");
            };
            self.at += 1;
            name = format!("{name}{escaped}{}", self.take_while(is_name_part));
        }
        TokenKind::Name(Symbol::new(&name))
    }

    fn starts_real(&self, ahead: usize) -> bool {
        let ahead = ahead + usize::from(self.peek(ahead) == '¯');
        let ahead = ahead + usize::from(self.peek(ahead) == '.');
        self.peek(ahead).is_ascii_digit()
    }

    fn number(&mut self) -> TokenKind {
        let mut text = self.real();
        if "JjDdRr".contains(self.peek(0)) && self.starts_real(1) {
            text.push(self.peek(0));
            self.at += 1;
            text += &self.real();
        }
        number(&text).map_or_else(TokenKind::Malformed, TokenKind::Number)
    }

    fn real(&mut self) -> String {
        let is_digit = |glyph: char| glyph.is_ascii_digit() || glyph == '.';
        let sign = |lexer: &mut Self| if lexer.accept('¯') { "¯" } else { "" };
        let mut text = sign(self).to_string() + &self.take_while(is_digit);
        if matches!(self.peek(0), 'E' | 'e') && self.starts_real(1) {
            self.at += 1;
            text = text + "E" + sign(self) + &self.take_while(is_digit);
        }
        text
    }

    /// A string opened by a plain quote is closed only by one, since any look-alike in it is data.
    fn string(&mut self, quote: char) -> TokenKind {
        let is_plain = self.text[self.at - 1] == quote;
        let closes =
            |character: char| character == quote || !is_plain && standard_glyph(character) == Some(quote);
        let mut characters = Vec::new();
        let is_closed = loop {
            match self.text[self.at..] {
                [] | ['\n', ..] => break false,
                [first, second, ..] if closes(first) && closes(second) => {
                    characters.push(quote);
                    self.at += 2;
                }
                [character, ..] => {
                    self.at += 1;
                    if closes(character) {
                        break true;
                    }
                    characters.push(character);
                }
            }
        };
        let value = match characters[..] {
            [one] => Value::Char(one),
            _ => Value::flat(&[characters.len()], Data::from_chars(characters)),
        };
        if is_closed { TokenKind::Constant(value) } else { TokenKind::OpenString(value) }
    }

    fn comment(&mut self) -> TokenKind {
        self.at += self.text[self.at..].iter().take_while(|&&character| character != '\n').count();
        TokenKind::Comment
    }

    /// Takes the dot of `∘.`, which is not the start of a number as in `+∘.5`.
    fn outer_dot(&mut self) -> bool {
        let blanks = self.text[self.at..].iter().take_while(|&&character| character == ' ').count();
        let is_outer = self.peek(blanks) == '.' && !self.starts_real(blanks);
        self.at += if is_outer { blanks + 1 } else { 0 };
        is_outer
    }

    /// The control word after a colon, if one may stand here.
    fn keyword(&mut self) -> Option<Keyword> {
        let word: String =
            (0..).map(|ahead| self.peek(ahead)).take_while(|&next| is_name_part(next)).collect();
        let keyword = Keyword::named(&word).filter(|_| self.braces == 0)?;
        let starts_statement = |token: &Token| matches!(token.kind, TokenKind::Mark('\n' | '⋄' | ':'));
        let is_in_place = match (keyword, &self.tokens[..]) {
            (Keyword::In, [.., before, _]) => !before.is_mark('\n'),
            (_, before) => before.last().is_none_or(starts_statement),
        };
        self.at += if is_in_place { word.len() } else { 0 };
        is_in_place.then_some(keyword)
    }
}
