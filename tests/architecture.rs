//! Holds the source to the rules of `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// A module may use only those before it.
const LAYERS: &str = "platform stats shogi language record eval policy mate search difficulty book play usi review console lab cli fuzz";

type Module = Vec<String>;

/// Each module's code, without its comments and its tests.
fn sources() -> BTreeMap<Module, String> {
    fn walk(path: &Path, module: &[String], found: &mut BTreeMap<Module, String>) {
        for path in path.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            let stem = path.file_stem().unwrap().to_str().unwrap().to_owned();
            let inner: Module = module.iter().cloned().chain((stem != "mod").then_some(stem)).collect();
            if path.is_dir() {
                walk(&path, &inner, found);
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                let text = fs::read_to_string(path).unwrap();
                let code = text.lines().take_while(|&line| line != "mod tests {");
                let code = code.filter(|line| !line.trim_start().starts_with("//"));
                found.insert(inner, code.collect::<Vec<_>>().join("\n"));
            }
        }
    }
    let mut found = BTreeMap::new();
    walk(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), &[], &mut found);
    found.retain(|module, _| !["lib", "main"].contains(&module[0].as_str()));
    found
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric() && letter != '_').filter(|word| !word.is_empty())
}

/// The names of the structs, enums, traits and type aliases at the top level of a file.
fn types(code: &str) -> impl Iterator<Item = &str> {
    code.lines().filter(|line| !line.starts_with(' ')).filter_map(|line| {
        let mut words = words(line).skip_while(|word| ["pub", "crate", "super"].contains(word));
        words.next().filter(|word| ["struct", "enum", "trait", "type"].contains(word)).and(words.next())
    })
}

#[test]
fn a_module_uses_only_the_layers_before_it() {
    let layer = |name: &str| LAYERS.split(' ').position(|layer| layer == name).expect(name);
    for (module, code) in sources() {
        for used in code.split("crate::").skip(1).filter_map(|rest| words(rest).next()) {
            assert!(layer(used) <= layer(&module[0]), "{module:?} uses {used}");
        }
        let is_engine = layer(&module[0]) <= layer("usi");
        assert!(!is_engine || !words(&code).any(|word| word == "clap"), "{module:?} uses clap");
    }
}

#[test]
fn no_two_types_share_a_name() {
    let (sources, mut homes) = (sources(), BTreeMap::new());
    for (module, code) in &sources {
        for name in types(code) {
            assert_eq!(homes.insert(name, module), None, "{name} is also in {module:?}");
        }
    }
    assert_eq!(homes["TranspositionTable"].join("::"), "search::transposition_table");
}

/// A file imports the siblings that it names, and those whose types it takes from the parent's re-exports.
#[test]
fn no_files_import_each_other_in_a_circle() {
    let sources = sources();
    let imported = |module: &Module, code: &str| -> BTreeSet<Module> {
        let statements = code.split("use super::").skip(1).filter_map(|rest| rest.split(';').next());
        let names: BTreeSet<&str> = statements.flat_map(words).collect();
        let is_named = |(other, code): &(&Module, &String)| {
            let is_sibling = *other != module && other[..other.len() - 1] == module[..module.len() - 1];
            is_sibling
                && types(code).chain([other[other.len() - 1].as_str()]).any(|name| names.contains(name))
        };
        sources.iter().filter(is_named).map(|(other, _)| other.clone()).collect()
    };
    let mut left: BTreeMap<_, _> =
        sources.iter().map(|(module, code)| (module, imported(module, code))).collect();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > sources.len());
    // Files that import nothing that is left are taken away, until only circles and their users remain.
    while let Some((&free, _)) =
        left.iter().find(|(_, used)| used.iter().all(|used| !left.contains_key(used)))
    {
        left.remove(free);
    }
    assert!(left.is_empty(), "{:?}", left.keys());
}
