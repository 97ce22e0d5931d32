//! The constant expressions that APL systems write for arrays: strands, `⍴`, `⊂`, `,`, `⎕UCS`, `⎕AF` and
//! progressions.

use crate::array::{Data, Kind, MAX_DEPTH, Value, item_count};
use crate::runtime::{Error, Result, interrupt, memory};
use crate::syntax::{number, standard_glyph};
use crate::workspace::transfer::code_page;

struct Reader<'a> {
    rest: &'a str,
    depth: usize,
    turns: usize,
}

fn whole<'a, T>(text: &'a str, read: impl FnOnce(&mut Reader<'a>) -> Result<T>) -> Result<T> {
    let mut reader = Reader { rest: text, depth: 0, turns: 0 };
    let result = read(&mut reader)?;
    if matches!(reader.peek(), None | Some('⍝')) { Ok(result) } else { Err(reader.unexpected()) }
}

pub fn value(text: &str) -> Result<Value> {
    whole(text, |reader| reader.expression().map(|(value, _)| value))
}

/// Numbers with blanks between, as a vector.
pub fn numbers(text: &str) -> Result<Value> {
    whole(text, |reader| {
        let mut numbers = Data::with_capacity(Kind::Bits, 0)?;
        while reader.peek().is_some() {
            numbers.push(reader.number()?)?;
        }
        Value::vector(numbers)
    })
}

/// The argument of `⎕FX`. GNU APL joins the pieces of a line by commas, with no parentheses around them.
pub fn lines(text: &str) -> Result<Vec<String>> {
    whole(text, |reader| {
        let mut lines: Vec<String> = Vec::new();
        while reader.peek().is_some() {
            let is_joined = reader.accept(",");
            let piece = reader.atom()?.ok_or_else(|| reader.unexpected())?;
            let piece = piece.as_text().ok_or_else(|| Error::domain("a line of the function is not text"))?;
            match lines.last_mut().filter(|_| is_joined) {
                Some(line) => *line += &piece,
                None => lines.push(piece),
            }
        }
        Ok(lines)
    })
}

