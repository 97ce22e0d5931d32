use std::fmt::Write;
use std::fs;
use std::path::Path;

use super::*;
use crate::config::{Folders, Overrides};
use crate::tui::testing::{Rig, config};

#[test]
fn every_action_has_its_own_leader_sequence_of_plain_keys() {
    let bindings = Rig::new().app.bindings;
    for action in all() {
        let keys = parse(action.sequence);
        assert!(
            keys.iter().all(|key| key.character().is_some_and(|key| key.is_ascii_graphic())),
            "{}",
            action.name
        );
        assert!(
            (0..keys.len()).all(|end| matches!(bindings.after_leader(&keys[..end]), Sequence::Begun)),
            "{}",
            action.name
        );
        assert!(
            matches!(bindings.after_leader(&keys), Sequence::Complete(found) if found.name == action.name)
        );
    }
}

#[test]
fn every_default_key_reaches_its_action_from_some_pane() {
    let bindings = Rig::new().app.bindings;
    for action in all() {
        let reaches = |key| {
            Pane::ALL
                .into_iter()
                .any(|pane| bindings.action(key, pane).is_some_and(|found| found.name == action.name))
        };
        assert!(parse(action.keys).into_iter().all(reaches), "{}", action.name);
    }
}

#[test]
fn a_keymap_rebinds_actions_and_the_leader() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("mine.toml");
    fs::write(
        &file,
        "extends = 'us'\n[actions]\nleader = 'Ctrl-G'\nglyphs = 'Ctrl-P'\n[leader]\nkeys = 'p'\n",
    )
    .unwrap();
    let mut rig = Rig::with(config(
        Folders::default(),
        Overrides { keymap: Some(file.display().to_string()), ..Overrides::default() },
    ));
    rig.press("Ctrl-P").shows("╭ Glyphs").press("Esc Ctrl-G p").shows("╭ Keys");
}

fn reference_page() -> String {
    let mut page = String::from(include_str!("keys_preface.md"));
    let code = |keys: &str| if keys.is_empty() { String::new() } else { format!("`{keys}`") };
    for group in GROUPS {
        write!(
            page,
            "\n## {}\n\n| Action | Keys | After `{LEADER_KEY}` | What it does |\n|---|---|---|---|\n",
            group.title
        )
        .unwrap();
        for action in group.actions {
            let mut keys = action.keys.split_whitespace().map(code).collect::<Vec<_>>().join(", ");
            if let Scope::Only(pane) = action.scope {
                write!(keys, " in {}", pane.title()).unwrap();
            }
            writeln!(
                page,
                "| {} | {keys} | {} | {} |",
                code(action.name),
                code(action.sequence),
                action.help
            )
            .unwrap();
        }
    }
    page
}

#[test]
fn the_reference_page_is_the_table() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/keys.md");
    if std::env::var_os("UPDATE_DOCS").is_some() {
        fs::write(&path, reference_page()).unwrap();
    }
    assert!(fs::read_to_string(path).unwrap() == reference_page(), "run the tests with UPDATE_DOCS=1");
}
