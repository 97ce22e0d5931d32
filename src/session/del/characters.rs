//! Changing the characters of a line as it is shown, number and all.

/// A shown line with a cursor in it.
#[derive(Clone, Debug, PartialEq)]
pub struct Shown {
    pub text: String,
    /// In characters from 0, up to the length.
    pub cursor: usize,
}

impl Shown {
    /// Columns count from 1, and 0 is the end.
    pub fn at_column(text: String, column: usize) -> Shown {
        let length = text.chars().count();
        Shown { text, cursor: column.checked_sub(1).map_or(length, |cursor| cursor.min(length)) }
    }

    /// The line after a row of marks has been typed under it, with the cursor at the first insertion.
    pub fn marked(&self, marks: &str, point_inserts_text: bool) -> Shown {
        let (marks, insertion) = marks.split_once('.').filter(|_| point_inserts_text).unwrap_or((marks, ""));
        let mut characters = self.text.chars();
        let (mut edited, mut cursor) = (Vec::new(), None);
        for mark in marks.chars() {
            let character = characters.next();
            let gap = match mark.to_digit(36) {
                Some(digit @ 0..10) => digit,
                Some(letter) => 5 * (letter - 9),
                None => 0,
            };
            if gap > 0 && character.is_some() {
                cursor.get_or_insert(edited.len());
                edited.extend((0..gap).map(|_| ' '));
            }
            edited.extend(character.filter(|_| mark != '/'));
        }
        if !insertion.is_empty() {
            cursor.get_or_insert(edited.len());
        }
        edited.extend(insertion.chars().chain(characters));
        Shown { cursor: cursor.unwrap_or(edited.len()), text: edited.into_iter().collect() }
    }

    /// The line after `typed` has been written over it from the cursor on, as on a printing
    /// terminal: a blank moves along and changes nothing.
    pub fn overtyped(&self, typed: &str) -> String {
        let mut characters = self.text.chars();
        let mut edited: String = characters.by_ref().take(self.cursor).collect();
        for key in typed.chars() {
            edited.push(characters.next().filter(|_| key == ' ').unwrap_or(key));
        }
        edited + characters.as_str()
    }

    pub fn is_at_end(&self) -> bool {
        self.cursor == self.text.chars().count()
    }
}
