//! Matching names as people type them.

use alloc::vec::Vec;

/// A name without its case, or the marks that part its words: `ELT(DT)` is `elt-dt`.
fn letters(name: &str) -> impl Iterator<Item = char> {
    name.chars()
        .filter(|c| !matches!(c, '-' | '_' | ' ' | '(' | ')'))
        .map(|c| c.to_ascii_lowercase())
}

pub(super) fn same_name(a: &str, b: &str) -> bool {
    letters(a).eq(letters(b))
}

/// Whether `typed` looks like a slip for `name`: a letter or two wrong, or its unit left off.
pub(super) fn is_near(typed: &str, name: &str) -> bool {
    let without_unit = name
        .rsplit_once('_')
        .is_some_and(|(stem, _)| same_name(typed, stem));
    let (typed, name): (Vec<char>, Vec<char>) = (letters(typed).collect(), letters(name).collect());
    without_unit || within_edits(&typed, &name, if name.len() > 4 { 2 } else { 1 })
}

/// Whether so many insertions, deletions, changes or swaps turn `a` into `b`.
fn within_edits(a: &[char], b: &[char], edits: usize) -> bool {
    let common = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    match (&a[common..], &b[common..]) {
        ([], rest) | (rest, []) => rest.len() <= edits,
        _ if edits == 0 => false,
        ([a0, a1, a @ ..], [b0, b1, b @ ..])
            if (a0, a1) == (b1, b0) && within_edits(a, b, edits - 1) =>
        {
            true
        }
        (a, b) => [(1, 0), (0, 1), (1, 1)]
            .iter()
            .any(|&(i, j)| within_edits(&a[i..], &b[j..], edits - 1)),
    }
}
