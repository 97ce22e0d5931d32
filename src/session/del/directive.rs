//! Reading the bracketed directives at the start of an entry.

use std::ops::RangeInclusive;

use super::Complaint;
use super::listing::MARGIN;
use super::number::{LineNumber, Position};
use super::search::Pattern;
use crate::runtime::Error;

#[derive(Clone, Debug, PartialEq)]
pub enum Directive {
    /// `[n]`
    Go(Position),
    /// `[n⎕]`, or `[n⎕p]` with a column.
    Show(Position, Option<usize>),
    /// `[⎕]`, `[⎕n]`, `[n-m⎕]`
    List(Span),
    /// `[n-m;c/x/]`
    ListMatches(Span, Pattern),
    /// `[/x/]`
    FindNext(Pattern),
    /// `[\x\]`
    FindPrevious(Pattern),
    /// `[n-m;c/x/S/y/]`, to which `F`, `P` and `D` are reduced.
    Replace(Span, Pattern, String),
    /// `[∆n m]`, `[∆n-m]`, `[∆n-m;c/x/]`
    Delete(Vec<Span>, Option<Pattern>),
    /// `[→]`
    Abandon,
}

/// A range of lines, either end of which may be open.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Span {
    pub first: Option<Position>,
    pub last: Option<Position>,
}

impl Span {
    /// Never runs backward.
    pub fn numbers(self) -> RangeInclusive<LineNumber> {
        let number = |end: Option<Position>, open: LineNumber| end.map_or(open, |end| end.number);
        number(self.first, LineNumber::HEADER)..=number(self.last, LineNumber::MAX)
    }
}

/// A line of input, taken apart.
#[derive(Debug)]
pub struct Entry<'a> {
    /// The last `[n]` before the directive that counts: a search starts from there.
    pub start: Option<Position>,
    /// Of several directives, the last.
    pub directive: Option<Directive>,
    /// What follows, less the blanks that a listing would put there.
    pub text: &'a str,
}

impl<'a> Entry<'a> {
    /// Reads `rest`, which is the end of `line`.
    pub fn read(line: &str, rest: &'a str) -> Result<Entry<'a>, Complaint> {
        let mut entry = Entry { start: None, directive: None, text: rest };
        while let Some(inside) = entry.text.trim_start().strip_prefix('[') {
            let mut reader = Reader { rest: inside };
            let directive = reader
                .bracketed()
                .map_err(|cause| Complaint::at(line, reader.rest, Error::definition(cause)))?;
            if let Some(Directive::Go(position)) = entry.directive.replace(directive) {
                entry.start = Some(position);
            }
            let width = 1 + inside[..inside.len() - reader.rest.len()].chars().count();
            let padding = reader.rest.bytes().take(MARGIN.saturating_sub(width).max(1));
            entry.text = &reader.rest[padding.take_while(|byte| matches!(byte, b' ' | b'\t')).count()..];
        }
        Ok(entry)
    }
}

/// A value, or the cause of an error at the reader's place.
type Read<T> = Result<T, String>;

struct Reader<'a> {
    rest: &'a str,
}

