//! From PCRE's patterns to those of the engine, which knows only line feeds as line ends and reads
//! a few marks differently.

use fancy_regex::escape;

#[derive(Clone, Copy)]
pub struct Syntax {
    pub ignores_case: bool,
    pub is_multiline: bool,
    pub dot_takes_all: bool,
    pub line_end: LineEnd,
}

#[derive(Clone, Copy)]
pub enum LineEnd {
    Any,
    Return,
    Feed,
    Both,
}

impl Syntax {
    fn dot(self) -> &'static str {
        match self.line_end {
            _ if self.dot_takes_all => r"(?s:.)",
            LineEnd::Any => r"[^\r\n]",
            LineEnd::Return => r"[^\r]",
            LineEnd::Feed => r"[^\n]",
            LineEnd::Both => r"(?:(?!\r\n)(?s:.))",
        }
    }

    fn start(self) -> &'static str {
        match self.line_end {
            _ if !self.is_multiline => r"\A",
            LineEnd::Any => r"(?:\A|(?<=\n)(?!\z)|(?<=\r)(?!\n|\z))",
            LineEnd::Return => r"(?:\A|(?<=\r)(?!\z))",
            LineEnd::Feed => r"(?:\A|(?<=\n)(?!\z))",
            LineEnd::Both => r"(?:\A|(?<=\r\n)(?!\z))",
        }
    }

    fn end(self) -> String {
        let line_end = match self.line_end {
            LineEnd::Any => r"\r\n?|(?<!\r)\n",
            LineEnd::Return => r"\r",
            LineEnd::Feed => r"\n",
            LineEnd::Both => r"\r\n",
        };
        if self.is_multiline { format!(r"(?={line_end}|\z)") } else { format!(r"(?=(?:{line_end})?\z)") }
    }

    /// Follows the letters of `(?sm-x)`.
    fn with_flags(mut self, letters: &str) -> Syntax {
        let (on, off) = letters.split_once('-').unwrap_or((letters, ""));
        for (letter, flag) in [('m', &mut self.is_multiline), ('s', &mut self.dot_takes_all)] {
            *flag = (*flag || on.contains(letter)) && !off.contains(letter);
        }
        self
    }
}

pub fn translate(pattern: &str, mut syntax: Syntax) -> String {
    let mut out = String::from(if syntax.ignores_case { "(?i)" } else { "" });
    let (mut rest, mut outer) = (pattern.chars(), Vec::new());
    while let Some(mark) = rest.next() {
        match mark {
            '.' => out += syntax.dot(),
            '^' => out += syntax.start(),
            '$' => out += &syntax.end(),
            '\\' => push_escape(&mut out, &mut rest),
            '[' => push_class(&mut out, &mut rest),
            '(' => {
                let flags = rest.as_str().strip_prefix('?').and_then(|after| {
                    let end = after.find(|letter| !"imsxU-".contains(letter))?;
                    after[end..]
                        .starts_with([':', ')'])
                        .then(|| (&after[..end], after[end..].starts_with(')')))
                });
                let inner = flags.map_or(syntax, |(letters, _)| syntax.with_flags(letters));
                outer.push(if matches!(flags, Some((_, true))) { inner } else { syntax });
                syntax = inner;
                out.push(mark);
            }
            ')' => {
                syntax = outer.pop().unwrap_or(syntax);
                out.push(mark);
            }
            _ => out.push(mark),
        }
    }
    out
}

fn push_escape(out: &mut String, rest: &mut std::str::Chars<'_>) {
    match rest.next() {
        Some('Q') => {
            let (quoted, after) = rest.as_str().split_once(r"\E").unwrap_or((rest.as_str(), ""));
            *out += &escape(quoted);
            *rest = after.chars();
        }
        Some(mark) if !mark.is_ascii_alphanumeric() => *out += &format!(r"\x{{{:x}}}", mark as u32),
        letter => out.extend(std::iter::once('\\').chain(letter)),
    }
}

fn push_class(out: &mut String, rest: &mut std::str::Chars<'_>) {
    out.push('[');
    if rest.as_str().starts_with('^') {
        out.extend(rest.next());
    }
    let (start, mut is_in_name) = (out.len(), false);
    while let Some(mark) = rest.next() {
        match mark {
            '\\' => push_escape(out, rest),
            '[' if rest.as_str().starts_with(':') && !is_in_name => {
                is_in_name = true;
                out.push(mark);
            }
            ']' if out.len() > start => {
                out.push(mark);
                if !std::mem::take(&mut is_in_name) {
                    return;
                }
            }
            '[' | ']' | '&' | '~' => *out += &format!(r"\x{:x}", mark as u32),
            _ => out.push(mark),
        }
    }
}
