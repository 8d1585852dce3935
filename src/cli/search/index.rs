//! `DIR/index.html`, which all runs that share the folder keep up to date.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use crate::files::{LockedFile, write_atomically};
use crate::formats::html::{self, Entry};
use crate::{Error, Result};

pub(super) struct Index<'a> {
    folder: &'a Path,
    path: PathBuf,
}

impl<'a> Index<'a> {
    /// Fails now, rather than after the search, if the name is taken.
    pub(super) fn of(folder: &'a Path) -> Result<Self> {
        let path = folder.join("index.html");
        let index = Self { folder, path };
        index.refuse_foreign()?;
        Ok(index)
    }

    /// Lists the pages that the folder holds now.
    ///
    /// Runs take turns, and each looks at the folder only in its turn. So the last one sees the
    /// pages of all the others.
    pub(super) fn update(&self) -> Result<()> {
        let fault = |cause| Error::output(cause).in_file(&self.path);
        let _turn = self.await_turn().map_err(fault)?;
        self.refuse_foreign()?;
        let pages = self.pages().map_err(fault)?;
        write_atomically(&self.path, |out| html::write_index(&pages, out))
    }

    fn await_turn(&self) -> io::Result<LockedFile> {
        loop {
            match LockedFile::beside(&self.path, "lock") {
                Err(error) if error.kind() == io::ErrorKind::ResourceBusy => {
                    thread::sleep(Duration::from_millis(50));
                }
                turn => return turn,
            }
        }
    }

    fn refuse_foreign(&self) -> Result<()> {
        if self.path.exists() && !head(&self.path).is_some_and(|head| html::is_index(&head)) {
            let cause = "psifer did not write this file; move it, or choose another --out-dir";
            return Err(Error::usage(cause).in_file(&self.path));
        }
        Ok(())
    }

    fn pages(&self) -> io::Result<BTreeMap<String, Entry>> {
        let mut pages = BTreeMap::new();
        for file in fs::read_dir(self.folder)? {
            let file = file?;
            if let Ok(name) = file.file_name().into_string()
                && name.ends_with(".html")
                && let Some(entry) = head(&file.path()).and_then(|head| Entry::of_page(&head))
            {
                pages.insert(name, entry);
            }
        }
        Ok(pages)
    }
}

/// The start of a regular file that can be read.
fn head(path: &Path) -> Option<Vec<u8>> {
    let file = path.is_file().then(|| File::open(path))?.ok()?;
    let mut head = Vec::new();
    file.take(Entry::HEAD).read_to_end(&mut head).ok()?;
    Some(head)
}
