use crate::config::glyph::{self, GLYPHS};
use crate::config::{Composer, Key, Keymap, Pending, keymap};

fn press_all(keymap: &Keymap, keys: impl IntoIterator<Item = Key>) -> String {
    let mut composer = Composer::default();
    let mut text = String::new();
    for key in keys {
        let typed = composer.press(keymap, key);
        text += &typed.text;
        match typed.key.map(|key| key.to_string()).as_deref() {
            Some("Backspace") => drop(text.pop()),
            Some(name) => text += &format!("<{name}>"),
            None => {}
        }
    }
    text + &composer.finish(keymap)
}

/// Types characters, and keys named between `«` and `»`.
fn typed(keymap: &Keymap, script: &str) -> String {
    let keys = script.split(['«', '»']).enumerate().flat_map(|(at, part)| match at % 2 {
        0 => part.chars().map(Key::from).collect(),
        _ => vec![part.parse().unwrap()],
    });
    press_all(keymap, keys)
}

fn with(name: &str, typing: &str) -> Keymap {
    let mut keymap = Keymap::built_in(name);
    keymap.apply(&toml::from_str(typing).unwrap());
    keymap
}

#[test]
fn every_keymap_types_every_glyph_and_all_of_ascii() {
    for (name, _) in keymap::SHELF.built_in {
        let keymap = Keymap::built_in(name);
        let caps = keymap.keyboard().concat();
        let is_on_keyboard =
            |c: char| c.is_ascii() || caps.iter().any(|cap| cap.key == c || cap.shifted_key == c);
        for character in GLYPHS.iter().map(|glyph| glyph.character).chain(' '..='~') {
            let keys = keymap.keys_to_type(character).unwrap_or_else(|| panic!("{name} lacks {character}"));
            assert!(
                keys.iter().filter_map(|key| key.character()).all(is_on_keyboard),
                "{character} in {name}"
            );
            assert!(keys.len() <= 4, "{name} has no short way to {character}");
            assert_eq!(press_all(&keymap, keys), character.to_string(), "in {name}");
        }
    }
}

#[test]
fn glyphs_from_the_system_layout_pass_through_every_keymap() {
    let glyphs: String = GLYPHS.iter().map(|glyph| glyph.character).filter(|c| !c.is_ascii()).collect();
    for (name, _) in keymap::SHELF.built_in {
        assert_eq!(typed(&Keymap::built_in(name), &format!("{glyphs}\u{F800}")), glyphs, "in {name}");
    }
}

#[test]
fn the_layouts_have_their_own_keys() {
    for (name, script, text) in [
        ("us", "X`[3 4`r`i12`D`L", "X←3 4⍴⍳12⋄⌷"),
        ("uk", "`\"`@`£`¬", "⍫≢⍒⌺"),
        ("de", "<z<y<ü<ß< è", "↑⊂←×<∊"),
        ("fr", "²a²q²m²z²w²é²<à", "⍺?|⍵⊂¯←à"),
        ("gnu", "`k`W`e", "λ⍹∊"),
        ("aplx", "`~`{`}`>", "⍞⍇⍈⍤"),
        ("apl2", "x[RI«Alt-4»`-]", "X←⍴⍳⍋!⌷"),
        ("typewriter", "z[:-/x\"+Rx`a`{", "Z←(+/X)÷⍴Xa{"),
        ("cp6", "\"Z_-1#2$-$RX%@&$$$U", "∇Z←¯1×2-⍴X÷⍺∧$_"),
        ("mnemonic", "Z$<-$-1$#2-#$RX_$REVX$5", "Z←¯1×2-#⍴X_⌽X$5"),
    ] {
        assert_eq!(typed(&Keymap::built_in(name), script), text, "in {name}");
    }
}

#[test]
fn a_prefix_that_leads_nowhere_loses_nothing() {
    let us = Keymap::built_in("us");
    assert_eq!(typed(&us, "` `Q`«Enter»`"), "``Q`<Enter>`");
    assert_eq!(typed(&us, "a`«Esc»b`«Backspace»c"), "abc");
    assert_eq!(typed(&with("us", "prefix = 'Ctrl-A'"), "`«Ctrl-A»r«Ctrl-A»Q"), "`⍴Q");
}

#[test]
fn a_doubled_prefix_searches_by_name() {
    let us = Keymap::built_in("us");
    assert_eq!(typed(&us, "``rho«Enter»``Reshape«Tab»``shape "), "⍴⍴⍴");
    assert_eq!(typed(&us, "``grade«Down»«Down»«Enter»``iotx«Backspace»«Enter»"), "⍒⍳");
    assert_eq!(typed(&us, "``rho«Esc»``zzz«Enter»``«Ctrl-C»```"), "<Ctrl-C>⋄");
    assert_eq!(typed(&with("us", "search = false"), "``r"), "⋄r");
}

#[test]
fn alt_sticky_mode_and_dead_keys_are_options() {
    let script = "«Alt-r»è«Ctrl-N»ri`r«Ctrl-N»r";
    assert_eq!(typed(&Keymap::built_in("us"), script), "<Alt-r>è<Ctrl-N>ri⍴<Ctrl-N>r");
    let keymap = with("us", "alt = true\ndead_key = true\nsticky = 'Ctrl-N'");
    assert_eq!(typed(&keymap, script), "⍴∊⍴⍳rr");
    assert_eq!(typed(&keymap, "`è«Alt-Enter»"), "è<Alt-Enter>");
}

