//! Archives and checkpoints on disk, under names that cannot be guessed.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::fs::{self, DirBuilder, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, SystemTime};

use hmac::{Hmac, KeyInit, Mac};
use sha2::Sha256;

use crate::error::{Error, Result};
use crate::files::{AtomicFile, LockedFile};

const EXTENSION: &str = "cached";

/// The file of random bytes that the keys depend on.
const SECRET: &str = "psifer-secret";

/// For so long a client that has heard of its archive can count on it.
const RESERVED: Duration = Duration::from_secs(10);

/// Files take whole blocks of the disk.
const BLOCK_BYTES: u64 = 4096;

/// Names an entry. The key of an archive is its job's ticket.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Key(u128);

impl Key {
    /// Only what [`Display`] writes is a key.
    pub(super) fn parse(text: &str) -> Option<Self> {
        let key = Self(u128::from_str_radix(text, 16).ok()?);
        (key.to_string() == text).then_some(key)
    }
}

impl Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:032x}", self.0)
    }
}

/// A folder of bounded size, which drops what has gone unused the longest.
pub(super) struct Cache {
    folder: PathBuf,
    capacity: u64,
    /// Has been given the secret and the server's fingerprint.
    hasher: Hmac<Sha256>,
    index: Mutex<Index>,
    _lock: LockedFile,
}

#[derive(Default)]
struct Index {
    entries: HashMap<Key, Entry>,
    bytes: u64,
}

struct Entry {
    bytes: u64,
    used: SystemTime,
    is_reserved: bool,
}

impl Cache {
    /// Entries that were made under another `fingerprint` are never found, and go in their turn.
    pub(super) fn open(folder: Option<PathBuf>, capacity: u64, fingerprint: &str) -> Result<Self> {
        let (folder, lock) = match folder {
            Some(folder) => claim(folder)?,
            None => claim_default()?,
        };
        let hasher = Hmac::new_from_slice(&secret(&folder)?).expect("HMAC takes any key");
        let index = Index::of(&folder).map_err(|cause| Error::output(cause).in_file(&folder))?;
        let cache = Self {
            folder,
            capacity,
            hasher: Mac::chain_update(hasher, format!("{fingerprint}\0")),
            index: Mutex::new(index),
            _lock: lock,
        };
        cache.trim(&mut cache.index());
        Ok(cache)
    }

    /// The key of whatever `description` stands for. Without the secret it cannot be worked out.
    pub(super) fn key(&self, description: &str) -> Key {
        let hash = self.hasher.clone().chain_update(description).finalize();
        let half = hash.into_bytes()[..16].try_into();
        Key(u128::from_be_bytes(half.expect("the hash has 32 bytes")))
    }

    /// Whether there is such an entry. If so, it stays until it is taken, or for [`RESERVED`].
    pub(super) fn reserve(&self, key: Key) -> bool {
        self.touch(key, true).is_some()
    }

    /// The entry's file, which stays whole even if the entry is dropped meanwhile.
    pub(super) fn take(&self, key: Key) -> Option<File> {
        self.touch(key, false)
    }

    /// Adds an entry, which appears whole or not at all. With `is_reserved` it is as after
    /// [`Self::reserve`].
    pub(super) fn insert<T>(
        &self,
        key: Key,
        is_reserved: bool,
        write: impl FnOnce(&mut dyn Write) -> io::Result<T>,
    ) -> Result<T> {
        let path = self.path(key);
        let fault = |cause| Error::output(cause).in_file(&self.folder);
        let mut file = AtomicFile::create_shared(&path)?;
        let written = write(&mut file).map_err(fault)?;
        let bytes = file.stream_position().map_err(fault)?;
        if bytes > self.capacity {
            return Err(fault(io::Error::other(
                "the result is larger than --cache-size",
            )));
        }
        file.commit()?;
        let mut index = self.index();
        index.insert(key, bytes, SystemTime::now(), is_reserved);
        self.trim(&mut index);
        Ok(written)
    }

    /// Notes a use, in the file's date too, so that the order outlasts a restart.
    fn touch(&self, key: Key, is_reserved: bool) -> Option<File> {
        let mut index = self.index();
        let entry = index.entries.get_mut(&key)?;
        let file = File::open(self.path(key)).ok()?;
        (entry.used, entry.is_reserved) = (SystemTime::now(), is_reserved);
        let _ = file.set_modified(entry.used);
        self.trim(&mut index);
        Some(file)
    }

    /// Once the cache is too large, it frees a tenth, so that it need not sort for every entry.
    fn trim(&self, index: &mut Index) {
        if index.bytes <= self.capacity {
            return;
        }
        let is_held =
            |it: &Entry| it.is_reserved && it.used.elapsed().is_ok_and(|it| it < RESERVED);
        let free = index.entries.iter().filter(|(_, entry)| !is_held(entry));
        let mut free = Vec::from_iter(free.map(|(&key, entry)| (entry.used, key)));
        free.sort_unstable_by_key(|&(used, _)| used);
        for (_, key) in free {
            if index.bytes <= self.capacity / 10 * 9 {
                return;
            }
            let _ = fs::remove_file(self.path(key));
            index.remove(key);
        }
    }

    fn path(&self, key: Key) -> PathBuf {
        self.folder.join(format!("{key}.{EXTENSION}"))
    }