impl Reader<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next()
    }

    /// Takes the next character if it is one of these.
    fn take(&mut self, choices: &str) -> Option<char> {
        let next = self.peek().filter(|&next| choices.contains(next))?;
        self.rest = &self.rest[next.len_utf8()..];
        Some(next)
    }

    /// Takes the digits and points that come next, if `parse` accepts them.
    fn numeral<T>(&mut self, parse: impl FnOnce(&str) -> Read<T>) -> Read<Option<T>> {
        self.peek();
        let after = self.rest.trim_start_matches(|next: char| next.is_ascii_digit() || next == '.');
        let digits = &self.rest[..self.rest.len() - after.len()];
        let value = (!digits.is_empty()).then(|| parse(digits)).transpose()?;
        self.rest = after;
        Ok(value)
    }

    fn count(&mut self) -> Read<Option<usize>> {
        self.numeral(|digits| digits.parse().map_err(|_| format!("{digits} is not a column or a count")))
    }

    fn bracketed(&mut self) -> Read<Directive> {
        let directive = self.directive()?;
        match (self.take("]"), self.rest.chars().next()) {
            (Some(_), _) => Ok(directive),
            (None, Some(stray)) => Err(format!("{stray} has no meaning here in a directive")),
            (None, None) => Err("the directive lacks its closing bracket".into()),
        }
    }

    fn directive(&mut self) -> Read<Directive> {
        match self.peek() {
            Some('/') => return Ok(Directive::FindNext(self.pattern(1)?)),
            Some('\\') => return Ok(Directive::FindPrevious(self.pattern(1)?)),
            Some('U' | 'D') => return Err("[U] and [D] scroll a screen editor, which )ED opens".into()),
            _ => {}
        }
        match self.take("→∆Δ⎕") {
            Some('→') => Ok(Directive::Abandon),
            Some('⎕') => {
                let (span, is_single) = self.span()?;
                Ok(Directive::List(if is_single { Span { last: None, ..span } } else { span }))
            }
            Some(_) => self.deletion(),
            None => self.after_span(),
        }
    }

    /// A span, and whether it is one number with no dash.
    fn span(&mut self) -> Read<(Span, bool)> {
        let first = self.numeral(Position::parse)?;
        if self.take("-").is_none() {
            return Ok((Span { first, last: first }, first.is_some()));
        }
        match (first, self.numeral(Position::parse)?) {
            (None, None) => Err("a range needs a line number on at least one side of the dash".into()),
            (Some(first), Some(last)) if first.number > last.number => {
                Err(format!("the range from {} to {} runs backward", first.number, last.number))
            }
            (first, last) => Ok((Span { first, last }, false)),
        }
    }

    fn after_span(&mut self) -> Read<Directive> {
        let (span, is_single) = self.span()?;
        match (self.take(";⎕"), span.first.filter(|_| is_single)) {
            (Some(';'), _) => self.search(span),
            (Some(_), Some(position)) => Ok(Directive::Show(position, self.count()?)),
            (None, Some(position)) => Ok(Directive::Go(position)),
            (None, None) if span == Span::default() => {
                Err("a directive starts with a line number or one of ⎕ ∆ → / \\".into())
            }
            (_, None) => Ok(Directive::List(span)),
        }
    }

    fn deletion(&mut self) -> Read<Directive> {
        let mut spans = Vec::new();
        loop {
            match self.span()? {
                (span, _) if span != Span::default() => spans.push(span),
                _ if spans.is_empty() => return Err("∆ needs the numbers of the lines to delete".into()),
                _ => break,
            }
        }
        let pattern = self.take(";").map(|_| self.counted_pattern()).transpose()?;
        Ok(Directive::Delete(spans, pattern))
    }

    fn search(&mut self, span: Span) -> Read<Directive> {
        let pattern = self.counted_pattern()?;
        let replacement = match self.take("SFPDsfpd").map(|letter| letter.to_ascii_uppercase()) {
            None => return Ok(Directive::ListMatches(span, pattern)),
            Some('S') => self.string()?,
            Some('F') => pattern.text.clone() + &self.string()?,
            Some('P') => self.string()? + &pattern.text,
            Some(_) => String::new(),
        };
        Ok(Directive::Replace(span, pattern, replacement))
    }

    fn counted_pattern(&mut self) -> Read<Pattern> {
        let occurrence = self.count()?.unwrap_or(1);
        self.pattern(occurrence)
    }

    fn pattern(&mut self, occurrence: usize) -> Read<Pattern> {
        Ok(Pattern { text: self.string()?, is_whole_name: self.take("Nn").is_some(), occurrence })
    }

    /// Text between slashes or backslashes, in which a doubled delimiter stands for one.
    fn string(&mut self) -> Read<String> {
        let delimiter = self.take("/\\").ok_or("text between / and / or \\ and \\ must follow")?;
        let mut text = String::new();
        loop {
            let (part, after) = self
                .rest
                .split_once(delimiter)
                .ok_or_else(|| format!("the text lacks its closing {delimiter}"))?;
            text.push_str(part);
            self.rest = after.strip_prefix(delimiter).unwrap_or(after);
            if self.rest.len() == after.len() {
                return Ok(text);
            }
            text.push(delimiter);
        }
    }
}
