//! The dependencies that the book's page on contributing allows.

use std::fs;
use std::path::Path;

#[test]
fn a_crate_depends_only_on_its_own_folder_and_those_below() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let workspace = fs::read_to_string(root.join("Cargo.toml")).unwrap();
    let crates = Vec::from_iter(workspace.lines().filter_map(|line| {
        let (name, path) = line.split_once(" = { path = \"crates/")?;
        Some((name, path.split_once('"')?.0, path.split_once('/')?.0))
    }));
    assert!(crates.len() > 20);
    for (name, path, folder) in &crates {
        let manifest =
            fs::read_to_string(root.join("crates").join(path).join("Cargo.toml")).unwrap();
        let is_used =
            |other: &str| manifest.lines().any(|line| line.split([' ', '.']).next() == Some(other));
        for (other, _, its_folder) in crates.iter().filter(|(other, ..)| is_used(other)) {
            let is_below = *its_folder == "common" || *its_folder == "hfc" && *folder != "common";
            assert!(its_folder == folder || is_below, "{name} depends on {other}");
        }
    }
}