    fn index(&self) -> MutexGuard<'_, Index> {
        self.index.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Index {
    /// Lists the entries, and removes those that a killed server left unfinished. Any other file
    /// is left alone.
    fn of(folder: &Path) -> io::Result<Self> {
        let mut index = Self::default();
        for file in fs::read_dir(folder)? {
            let file = file?;
            let name = file.file_name().to_string_lossy().into_owned();
            match Vec::from_iter(name.split('.'))[..] {
                [key, EXTENSION] => {
                    if let Some(key) = Key::parse(key) {
                        let facts = file.metadata()?;
                        index.insert(key, facts.len(), facts.modified()?, false);
                    }
                }
                ["", _, EXTENSION, _, "partial"] => fs::remove_file(file.path())?,
                _ => {}
            }
        }
        Ok(index)
    }

    fn insert(&mut self, key: Key, bytes: u64, used: SystemTime, is_reserved: bool) {
        self.remove(key);
        let bytes = bytes.next_multiple_of(BLOCK_BYTES);
        self.bytes += bytes;
        self.entries.insert(
            key,
            Entry {
                bytes,
                used,
                is_reserved,
            },
        );
    }

    fn remove(&mut self, key: Key) {
        self.bytes -= self.entries.remove(&key).map_or(0, |entry| entry.bytes);
    }
}

/// Creates the folder for this user alone, since it holds the clients' sequences, and locks it.
fn claim(folder: PathBuf) -> Result<(PathBuf, LockedFile)> {
    let mut builder = DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut builder, 0o700);
    let lock = (builder.recursive(true).create(&folder))
        .and_then(|()| LockedFile::beside(&folder.join(SECRET), "lock"))
        .map_err(|cause| Error::output(cause).in_file(&folder))?;
    Ok((folder, lock))
}

/// The first of the user's folders that no other server has.
fn claim_default() -> Result<(PathBuf, LockedFile)> {
    let given = std::env::var_os("XDG_CACHE_HOME").filter(|it| !it.is_empty());
    let home = (given.map(PathBuf::from))
        .or_else(|| Some(std::env::home_dir()?.join(".cache")))
        .ok_or_else(|| Error::usage("there is no home folder; name a folder with --cache"))?;
    let mut claims = (1..).map(|number| claim(home.join(format!("psifer/serve-{number}"))));
    let is_busy = |fault: &Error| fault.io_kind() == Some(io::ErrorKind::ResourceBusy);
    (claims.find(|claim| !claim.as_ref().is_err_and(is_busy))).expect("the numbers have no end")
}

/// The folder's secret, which is made at its first use.
fn secret(folder: &Path) -> Result<[u8; 32]> {
    let path = folder.join(SECRET);
    if let Some(secret) = fs::read(&path).ok().and_then(|it| it.try_into().ok()) {
        return Ok(secret);
    }
    // A file that a crash has cut short is not taken above, so it need not appear atomically.
    let (secret, mut options) = (rand::random::<[u8; 32]>(), File::options());
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    (options.write(true).create(true).truncate(true).open(&path))
        .and_then(|mut file| file.write_all(&secret))
        .map_err(|cause| Error::output(cause).in_file(path))?;
    Ok(secret)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn open(folder: &Path, fingerprint: &str) -> Cache {
        Cache::open(Some(folder.into()), 10 * BLOCK_BYTES, fingerprint).unwrap()
    }

    fn add(cache: &Cache, name: &str, blocks: usize, is_reserved: bool) -> Result<Key> {
        let (key, bytes) = (cache.key(name), vec![0; blocks * BLOCK_BYTES as usize]);
        (cache.insert(key, is_reserved, |out| out.write_all(&bytes))).map(|()| key)
    }

    #[test]
    fn a_key_depends_on_the_secret_and_the_fingerprint_and_outlasts_a_restart() {
        let [one, other] = [(); 2].map(|()| tempfile::tempdir().unwrap());
        let key = |folder: &Path, fingerprint| open(folder, fingerprint).key("query");
        let first = key(one.path(), "a");
        assert!(key(one.path(), "a") == first && key(one.path(), "b") != first);
        assert!(key(other.path(), "a") != first);
        assert!(Key::parse(&first.to_string()) == Some(first));
        assert!(["+1", "../x", ""].iter().all(|it| Key::parse(it).is_none()));
    }

    #[test]
    fn what_was_used_longest_ago_goes_first_unless_a_client_awaits_it() {
        let folder = tempfile::tempdir().unwrap();
        let cache = open(folder.path(), "");
        let awaited = add(&cache, "awaited", 3, true).unwrap();
        let [used, unused] = ["used", "unused"].map(|it| add(&cache, it, 3, false).unwrap());
        cache.take(used).unwrap();
        let new = add(&cache, "new", 3, false).unwrap();
        let is_kept = |key| cache.path(key).exists();
        assert_eq!(
            [awaited, used, unused, new].map(is_kept),
            [true, true, false, true]
        );
        assert!(add(&cache, "huge", 11, true).is_err() && is_kept(new));
    }

    #[test]
    fn a_restart_finds_the_entries_and_removes_only_unfinished_ones() {
        let folder = tempfile::tempdir().unwrap();
        let key = add(&open(folder.path(), ""), "a", 1, false).unwrap();
        let names = [&format!(".{key}.cached.01.partial"), "notes.cached"];
        let files = names.map(|name| folder.path().join(name));
        files.iter().for_each(|file| fs::write(file, "").unwrap());
        let cache = open(folder.path(), "");
        assert!(cache.reserve(key) && !files[0].exists() && files[1].exists());
        assert!(Cache::open(Some(folder.path().into()), 1, "").is_err());
    }
}
