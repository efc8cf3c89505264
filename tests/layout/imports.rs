//! No two files import each other, whether directly or by way of others.
//!
//! A file imports another if one of its paths leads to an item that the other defines. Re-exports
//! count as imports, and are followed to their source. Unit tests at a file's end do not count.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

type Names = Vec<String>;

#[derive(Default)]
struct Module {
    /// Every path in its code, with `use` trees spread out.
    paths: Vec<Names>,
    /// What its `use` declarations bind.
    bound: BTreeMap<String, Names>,
    macros: Names,
}

/// Words, `::` and single marks, without comments.
fn tokens(source: &str) -> Vec<String> {
    let code = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens: Vec<String> = Vec::new();
    for line in code.lines().filter(|line| !line.trim_start().starts_with("//")) {
        let is_in_word = |c: char| c.is_alphanumeric() || "_$".contains(c);
        let mut before = ' ';
        for c in line.chars() {
            if (is_in_word(c) && is_in_word(before)) || (c, before) == (':', ':') {
                tokens.last_mut().unwrap().push(c);
            } else if !c.is_whitespace() {
                tokens.push(c.into());
            }
            before = c;
        }
    }
    tokens
}

fn parse(source: &str) -> Module {
    let (mut module, mut in_use) = (Module::default(), false);
    let (mut path, mut stems) = (Names::new(), Vec::<Names>::new());
    let tokens = tokens(source);
    let definitions = tokens.windows(3).filter(|three| three[0] == "macro_rules");
    module.macros = definitions.map(|three| three[2].clone()).collect();
    for (token, next) in tokens.iter().zip(&tokens[1..]) {
        match &**token {
            // Not the `use<T>` of a return type.
            "use" if next != "<" => in_use = true,
            ";" => in_use = false,
            "::" => {}
            "{" if in_use => stems.push(std::mem::take(&mut path)),
            "}" if in_use => drop(stems.pop()),
            "," if in_use => {}
            _ if next == "::" => path.push(token.clone()),
            _ if in_use || !path.is_empty() => {
                let mut whole = [stems.concat(), std::mem::take(&mut path)].concat();
                whole.extend((token != "self").then(|| token.clone()));
                if let Some(name) = whole.last().filter(|_| in_use && whole.len() > 1) {
                    module.bound.insert(name.clone(), whole.clone());
                }
                module.paths.push(whole);
            }
            _ => {}
        }
    }
    module
}

/// A crate's modules, by their paths from its root.
struct Crate(BTreeMap<Names, Module>);

impl Crate {
    fn new<'a>(files: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let name = |file: &str| {
            let parts = file.trim_end_matches(".rs").split(['/', '\\']);
            parts.filter(|part| !["mod", "lib", "main"].contains(part)).map(Into::into).collect()
        };
        Crate(files.into_iter().map(|(file, source)| (name(file), parse(source))).collect())
    }

    /// The module that defines what `path` means in `from`. What is not found is `from`'s own.
    fn home(&self, from: &Names, path: &[String]) -> Names {
        let Some((first, rest)) = path.split_first() else { return from.clone() };
        let child = [&from[..], &path[..1]].concat();
        match (&**first, self.0[from].bound.get(first)) {
            ("crate", _) => self.home(&Names::new(), rest),
            ("super", _) => self.home(&from[..from.len() - 1].to_vec(), rest),
            _ if self.0.contains_key(&child) => self.home(&child, rest),
            // An exported macro stands at the root, whichever file defines it.
            _ if from.is_empty() && self.macro_home(first).is_some() => {
                self.macro_home(first).unwrap()
            }
            (_, Some(source)) if self.is_own(from, source) => {
                self.home(from, &[source, rest].concat())
            }
            (_, Some(_)) => vec!["another crate".into()],
            (_, None) => from.clone(),
        }
    }

    fn macro_home(&self, name: &String) -> Option<Names> {
        self.0.iter().find(|(_, module)| module.macros.contains(name)).map(|(home, _)| home.clone())
    }

    fn is_own(&self, from: &Names, path: &[String]) -> bool {
        ["crate", "super"].contains(&&*path[0])
            || self.0.contains_key(&[&from[..], &path[..1]].concat())
    }

    /// The imports that lie on a circle, as `a -> b`.
    fn circular_imports(&self) -> Vec<String> {
        let imports = |from: &Names| -> BTreeSet<Names> {
            let homes = self.0[from].paths.iter().map(|path| self.home(from, path));
            homes.filter(|home| home != from && self.0.contains_key(home)).collect()
        };
        let imports: BTreeMap<_, _> = self.0.keys().map(|name| (name, imports(name))).collect();
        let leads_to = |start: &Names, goal: &Names| {
            let (mut seen, mut open) = (BTreeSet::new(), vec![start]);
            while let Some(name) = open.pop() {
                open.extend(imports[name].iter().filter(|&next| seen.insert(next)));
            }
            seen.contains(goal)
        };
        let pairs = imports.iter().flat_map(|(&from, all)| all.iter().map(move |to| (from, to)));
        pairs
            .filter(|(from, to)| leads_to(to, from))
            .map(|(from, to)| format!("{} -> {}", from.join("::"), to.join("::")))
            .collect()
    }
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let entries = folder.read_dir().unwrap().map(|entry| entry.unwrap().path());
    let all = entries.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    all.filter(|path| path.extension().is_some_and(|end| end == "rs")).collect()
}

#[test]
fn no_two_files_import_each_other() {
    let (mut found, mut count) = (Vec::new(), 0);
    for folder in crate::crate_folders() {
        let source = folder.join("src");
        let read = |file: PathBuf| {
            let name = file.strip_prefix(&source).unwrap().display().to_string();
            (name, std::fs::read_to_string(file).unwrap().replace('\r', ""))
        };
        let files: Vec<_> = rust_files(&source).into_iter().map(read).collect();
        let imports = Crate::new(files.iter().map(|(name, text)| (&**name, &**text)));
        let place = |import| format!("{}: {import}", source.display());
        found.extend(imports.circular_imports().into_iter().map(place));
        count += files.len();
    }
    assert!(found.is_empty() && count > 200, "among {count} files:\n{}", found.join("\n"));
}

#[test]
fn a_circle_is_found_through_re_exports_and_plain_paths() {
    let files = |last| {
        Crate::new([
            ("lib.rs", "mod a; mod b; pub use a::A;"),
            ("a.rs", "use crate::b::{self, c::C}; pub struct A(C);"),
            ("b/mod.rs", "pub mod c;"),
            ("b/c.rs", last),
        ])
    };
    assert_eq!(
        files("pub struct C(Box<crate::A>);").circular_imports(),
        ["a -> b::c", "b::c -> a"]
    );
    assert_eq!(files("// crate::A\npub struct C(std::fs::File);").circular_imports(), [""; 0]);
}
