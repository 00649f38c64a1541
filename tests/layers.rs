//! The imports agree with `docs/architecture.md`: each layer uses only those that its row names, and no files import
//! each other, directly or by way of others.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

/// A module's path below `src/`.
type Module = Vec<String>;

/// The code of each module, without comments and tests.
fn modules() -> BTreeMap<Module, String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let (mut modules, mut folders) = (BTreeMap::new(), vec![root.clone()]);
    while let Some(folder) = folders.pop() {
        for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
                continue;
            }
            let relative: PathBuf = path.strip_prefix(&root).unwrap().with_extension("");
            let names = relative.iter().map(|name| name.to_str().unwrap().to_owned());
            let module: Module = names.filter(|name| name != "mod").collect();
            if path.extension().unwrap() == "rs" && !module.iter().any(|name| name == "tests" || name == "fixtures") {
                let text = fs::read_to_string(path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap();
                modules.insert(
                    module,
                    code.lines().map(|line| line.split("//").next().unwrap()).collect::<Vec<_>>().join("\n"),
                );
            }
        }
    }
    modules
}

/// Each path that `code` starts with, its braces multiplied out.
fn expand(code: &mut &str, prefix: &[String], paths: &mut Vec<Module>) {
    let mut path = prefix.to_vec();
    loop {
        *code = code.trim_start();
        if let Some(rest) = code.strip_prefix('{') {
            *code = rest;
            loop {
                expand(code, &path, paths);
                let end = code.find([',', '}']).unwrap();
                let is_last = code[end..].starts_with('}');
                *code = &code[end + 1..];
                if is_last {
                    return;
                }
            }
        }
        let end = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
        path.push(code[..end].to_owned());
        *code = &code[end..];
        let Some(rest) = code.strip_prefix("::") else { return paths.extend((end > 0).then_some(path)) };
        *code = rest;
    }
}

/// The paths from the crate's root that a module names, in `use` lines and in its code.
fn named(module: &Module, code: &str, all: &BTreeMap<Module, String>) -> Vec<Module> {
    // The program is a crate of its own, whose root is `cli/main.rs`.
    let root = if module[0] == "cli" { vec!["cli".to_owned()] } else { Vec::new() };
    let mut paths = Vec::new();
    for (at, _) in code.match_indices("::") {
        let start = code[..at].rfind(|c: char| !c.is_alphanumeric() && c != '_' && c != ':').map_or(0, |i| i + 1);
        let first = &code[start..at];
        let is_child = all.contains_key(&[&module[..], &[first.to_owned()]].concat());
        if first == "crate" || first == "super" || is_child {
            expand(&mut &code[start..], module, &mut paths);
        }
    }
    let absolute = |path: Module| {
        path.into_iter().fold(Module::new(), |mut whole, name| {
            match name.as_str() {
                "crate" => whole = root.clone(),
                "super" => drop(whole.pop()),
                "self" => {}
                _ => whole.push(name),
            }
            whole
        })
    };
    paths.into_iter().map(absolute).collect()
}

fn is_export(statement: &str) -> bool {
    statement.lines().any(|line| line.starts_with("pub") && line.contains(" use "))
}

/// The file that defines what `path` names, through any re-exports.
fn home(path: &Module, all: &BTreeMap<Module, String>) -> Option<Module> {
    let len = (1..=path.len()).rev().find(|&len| all.contains_key(&path[..len]))?;
    let module = path[..len].to_vec();
    let Some(item) = path.get(len) else { return Some(module) };
    let exports = all[&module].split(';').filter(|statement| is_export(statement));
    let origin = exports.flat_map(|line| named(&module, line, all)).find(|export| export.last() == Some(item));
    origin.map_or(Some(module), |origin| home(&origin, all))
}

/// The files that each file uses. A re-export is no use.
fn imports() -> BTreeMap<Module, BTreeSet<Module>> {
    let all = modules();
    let used = |(module, code): (&Module, &String)| {
        let code = code.split_inclusive(';').filter(|statement| !is_export(statement)).collect::<String>();
        let homes = named(module, &code, &all).into_iter().filter_map(|path| home(&path, &all));
        (module.clone(), homes.filter(|home| home != module).collect())
    };
    all.iter().map(used).collect()
}

#[test]
fn no_files_import_each_other() {
    let mut left = imports();
    assert!(left.values().map(BTreeSet::len).sum::<usize>() > 200, "the imports were not found");
    // Whatever is in no circle can be peeled off from one end or the other.
    loop {
        let is_outside = |(module, used): &(&Module, &BTreeSet<Module>)| {
            !used.iter().any(|other| left.contains_key(other)) || !left.values().any(|used| used.contains(*module))
        };
        let Some(module) = left.iter().find(is_outside).map(|(module, _)| module.clone()) else { break };
        left.remove(&module);
    }
    assert!(left.is_empty(), "in a circle: {:?}", left.keys().map(|module| module.join("/")).collect::<Vec<_>>());
}

#[test]
fn each_layer_uses_what_the_manual_says() {
    let manual = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/architecture.md")).unwrap();
    let mut layers = BTreeMap::<String, BTreeSet<String>>::new();
    for (module, used) in imports().into_iter().filter(|(module, _)| !["lib", "cli"].contains(&module[0].as_str())) {
        let others = used.into_iter().map(|other| other[0].clone()).filter(|other| *other != module[0]);
        layers.entry(module[0].clone()).or_default().extend(others);
    }
    let row = |layer: &str| manual.lines().position(|line| line.starts_with(&format!("| `src/{layer}/`"))).unwrap();
    for (layer, used) in &layers {
        let cell = manual.lines().nth(row(layer)).unwrap().rsplit('|').nth(1).unwrap();
        let stated: BTreeSet<String> = cell.split('`').skip(1).step_by(2).map(String::from).collect();
        assert_eq!(&stated, used, "{layer}");
        assert!(used.iter().all(|other| row(other) < row(layer)), "{layer} uses a layer below it");
    }
}
