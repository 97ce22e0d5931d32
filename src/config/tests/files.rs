use std::collections::BTreeMap;
use std::time::Duration;

use ratatui::style::Color;

use super::{Home, MODERN};
use crate::config::{ColourDepth, Config, Folders, History, Key, Overrides, Role, Terminal};

fn keys(names: &[&str]) -> Vec<Key> {
    names.iter().map(|name| name.parse().unwrap()).collect()
}

#[test]
fn a_keymap_extends_another_and_rebinds_actions() {
    let mine = "extends = 'uk'\n[prefixed]\nr = ''\nR = '⍴'\n[actions]\nfix = ['F12', 'Ctrl-W']\nquit = []\n\
                [leader]\nfix = 'f Enter'";
    let config = "keymap = 'mine'\n[typing]\nprefix = '§'";
    let keymap = Home::with(&[("config.toml", config), ("keymaps/mine.toml", mine)]).load().keymap;
    assert_eq!(keymap.how_to_type('⍴').unwrap(), "§ R");
    assert_eq!(keymap.how_to_type('⍒').unwrap(), "§ £");
    assert_eq!(keymap.keys_for("fix").unwrap(), keys(&["F12", "Ctrl-W"]));
    assert_eq!(keymap.keys_for("quit").unwrap(), []);
    assert_eq!(keymap.leader_sequence_for("fix").unwrap(), keys(&["f", "Enter"]));
    assert_eq!(keymap.leader_sequence_for("quit"), None);
}

#[test]
fn a_file_may_extend_the_built_in_one_that_it_hides() {
    let keymap = Home::with(&[("keymaps/us.toml", "extends = 'us'\nprefixed.Q = 'λ'")]).load().keymap;
    assert_eq!([keymap.how_to_type('λ').unwrap(), keymap.how_to_type('⍳').unwrap()], ["` Q", "` i"]);
}

#[test]
fn a_path_starts_from_the_file_that_gives_it_and_options_win() {
    let home = Home::with(&[
        ("config.toml", "keymap = 'more/a.toml'"),
        ("more/a.toml", "extends = 'b.toml'"),
        ("more/b.toml", "extends = 'de'"),
    ]);
    assert_eq!(home.load().keymap.how_to_type('↑').unwrap(), "< z");
    let (config, _) = home.try_load(Overrides { keymap: Some("cp6".into()), ..Overrides::default() });
    assert_eq!(config.keymap.how_to_type('↑').unwrap(), "$TAK");
}

#[test]
fn a_mistake_names_the_file_the_line_and_the_choices() {
    let (keymap, theme) = ("keymaps/us.toml", "themes/dark.toml");
    for (file, text, line, words) in [
        ("config.toml", "\npreveiw = true", 2, "`preview`"),
        ("config.toml", "\n\nkeymap = 'dvorak'", 3, "the choices are apl2, aplx, cp6"),
        ("config.toml", "theme = 'gone.toml'", 1, "there is no file gone.toml"),
        ("config.toml", "colours = 'lots'", 1, "`256`"),
        ("config.toml", "ascii = 'yes'", 1, "boolean"),
        ("config.toml", "[typing]\nprefix = 'Ctl-A'", 2, "Ctrl, Alt, Shift"),
        ("config.toml", "mouse = false\nkeymap = \"us", 2, "string"),
        (keymap, "[actions]\nfix = 'F1'\nqiut = 'F2'", 3, "the choices are fix, quit"),
        (keymap, "[actions]\nfix = 'F99'", 2, "F1 to F24"),
        (keymap, "[leader]\nfix = ''", 2, "at least one key"),
        (keymap, "[prefixed]\na = '⍺'\nab = '⍵'", 3, "one character"),
        (keymap, "[direct]\na = \"\\u001b\"", 2, "control character"),
        (keymap, "[overstrikes]\nabc = '⍵'", 2, "two characters"),
        (keymap, "[mnemonics]\nrho = '⍴'", 2, "$ and up to 8"),
        (keymap, "\n[keyboard]\nrows = ['ab']\nshifted = ['A']", 2, "same number of keys"),
        (keymap, "extends = './us.toml'", 1, "extends itself"),
        (theme, "[interface]\nerorr = 'red'", 2, "`error`"),
        (theme, "extends = 'dark'\n[interface]\nerror = 'blod red'", 3, "bold, dim"),
        (theme, "[palette]\nink = '#12345'", 2, "#rrggbb"),
        (theme, "[syntax]\nstring = 'red on'", 2, "needs a colour"),
    ] {
        let (_, mistake) = Home::with(&[(file, text)]).try_load(Overrides::default());
        assert!(mistake.starts_with(&format!("{file}:{line}: ")) && mistake.contains(words), "{mistake}");
    }
}

#[test]
fn after_a_mistake_the_previous_settings_stay() {
    let home = Home::with(&[("config.toml", "keymap = 'de'\npreview = false")]);
    let mut config = home.load();
    home.write("config.toml", "keymap = 'fr'\npreview = maybe");
    assert_eq!(config.reload().len(), 1);
    home.write("keymaps/de.toml", "extends = 3");
    assert_eq!(config.reload().len(), 2);
    assert_eq!((config.keymap.prefix, config.settings.preview), (Some('<'.into()), false));
    home.write("config.toml", "keymap = 'fr'");
    assert_eq!(config.reload(), []);
    assert_eq!((config.keymap.prefix, config.settings.preview), (Some('²'.into()), true));
}