impl Reader<'_> {
    fn peek(&mut self) -> Option<char> {
        self.rest = self.rest.trim_start();
        self.rest.chars().next().map(|next| standard_glyph(next).unwrap_or(next))
    }

    fn accept(&mut self, glyphs: &str) -> bool {
        self.peek();
        let mut rest = self.rest.chars();
        let is_next = glyphs.chars().all(|glyph| {
            rest.next().and_then(standard_glyph).is_some_and(|next| next.eq_ignore_ascii_case(&glyph))
        });
        if is_next {
            self.rest = rest.as_str();
        }
        is_next
    }

    fn unexpected(&self) -> Error {
        Error::syntax(match self.rest.chars().take(20).collect::<String>().trim_end() {
            "" => "it ends too soon".into(),
            next => format!("{next:?} is not part of a constant"),
        })
    }

    fn expect(&mut self, glyphs: &str) -> Result<()> {
        if self.accept(glyphs) { Ok(()) } else { Err(self.unexpected()) }
    }

    fn number(&mut self) -> Result<Value> {
        self.peek();
        self.turns += 1;
        interrupt::poll_at(self.turns)?;
        let end = self.rest.find(|next: char| !next.is_ascii_digit() && !"¯.EeJjDdRr+".contains(next));
        let (word, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        let read = number(&word.replace("E+", "E")).map_err(|_| self.unexpected())?;
        self.rest = rest;
        Ok(read)
    }

    fn string(&mut self, quote: char) -> Result<Value> {
        let mut text = String::new();
        while let Some(inside) = self.rest.strip_prefix(quote) {
            let (piece, rest) =
                inside.split_once(quote).ok_or_else(|| Error::syntax("a quote is not closed"))?;
            text += piece;
            text.extend(rest.starts_with(quote).then_some(quote));
            self.rest = rest;
        }
        memory::check(4 * text.len())?;
        let vector = Value::from(text.as_str());
        Ok(if vector.len() == 1 { vector.item(0) } else { vector })
    }

    fn atom(&mut self) -> Result<Option<Value>> {
        Ok(Some(match self.peek() {
            Some(quote @ ('\'' | '"')) if self.rest.starts_with(quote) => self.string(quote)?,
            Some('0'..='9' | '¯' | '.') => self.number()?,
            _ if self.accept("⎕NULL") => Value::NULL,
            _ if self.accept("⍬") => Value::zilde(),
            _ if self.accept("(") => {
                let (inner, _) = self.expression()?;
                self.expect(")").map(|()| inner)?
            }
            _ => return Ok(None),
        }))
    }

    /// A value, and whether it was written as one thing in parentheses.
    fn expression(&mut self) -> Result<(Value, bool)> {
        if self.depth > 3 * MAX_DEPTH {
            return Err(Error::syntax("it is nested too deeply"));
        }
        self.depth += 1;
        let read = self.catenation();
        self.depth -= 1;
        read
    }

    fn catenation(&mut self) -> Result<(Value, bool)> {
        let (first, is_wrapped) = self.term()?;
        if self.peek() != Some(',') {
            return Ok((first, is_wrapped));
        }
        let mut all = Data::converted(first.view(), first.kind())?;
        while self.accept(",") {
            all.extend_with(&self.term()?.0)?;
        }
        Ok((Value::like(&first, &[all.len()], all)?, false))
    }

    fn term(&mut self) -> Result<(Value, bool)> {
        if self.accept("⊂") {
            return Ok((self.expression()?.0.enclose()?, false));
        }
        if self.accept(",") {
            let (array, _) = self.expression()?;
            return Ok((reshape(&[array.len()], &array)?, false));
        }
        for (name, is_atomic) in [("⎕UCS", false), ("⎕AF", true)] {
            if self.accept(name) {
                return Ok((characters(&self.expression()?.0, is_atomic)?, false));
            }
        }
        let (is_wrapped, mut items) = (self.peek() == Some('('), Vec::new());
        while let Some(item) = self.atom()? {
            memory::reserve(&mut items, 1)?;
            items.push(item);
        }
        let (is_wrapped, left) = match items.len() {
            0 => return Err(self.unexpected()),
            1 => (is_wrapped, items.remove(0)),
            _ => (false, Value::vector(items)?),
        };
        if self.accept("-") {
            return Ok((self.progression(&left)?, false));
        }
        if !self.accept("⍴") {
            return Ok((left, is_wrapped));
        }
        // GNU APL leaves out the ⊂ before an only item.
        let (items, is_one) = self.expression()?;
        let items = if is_one && item_count(&lengths(&left)?)? <= 1 { items.enclose()? } else { items };
        Ok((reshaped(&left, &items)?, false))
    }

    /// What follows the minus of `first-step×⎕IO-⍳count`.
    fn progression(&mut self, first: &Value) -> Result<Value> {
        let step = self.number()?;
        ["×", "⎕IO", "-", "⍳"].iter().try_for_each(|glyphs| self.expect(glyphs))?;
        let count = usize::try_from(self.number()?.to_integer("a count")?)
            .map_err(|_| Error::domain("a count is negative"))?;
        let term = |at: usize| match (first, &step) {
            (Value::Int(first), Value::Int(step))
                if let Some(exact) =
                    step.checked_mul(at as i64).and_then(|rise| rise.checked_add(*first)) =>
            {
                Some(Value::Int(exact))
            }
            _ => Some(first.as_float()? + step.as_float()? * at as f64)
                .filter(|it| it.is_finite())
                .map(Value::Float),
        };
        let mut terms = Data::with_capacity(Kind::I8, count)?;
        for at in 0..count {
            interrupt::poll_at(at)?;
            terms.push(term(at).ok_or_else(|| Error::domain("a progression is not of real numbers"))?)?;
        }
        Value::vector(terms)
    }
}

fn lengths(shape: &Value) -> Result<Vec<usize>> {
    let lengths = shape.to_integers("a shape")?.into_iter().map(usize::try_from);
    lengths.collect::<std::result::Result<_, _>>().map_err(|_| Error::domain("a length is negative"))
}

/// `shape⍴items`
pub fn reshaped(shape: &Value, items: &Value) -> Result<Value> {
    reshape(&lengths(shape)?, items)
}

fn reshape(shape: &[usize], items: &Value) -> Result<Value> {
    let count = item_count(shape)?;
    if count == 0 || items.len() <= 1 {
        return Value::filled(shape, &items.first());
    }
    let mut data = Data::with_capacity(items.kind(), count)?;
    while data.len() < count {
        interrupt::poll()?;
        data.extend_from(items.view(), 0..items.len().min(count - data.len()))?;
    }
    Value::new(shape, data)
}

/// For `⎕AF`, a code below 256 is a place in IBM's code page.
fn characters(codes: &Value, is_atomic: bool) -> Result<Value> {
    let character = |code: i64| match u8::try_from(code) {
        Ok(byte) if is_atomic => Some(code_page::character(byte)),
        _ => char::from_u32(code.try_into().ok()?),
    };
    let characters: Option<Vec<char>> =
        codes.to_integers("a character's code")?.into_iter().map(character).collect();
    let characters = characters.ok_or_else(|| Error::domain("a code is not that of a character"))?;
    Value::new(codes.shape(), Data::from_chars(characters))
}
