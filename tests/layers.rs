//! Each module uses only those above it in `src/lib.rs`, and the front ends never reach the machine.

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => {
            [path.into(), path.with_extension("rs")].into_iter().filter(|file| file.is_file()).collect()
        }
    }
}

#[test]
fn modules_use_only_the_layers_above_them() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let library = fs::read_to_string(root.join("lib.rs")).unwrap();
    let layers: Vec<&str> =
        library.lines().filter_map(|line| line.split_once("mod ")?.1.strip_suffix(';')).collect();
    assert!(layers.len() > 10, "the layers are {layers:?}");
    let mut faults = Vec::new();
    for (depth, layer) in layers.iter().enumerate() {
        let allowed = match *layer {
            "line" | "tui" => &["platform", "picture", "config", "session", layer][..],
            _ => &layers[..=depth],
        };
        for file in
            sources(&root.join(layer)).into_iter().filter(|file| !file.to_string_lossy().contains("/test"))
        {
            let text = fs::read_to_string(&file).unwrap();
            let used = text
                .split("crate::")
                .skip(1)
                .map(|rest| rest.split(|it: char| !it.is_alphanumeric()).next().unwrap());
            faults.extend(
                used.filter(|used| !allowed.contains(used))
                    .map(|used| format!("{} uses {used}", file.display())),
            );
        }
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn only_platform_names_the_systems_own_calls() {
    let marks =
        ["libc::", "rustix::", "signal_hook::", "std::os::", "cfg(unix)", "target_os", "\"/bin/", "\"/proc/"];
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let is_bound = |file: &PathBuf| {
        let name = file.strip_prefix(&root).unwrap().to_string_lossy();
        name.ends_with(".rs") && !name.starts_with("platform") && !name.contains("/test")
    };
    for file in sources(&root).into_iter().filter(is_bound) {
        let text = fs::read_to_string(&file).unwrap();
        assert_eq!(marks.iter().find(|mark| text.contains(*mark)), None, "in {}", file.display());
    }
}
