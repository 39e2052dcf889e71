//! Imports point only down the layers, and never form a circle of any length.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

const FRONT_ENDS: [&str; 3] = ["cli", "server", "api"];
const SOLVER: [&str; 10] = [
    "request",
    "study",
    "scheme",
    "link_budget",
    "channel",
    "problem",
    "fields",
    "choices",
    "text",
    "math",
];

/// Each module's source without its tests, by its path.
fn read_modules(folder: &Path, modules: &mut BTreeMap<String, String>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            read_modules(&path, modules);
        } else if path.extension().is_some_and(|e| e == "rs") && !path.ends_with("tests.rs") {
            let name = path.with_extension("").to_str().unwrap().replace(['/', '\\'], "::");
            let source = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
            let code = source.split("mod tests {").next().unwrap();
            modules.insert(
                format!("crate{}", name.trim_end_matches("::mod").split_once("src").unwrap().1),
                code.to_owned(),
            );
        }
    }
}

/// Every path in a module's `use` items, from the crate's root.
fn imports(module: &str, source: &str) -> Vec<String> {
    let parent = module.rsplit_once("::").unwrap().0;
    let items = source.split("\nuse ").skip(1).chain(source.split("\npub use ").skip(1));
    let paths = items.flat_map(|item| {
        let item = item.split(';').next().unwrap();
        let (stem, names) = item.split_once('{').unwrap_or(("", item));
        let names = names.split([',', '}']).map(str::trim).filter(|name| !name.is_empty());
        names.map(move |name| format!("{stem}{name}"))
    });
    let absolute = |path: String| {
        path.replacen("self::", &format!("{module}::"), 1).replacen(
            "super::",
            &format!("{parent}::"),
            1,
        )
    };
    paths.map(absolute).collect()
}

#[test]
fn in_the_front_ends() {
    assert_imports_point_down("src", &FRONT_ENDS, 100);
}

#[test]
fn in_the_solver() {
    assert_imports_point_down("solver/src", &SOLVER, 300);
}

#[test]
fn in_the_python_binding() {
    assert_imports_point_down("bindings/python/src", &[], 10);
}

/// With fewer than `fewest_imports` this test has failed to read the source.
fn assert_imports_point_down(folder: &str, layers: &[&str], fewest_imports: usize) {
    let mut modules = BTreeMap::new();
    read_modules(Path::new(folder), &mut modules);
    let root = modules.remove("crate::lib").unwrap();
    // What the root exports stands for the module that it comes from.
    let exported = imports("crate::lib", &root);
    let owner = |path: String| {
        let name = path.strip_prefix("crate").unwrap_or("?");
        let source = exported
            .iter()
            .find(|own| own.ends_with(name) && name.len() > 2 && !name[2..].contains(':'));
        let path = source
            .filter(|_| !modules.contains_key(&path))
            .map_or(path.clone(), |own| format!("crate::{own}"));
        modules
            .keys()
            .filter(|module| format!("{path}::").starts_with(&format!("{module}::")))
            .max_by_key(|module| module.len())
    };
    let layer =
        |module: &str| layers.iter().position(|layer| module.split("::").nth(1) == Some(layer));
    let mut graph: BTreeMap<&String, BTreeSet<&String>> = BTreeMap::new();
    for (module, source) in &modules {
        let used: BTreeSet<&String> = imports(module, source)
            .into_iter()
            .filter_map(owner)
            .filter(|&other| other != module)
            .collect();
        assert!(
            used.iter().all(|other| layer(other) >= layer(module)),
            "{module} imports upwards: {used:?}"
        );
        graph.insert(module, used);
    }
    assert!(graph.values().map(BTreeSet::len).sum::<usize>() > fewest_imports);
    while let Some((&leaf, _)) =
        graph.iter().find(|(_, used)| used.iter().all(|other| !graph.contains_key(other)))
    {
        graph.remove(leaf);
    }
    assert!(graph.is_empty(), "these are in a circle, or import one: {:?}", graph.keys());
}
