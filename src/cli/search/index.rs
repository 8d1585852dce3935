//! `DIR/index.html`, which all runs that share the folder keep up to date.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::files::AtomicFile;
use crate::formats::html::{self, Entry};
use crate::{Error, Result};

/// Pages that keep coming are those of a run that is far from its end, and will list them itself.
const MAX_ATTEMPTS: usize = 20;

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
    /// Locks do not span the nodes of every cluster, so runs do not take turns. Each looks at the
    /// folder again after it has replaced the index, and starts over if the pages have changed. So
    /// the last index to be written is whole.
    pub(super) fn update(&self) -> Result<()> {
        let fault = |cause| Error::output(cause).in_file(&self.path);
        let mut pages = self.pages().map_err(fault)?;
        for _ in 0..MAX_ATTEMPTS {
            self.refuse_foreign()?;
            let mut file = AtomicFile::create_shared(&self.path)?;
            html::write_index(&pages, &mut file).map_err(fault)?;
            file.commit()?;
            let written = std::mem::replace(&mut pages, self.pages().map_err(fault)?);
            if written == pages {
                break;
            }
        }
        Ok(())
    }

    /// A read that fails proves nothing: over NFS, it does so when another node replaces the file.
    fn refuse_foreign(&self) -> Result<()> {
        if self.path.is_dir() || head(&self.path).is_some_and(|head| !html::is_index(&head)) {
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