#[test]
fn files_may_be_saved_as_windows_saves_them() {
    let text = "\u{FEFF}[typing]\r\nprefix = '§'\r\n";
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let home = Home::with(&[]);
    for bytes in [text.as_bytes(), &utf16] {
        home.write("config.toml", bytes);
        assert_eq!(home.load().keymap.prefix, Some('§'.into()));
    }
    home.write("config.toml", b"# \xA7");
    assert!(home.try_load(Overrides::default()).1.ends_with("save it as UTF-8"));
}

#[test]
fn missing_and_unwritable_folders_are_no_failure() {
    let home = Home::with(&[("file", "")]);
    let blocked = Some(home.0.path().join("file/folder"));
    for folders in [Folders::default(), Folders { config: blocked.clone(), state: blocked }] {
        let (config, mistakes) = Config::load_from(folders, MODERN, Overrides::default(), &[]);
        assert_eq!(mistakes, []);
        let mut history = History::load(&config);
        history.add("2+2");
        assert_eq!(history.entries(), ["2+2"]);
        config.folders.remember_layout(&BTreeMap::from([("split", 60)]));
        assert_eq!(config.folders.recall_layout::<BTreeMap<String, u8>>(), None);
        drop(config.watch(|| ()));
    }
}

#[test]
fn the_layout_is_remembered() {
    let folders = Home::with(&[]);
    let layout = BTreeMap::from([("split".to_owned(), 60)]);
    folders.load().folders.remember_layout(&layout);
    assert_eq!(folders.load().folders.recall_layout(), Some(layout));
}

#[test]
fn processes_share_one_history() {
    let home = Home::with(&[]);
    let (mut one, mut other) = (History::load(&home.load()), History::load(&home.load()));
    ["  +\\⍳3", "+\\⍳3", " "].into_iter().for_each(|entry| one.add(entry));
    other.add("F←{\n⍵}");
    one.add("⍴X");
    assert_eq!(History::load(&home.load()).entries(), ["+\\⍳3", "F←{\n⍵}", "⍴X"]);
    home.write("config.toml", "history = false");
    History::load(&home.load()).add("secret");
    home.write("config.toml", "");
    assert_eq!(History::load(&home.load()).entries().len(), 3);
}

#[test]
fn a_long_history_is_cut_to_its_newest_entries() {
    let lines: String = (0..3 * History::KEPT).map(|number| format!("{number}\n")).collect();
    let home = Home::with(&[("state/history", &lines)]);
    assert_eq!(History::load(&home.load()).entries()[0], (2 * History::KEPT).to_string());
    let kept = std::fs::read_to_string(home.0.path().join("state/history")).unwrap();
    assert_eq!(kept.lines().count(), History::KEPT);
}

#[test]
fn saving_a_file_wakes_the_watcher() {
    let home = Home::with(&[]);
    let (sender, changes) = crossbeam_channel::unbounded();
    let _watcher = home.load().watch(move || sender.send(()).unwrap_or(())).unwrap();
    home.write("themes/dark.toml", "extends = 'light'");
    assert_eq!(changes.recv_timeout(Duration::from_secs(60)), Ok(()));
}

#[test]
fn the_environment_describes_the_terminal() {
    for (variables, has_unicode, colours) in [
        ("TERM=xterm-256color LANG=en_GB.UTF-8", true, ColourDepth::Indexed),
        ("TERM=xterm COLORTERM=truecolor", true, ColourDepth::Full),
        ("TERM=xterm COLORTERM=truecolor NO_COLOR=1", true, ColourDepth::None),
        ("TERM=xterm NO_COLOR= LC_ALL=C LANG=C.utf8", false, ColourDepth::Basic),
        ("TERM=vt100 LANG=C.UTF-8", false, ColourDepth::None),
        ("TERM=vte-256color", true, ColourDepth::Indexed),
        ("TERM=linux", false, ColourDepth::Basic),
        ("TERM=dumb", true, ColourDepth::None),
    ] {
        let variables: BTreeMap<_, _> =
            variables.split(' ').filter_map(|pair| pair.split_once('=')).collect();
        let terminal = Terminal::described_by(|name| variables.get(name).map(|value| value.to_string()));
        assert_eq!((terminal.has_unicode, terminal.colours), (has_unicode, colours), "{variables:?}");
    }
}

#[test]
fn the_terminal_command_switches_output_and_input() {
    let mut config = Home::with(&[]).load();
    let mut command = |arguments| {
        let reply = config.terminal_command(arguments);
        config.reload();
        (reply.unwrap_or_else(|why| why[..9].into()), config.is_ascii(), config.keymap.mnemonics().is_some())
    };
    assert_eq!(command(""), ("IS UNICODE".into(), false, false));
    assert_eq!(command("ascii"), ("WAS UNICODE".into(), true, true));
    assert_eq!(command("OUTPUT 13"), ("WAS ASCII".into(), false, true));
    assert_eq!(command("7"), ("INCORRECT".into(), false, true));
    assert_eq!(command("1"), ("WAS 13".into(), false, false));
}

#[test]
fn the_examples_in_the_manual_load() {
    let examples =
        |page: &'static str| page.split("```toml\n").skip(1).filter_map(|rest| rest.split("```").next());
    let pages = [include_str!("../../../docs/configuration.md"), include_str!("../../../docs/keymaps.md")];
    let files = ["config.toml", "themes/light.toml", "keymaps/uk.toml"];
    let files: Vec<_> = files.into_iter().zip(pages.into_iter().flat_map(examples)).collect();
    let config = Home::with(&files).load();
    assert_eq!(config.keymap.how_to_type('π').unwrap(), "$PI");
    assert_eq!(config.theme.style(Role::Error).bg, Some(Color::Red));
}
