//! Which file of a crate names an item of which other.
//!
//! An item counts against the file that defines it, whatever re-export it is reached by. Declaring
//! a module, or re-exporting from it, is no import.

use std::collections::{BTreeSet, VecDeque};

use crate::source::File;

/// A path in the code, such as `super::table::Row`.
struct Mention<'a> {
    segments: Vec<&'a str>,
    /// The name that a `use` brings in.
    brings: Option<&'a str>,
    is_re_export: bool,
}

fn mentions(file: &File) -> Vec<Mention<'_>> {
    let words = file.words();
    let (mut found, mut at) = (Vec::new(), 0);
    // A `super` in a module that is written out inside the file means the file itself.
    let (mut depth, mut inner_modules) = (0, Vec::new());
    while at < words.len() {
        let before = at.checked_sub(1).map_or("", |at| words[at]);
        let (is_use, first_new) = (before == "use", found.len());
        if is_use || (words.get(at + 1) == Some(&"::") && before != "::") {
            let is_public = is_use && at >= 2 && ["pub", ")"].contains(&words[at - 2]);
            read_tree(&words, &mut at, Vec::new(), (is_use, is_public), &mut found);
            for mention in &mut found[first_new..] {
                if !inner_modules.is_empty() && mention.segments[0] == "super" {
                    mention.segments[0] = "self";
                }
            }
            continue;
        }
        match words[at] {
            "{" => {
                inner_modules.extend((at >= 2 && words[at - 2] == "mod").then_some(depth));
                depth += 1;
            }
            "}" => {
                depth -= 1;
                inner_modules.pop_if(|outer| *outer == depth);
            }
            _ => {}
        }
        at += 1;
    }
    found
}

/// Reads `a::b`, `a::b as c` or `a::{b, c::d}`.
fn read_tree<'a>(
    words: &[&'a str],
    at: &mut usize,
    mut segments: Vec<&'a str>,
    (is_use, is_re_export): (bool, bool),
    found: &mut Vec<Mention<'a>>,
) {
    while words[*at] != "{" {
        segments.push(words[*at]);
        *at += 1;
        if words[*at] != "::" {
            let renamed = (words[*at] == "as").then(|| words[*at + 1]);
            *at += if renamed.is_some() { 2 } else { 0 };
            let last = segments.iter().rev().find(|name| **name != "self").copied();
            let brings = renamed.or(last).filter(|_| is_use);
            return found.push(Mention {
                segments,
                brings,
                is_re_export,
            });
        }
        *at += 1;
    }
    *at += 1;
    while words[*at] != "}" {
        read_tree(words, at, segments.clone(), (is_use, is_re_export), found);
        *at += usize::from(words[*at] == ",");
    }
    *at += 1;
}

struct Crate<'a> {
    files: &'a [File],
    mentions: Vec<Vec<Mention<'a>>>,
}

impl Crate<'_> {
    fn file_of(&self, module: &[String]) -> Option<usize> {
        self.files.iter().position(|file| file.module == module)
    }

    /// The file that defines what `segments` names in file `from`. `None` in another crate.
    fn resolve(&self, from: usize, segments: &[&str]) -> Option<usize> {
        let Some((&name, rest)) = segments.split_first() else {
            return Some(from);
        };
        let module = &self.files[from].module;
        let next = match name {
            "crate" => self.file_of(&[]),
            "super" => self.file_of(module.split_last()?.1),
            "self" => Some(from),
            _ => self.file_of(&[&module[..], &[name.to_owned()]].concat()),
        };
        if let Some(next) = next {
            return self.resolve(next, rest);
        }
        let brings_it =
            |mention: &&Mention| mention.brings == Some(name) && mention.segments[0] != name;
        match self.mentions[from].iter().find(brings_it) {
            Some(import) if self.is_local(from, import.segments[0]) => {
                self.resolve(from, &[&import.segments[..], rest].concat())
            }
            Some(_) => None,
            None => Some(from),
        }
    }

    /// Whether a path that begins so in file `from` stays in this crate.
    fn is_local(&self, from: usize, first: &str) -> bool {
        self.resolve(from, &[first])
            .is_some_and(|file| file != from || ["self", "crate"].contains(&first))
    }

    fn imports(&self, from: usize) -> BTreeSet<usize> {
        let imports = self.mentions[from]
            .iter()
            .filter(|mention| !mention.is_re_export);
        let files = imports.filter_map(|mention| self.resolve(from, &mention.segments));
        files.filter(|&file| file != from).collect()
    }
}

/// For each file that is in a circle, the shortest such circle.
pub fn circles(files: &[File]) -> BTreeSet<String> {
    let mentions = files.iter().map(mentions).collect();
    let whole = Crate { files, mentions };
    let imports: Vec<_> = (0..files.len()).map(|file| whole.imports(file)).collect();
    let circle_through = |start: usize| {
        let (mut seen, mut queue) = (BTreeSet::new(), VecDeque::from([vec![start]]));
        while let Some(route) = queue.pop_front() {
            for &next in &imports[*route.last()?] {
                if next == start {
                    return Some(route);
                }
                if seen.insert(next) {
                    queue.push_back([&route[..], &[next]].concat());
                }
            }
        }
        None
    };
    let describe = |mut circle: Vec<usize>| {
        let first = (0..circle.len()).min_by_key(|&at| circle[at]).unwrap();
        circle.rotate_left(first);
        let names = circle
            .iter()
            .map(|&file| format!("{} -> ", files[file].name));
        names.collect::<String>() + "itself"
    };
    (0..files.len())
        .filter_map(circle_through)
        .map(describe)
        .collect()
}

#[test]
fn a_circle_is_seen_through_a_re_export_and_not_in_a_comment() {
    let with = |b: &str| {
        circles(&[
            File::new("x/src/a.rs", "use crate::{B, b::other}; pub struct A;"),
            File::new("x/src/b.rs", b),
            File::new("x/src/lib.rs", "mod a; mod b; pub use a::A; pub use b::B;"),
        ])
    };
    let circle = BTreeSet::from(["x/src/a.rs -> x/src/b.rs -> itself".to_owned()]);
    assert_eq!(with("use crate::A as First;"), circle);
    assert_eq!(with("fn f() { super::a::A; }"), circle);
    assert!(with("// crate::A\nconst T: &str = \"crate::A\";").is_empty());
}
