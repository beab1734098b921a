//! The folder of `--logs`. It holds one run's files, and the user's own are never lost.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use mqqsig_files::text::shown;
use mqqsig_files::{self as files, Access, Draft};
use sha2::{Digest, Sha256};

/// The SHA-256 of each file that the last run wrote, by its name.
const RECORD: &str = ".mqqsig-logs.json";

pub struct Logs<'a> {
    folder: &'a Path,
    access: Access,
    force: bool,
}

impl<'a> Logs<'a> {
    /// Makes the folder at once, so that a bad path does not show only after a long run.
    pub fn open(folder: &'a Path, access: Access, force: bool) -> Result<Self> {
        if !folder.is_dir() {
            files::create_dir(folder, access).with_context(|| shown(folder))?;
        }
        Ok(Self { folder, access, force })
    }

    /// Copies each file from the cache under its name, and removes those that an earlier run left.
    pub fn write(&self, logs: &[(String, PathBuf)]) -> Result<()> {
        let mut stale = self.unchanged();
        let (mut drafts, mut record) = (Vec::new(), BTreeMap::new());
        for (name, from) in logs {
            let (to, content) =
                (self.folder.join(name), fs::read(from).with_context(|| shown(from))?);
            let is_ours =
                stale.remove(name).is_some() || fs::read(&to).is_ok_and(|old| old == content);
            if !is_ours && !self.force && to.symlink_metadata().is_ok() {
                bail!(
                    "{}: it was edited, or `synth` did not write it; --force replaces it. The results are cached",
                    shown(&to)
                );
            }
            drafts.push(Draft::with(&to, self.access, &content).with_context(|| shown(&to))?);
            record.insert(name, hex::encode(Sha256::digest(content)));
        }
        let record =
            Draft::with(&self.folder.join(RECORD), self.access, &serde_json::to_vec(&record)?);
        drafts.push(record.with_context(|| shown(self.folder))?);
        drafts
            .into_iter()
            .try_for_each(|it| it.commit(true))
            .with_context(|| shown(self.folder))?;
        stale.values().try_for_each(|path| fs::remove_file(path).with_context(|| shown(path)))
    }

    /// The files of the last run that nobody has changed since, by their names.
    fn unchanged(&self) -> BTreeMap<String, PathBuf> {
        let record = files::read(&self.folder.join(RECORD)).unwrap_or_default();
        let record: BTreeMap<String, String> = serde_json::from_slice(&record).unwrap_or_default();
        // Names come from the folder's own listing, so a record cannot reach outside it.
        let found = self.folder.read_dir().into_iter().flatten().flatten().filter_map(|entry| {
            let (name, path) = (entry.file_name().into_string().ok()?, entry.path());
            let hash = record.get(&name).filter(|_| path.is_file())?;
            (*hash == hex::encode(Sha256::digest(fs::read(&path).ok()?))).then_some((name, path))
        });
        found.collect()
    }
}
