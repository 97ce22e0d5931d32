//! Enough of SQL's spelling to find a statement's `?` marks and key words.

pub struct Scanned {
    /// With `$1`, `$2` and so on for each `?`, and `?` for each `??`.
    pub text: String,
    /// Those outside quotes and comments, in lower case.
    words: Vec<String>,
}

fn is_word_part(character: char) -> bool {
    character.is_alphanumeric() || "_$".contains(character)
}

/// The length of the quoted text that this starts with.
fn quoted_length(text: &str, has_escapes: bool) -> usize {
    let (bytes, mut at) = (text.as_bytes(), 1);
    while at < bytes.len() {
        match bytes[at] {
            b'\\' if has_escapes => at += 2,
            byte if byte != bytes[0] => at += 1,
            _ if bytes.get(at + 1) == Some(&bytes[0]) => at += 2,
            _ => return at + 1,
        }
    }
    text.len()
}

/// The same for a comment, which may have others inside it.
fn comment_length(text: &str) -> usize {
    let (bytes, mut at, mut depth) = (text.as_bytes(), 0, 0);
    while at < bytes.len() {
        match &bytes[at..] {
            [b'/', b'*', ..] => (at, depth) = (at + 2, depth + 1),
            [b'*', b'/', ..] if depth == 1 => return at + 2,
            [b'*', b'/', ..] => (at, depth) = (at + 2, depth - 1),
            _ => at += 1,
        }
    }
    text.len()
}

/// The same for text between two marks such as `$body$`.
fn dollar_length(text: &str) -> Option<usize> {
    let tag = &text[..2 + text[1..]
        .find(|it: char| !is_word_part(it) || it == '$')
        .filter(|&at| text[1 + at..].starts_with('$'))?];
    let end = text[tag.len()..].find(tag).map_or(text.len(), |at| at + 2 * tag.len());
    (!tag[1..].starts_with(|first: char| first.is_ascii_digit())).then_some(end)
}

pub fn scan(mut rest: &str) -> Scanned {
    let (mut scanned, mut marks) = (Scanned { text: String::new(), words: Vec::new() }, 0);
    while let Some(first) = rest.chars().next() {
        let length = match rest.as_bytes() {
            [b'?', b'?', ..] => {
                rest = &rest[1..];
                1
            }
            [b'?', ..] => {
                marks += 1;
                scanned.text += &format!(" ${marks} ");
                rest = &rest[1..];
                continue;
            }
            [b'e' | b'E', b'\'', ..] => 1 + quoted_length(&rest[1..], true),
            [b'\'' | b'"', ..] => quoted_length(rest, false),
            [b'-', b'-', ..] => rest.find(['\n', '\r']).unwrap_or(rest.len()),
            [b'/', b'*', ..] => comment_length(rest),
            [b'$', ..] => dollar_length(rest).unwrap_or(1),
            _ if is_word_part(first) => {
                let length = rest.find(|it| !is_word_part(it)).unwrap_or(rest.len());
                scanned.words.push(rest[..length].to_lowercase());
                length
            }
            _ => first.len_utf8(),
        };
        scanned.text += &rest[..length];
        rest = &rest[length..];
    }
    scanned
}

impl Scanned {
    /// It has `FOR UPDATE` or one of its kin.
    pub fn locks(&self) -> bool {
        self.words
            .windows(2)
            .any(|pair| pair[0] == "for" && ["update", "share", "no", "key"].contains(&pair[1].as_str()))
    }

    /// It would have the server wait for a stream of data, or send one.
    pub fn streams(&self) -> bool {
        let is_stream = |pair: &[String]| {
            ["from", "to"].contains(&pair[0].as_str()) && ["stdin", "stdout"].contains(&pair[1].as_str())
        };
        self.words.iter().any(|word| word == "copy") && self.words.windows(2).any(is_stream)
    }

    /// A cursor can be declared for it.
    pub fn is_query(&self) -> bool {
        let writes = |pair: &[String]| match pair[1].as_str() {
            "update" => pair[0] != "for" && pair[0] != "key",
            word => ["insert", "delete", "merge", "into"].contains(&word),
        };
        self.words
            .first()
            .is_some_and(|first| ["select", "values", "table", "with"].contains(&first.as_str()))
            && !self.words.windows(2).any(writes)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::array::testing::for_seeds;

    #[test]
    fn only_marks_outside_quotes_and_comments_are_parameters() {
        let hidden = r#"'a''?' "?" E'\'?' $$?$$ $é$ ?$ $é$ /* /* ? */ ? */ -- ?"#;
        assert_eq!(scan(&format!("?,{hidden}\n? ?? $9")).text, format!(" $1 ,{hidden}\n $2  ? $9"));
    }

    #[test]
    fn text_without_marks_is_kept_whole() {
        let pieces = ["'", "\"", "E", "\\", "$", "é", "/*", "*/", "--", "\n", "1", " "];
        for_seeds(2000, |rng| {
            let text: String = (0..rng.usize(..10)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
            assert_eq!(scan(&text).text, text);
        });
    }

    #[test]
    fn a_query_is_told_from_a_change() {
        assert!(scan("(SELECT 'insert') FOR UPDATE").is_query());
        assert!(!scan("with gone as (delete from t returning *) select * from gone").is_query());
        assert!(!scan("select * into u from t").is_query());
    }
}
