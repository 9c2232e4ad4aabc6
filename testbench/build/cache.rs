//! Folders that are made again only when their recipe changes.
//!
//! They lie outside `OUT_DIR`, which differs between sets of features and between build and clippy.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

pub struct Cache {
    root: PathBuf,
    /// What every recipe depends on.
    tools: String,
    /// Keeps out other runs of this script.
    _lock: File,
}

impl Cache {
    pub fn open(tools: String) -> Self {
        let root = scratch::path("sar406-models");
        let lock = File::create(root.join("lock")).expect("the cache is writable");
        lock.lock().expect("the cache can be locked");
        Self {
            root,
            tools,
            _lock: lock,
        }
    }

    /// The folder `name`. Unless it was made from this `recipe`, it is emptied and given to `make`.
    pub fn folder(&self, name: &str, recipe: &str, make: impl FnOnce(&Path)) -> PathBuf {
        let folder = self.root.join(name);
        let (stamp, recipe) = (folder.join("recipe"), format!("{}{recipe}", self.tools));
        if fs::read_to_string(&stamp).ok().as_ref() != Some(&recipe) {
            if folder.exists() {
                fs::remove_dir_all(&folder).expect("stale output can be removed");
            }
            fs::create_dir_all(&folder).expect("the cache is writable");
            make(&folder);
            write(&stamp, &recipe);
        }
        folder
    }
}

pub fn write(path: &Path, text: &str) {
    fs::write(path, text).expect("the cache is writable");
}