#[test]
fn overstrikes_work_in_either_order_and_backspace_still_corrects() {
    let keymap = Keymap::built_in("typewriter");
    assert_eq!(typed(&keymap, "O«Backspace»M M«Backspace»O"), "⌽ ⌽");
    assert_eq!(typed(&keymap, "a«Backspace»b"), "B");
    assert_eq!(typed(&keymap, "Oa«Backspace»«Backspace»M"), "|");
}

#[test]
fn a_mnemonic_waits_only_while_it_could_grow() {
    let keymap = Keymap::built_in("mnemonic");
    let mut composer = Composer::default();
    let texts: Vec<String> = "$REX$W$R".chars().map(|c| composer.press(&keymap, c.into()).text).collect();
    assert_eq!(texts, ["", "", "", "⍴EX", "", "⍵", "", ""]);
    assert_eq!(composer.pending(), &Pending::Mnemonic("$R".into()));
    assert_eq!(typed(&keymap, "$R«Enter»$RE«Backspace»«Backspace»I3"), "⍴<Enter>⍳3");
}

#[test]
fn what_is_spelled_can_be_pasted_or_typed_back() {
    let alphabet: Vec<char> = "$${}{}REVQIBU+09A-#_\"<⍴⍳⎕∊○←¯×⌽é漢😀\t\u{1b} ".chars().collect();
    let mut random = fastrand::Rng::with_seed(1);
    for name in ["mnemonic", "cp6"] {
        let keymap = Keymap::built_in(name);
        for _ in 0..3000 {
            let text: String =
                (0..random.usize(..9)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            let spelled = keymap.spelling().spell(&text);
            assert!(spelled.chars().all(|c| matches!(c, ' '..='~')), "{spelled}");
            assert_eq!(keymap.spelling().read(&spelled), text, "{spelled} in {name}");
            assert_eq!(press_all(&keymap, spelled.chars().map(Key::from)), text, "{spelled} in {name}");
        }
    }
}

#[test]
fn spelling_is_as_plain_as_it_can_be() {
    let keymap = Keymap::built_in("us");
    let spell = |text| keymap.spelling().spell(text);
    assert_eq!(spell("⎕IO←⍴⍳N"), "$QIO$<-$R$IN");
    assert_eq!(spell("⍳B,⍴EV"), "${I}B,${R}EV");
    assert_eq!(spell("$5 $R é"), "$5 $$R ${U+00E9}");
}

#[test]
fn carets_and_boxes_stay_lined_up() {
    let keymap = Keymap::built_in("mnemonic");
    let report = "LENGTH ERROR\nMEAN[2]  Z←(+/X)÷N\n           ^    ^\n";
    let spelled = "LENGTH ERROR\nMEAN[2]  Z$<-(+/X)$%N\n             ^    ^\n";
    assert_eq!(keymap.spelling().spell_output(report), spelled);
    assert_eq!(keymap.spelling().spell_output("┌→──┐\n↓1 2│\n└∊──┘"), "+>--+\nv1 2|\n+e--+");
}

#[test]
fn tab_completes_digraphs_and_glyph_names() {
    for (before, expected) in [
        ("X<-", Some((2, '←'))),
        ("-|", Some((2, '⊣'))),
        ("|-", Some((2, '⊢'))),
        ("|O", Some((2, '⌽'))),
        ("3 rho", Some((3, '⍴'))),
        ("Xgradeup", Some((7, '⍋'))),
        ("rh", None),
        ("", None),
    ] {
        assert_eq!(glyph::complete(before), expected, "{before}");
    }
    for glyph in GLYPHS {
        for digraph in glyph.digraphs.split_whitespace() {
            assert_eq!(glyph::complete(digraph), Some((2, glyph.character)), "{digraph}");
        }
    }
}

#[test]
fn help_says_how_to_type_a_glyph() {
    let how = |name| Keymap::built_in(name).how_to_type('⌽').unwrap();
    assert_eq!([how("us"), how("cp6"), how("typewriter")], ["` %", "$REV", "| Backspace O"]);
    let cap = Keymap::built_in("de").keyboard()[1][5].clone();
    assert_eq!((cap.key, cap.shifted_key, cap.glyph), ('z', 'Z', Some('↑')));
}

#[test]
fn keys_that_send_the_same_bytes_are_equal() {
    let key = |text: &str| text.parse::<Key>().unwrap();
    for (one, other) in [
        ("Ctrl-]", "ctrl+5"),
        ("Ctrl-I", "Tab"),
        ("Ctrl-H", "Backspace"),
        ("Ctrl-Shift-S", "Ctrl-s"),
        ("Ctrl-/", "Ctrl-7"),
        ("Ctrl-@", "Ctrl-Space"),
        ("Shift-a", "A"),
    ] {
        assert_eq!(key(one), key(other));
    }
    for text in ["Ctrl-S", "Shift-F7", "Alt--", "-", "+", "Ctrl-Alt-Left", "Space", "é", "F", "Shift-Tab"] {
        assert_eq!(key(text).to_string(), text);
    }
    assert!("Hyper-X".parse::<Key>().unwrap_err().contains("Ctrl, Alt, Shift"));
    assert!("Ctrl-".parse::<Key>().unwrap_err().contains("PageUp"));
}
