//! A bundle in memory, and its folder on disk.

use std::fmt;
use std::path::{Path, PathBuf};

use mqqsig_files::text;
use mqqsig_files::written::{self, Fault, Record, is_same, sha256};
use mqqsig_files::{self as files, Access};
use mqqsig_model::Key;

use crate::adopt::MeasuredTiming;
use crate::error::Error;
use crate::manifest::Manifest;
use crate::spec::CoreSpec;

const MANIFEST: &str = "manifest.json";

/// On an ECP5, a file whose name is a source's and then this takes that source's place. It declares the same module, so
/// its name must not look like Verilog to a tool that gathers a folder's files.
pub const ECP5_SUFFIX: &str = ".ecp5";

/// A file in a bundle. `Debug` shows its name only, since a signer's text is the secret key.
#[derive(Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// Its path, relative to the bundle.
    pub name: String,
    /// Its content.
    pub text: Vec<u8>,
}

impl Source {
    /// A file that need not be on disk.
    pub fn new(name: impl Into<String>, text: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    /// A file inside the folder `dir`.
    fn read(dir: &Path, name: &str) -> Result<Self, Error> {
        let text = written::inside(dir, name).and_then(|path| files::read(&path));
        Ok(Self::new(name, text.map_err(|error| Error::at(dir.join(name), error))?.to_vec()))
    }
}

impl fmt::Debug for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Source").field("name", &self.name).finish_non_exhaustive()
    }
}

/// A core: its manifest, its Verilog, and the files that go with them.
#[derive(Clone, Debug)]
pub struct Bundle {
    manifest: Manifest,
    spec: CoreSpec,
    sources: Vec<Source>,
    /// The datasheet, the testbench, the FuseSoC file and any driver.
    extras: Vec<Source>,
    folder: PathBuf,
}

/// The bundle of a core that has just been generated. Synthesis reads the `sources`, and not the `extras`.
pub fn assemble(spec: CoreSpec, sources: Vec<Source>, extras: Vec<Source>) -> Bundle {
    let mut manifest = Manifest::new(&spec, sources.iter().map(|it| it.name.clone()).collect());
    manifest.written =
        sources.iter().chain(&extras).map(|file| (file.name.clone(), sha256(&file.text))).collect();
    manifest.checksum = Some(checksum(&manifest));
    Bundle { manifest, spec, sources, extras, folder: ".".into() }
}

/// The bundle of a core that is being adopted, from these `files` in `dir`.
pub fn gather(spec: CoreSpec, dir: &Path, files: Vec<String>) -> Result<Bundle, Error> {
    Bundle::in_folder(dir, Manifest::new(&spec, files), spec)
}

/// Notes an adopted core's timing, or that it has none.
pub fn set_timing(bundle: &mut Bundle, timing: Option<MeasuredTiming>) {
    let Some(adopted) = bundle.spec.adopted_mut() else { return };
    adopted.timing = timing;
    bundle.manifest = Manifest::new(&bundle.spec, std::mem::take(&mut bundle.manifest.files));
}

/// A copy for the tools whose `top` is the bundle's bus wrapper, if it has one. Its ports and timing are still
/// described as those of the stream core.
pub fn wrapped(bundle: &Bundle) -> Option<Bundle> {
    let mut copy = bundle.clone();
    copy.spec.top = bundle.spec.peripheral()?.wrapper.module(&bundle.spec.top);
    copy.manifest.top.clone_from(&copy.spec.top);
    Some(copy)
}

/// The files that Yosys reads in place of sources on an ECP5. Once such a file or its source has been edited, the two may be
/// different circuits, so the file is left out.
pub fn for_ecp5(bundle: &Bundle) -> impl Iterator<Item = &Source> {
    bundle.extras.iter().filter(|file| {
        let name = file.name.strip_suffix(ECP5_SUFFIX);
        let plain = bundle.sources.iter().find(|source| Some(&*source.name) == name);
        plain.is_some_and(|plain| bundle.is_as_written(plain) && bundle.is_as_written(file))
    })
}

impl Bundle {
    /// The manifest as a type, for the other mqqsig crates. That type is not stable.
    #[doc(hidden)]
    pub fn spec(&self) -> &CoreSpec {
        &self.spec
    }

    /// What the core is, and its timing.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The Verilog, in the manifest's order.
    pub fn sources(&self) -> &[Source] {
        &self.sources
    }

    /// Where the files that its Verilog names are looked for: the folder that it was loaded from, or else the working folder.
    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// The sources that differ from what `generate` made, in more than their
    /// encoding and line ends.
    pub fn edited(&self) -> impl Iterator<Item = &Source> {
        self.sources.iter().filter(|file| !self.is_as_written(file))
    }

    fn is_as_written(&self, file: &Source) -> bool {
        self.manifest.written.get(&file.name).is_some_and(|hash| is_same(&file.text, hash))
    }

    /// Opens a bundle's folder, and reads its files as they are now.
    ///
    /// An edit may add or rename an adopted core's sources, so each tool looks for them again. Here
    /// they are those that `adopt` listed, as far as they are still there.
    pub fn load(dir: impl AsRef<Path>) -> Result<Self, Error> {
        let dir = dir.as_ref();
        let (manifest, spec) = Manifest::parse(&Source::read(dir, MANIFEST)?.text)
            .map_err(|error| Error::at(dir.join(MANIFEST), error))?;
        Self::in_folder(dir, manifest, spec)
    }

    /// The files in `dir` that a manifest lists, whether or not that manifest is there too.
    fn in_folder(dir: &Path, manifest: Manifest, spec: CoreSpec) -> Result<Self, Error> {
        let read = |name: &str| Source::read(dir, name);
        let adopted = |name: &String| {
            let path = Some(dir.join(name)).filter(|path| path.is_file())?;
            Some(Source::new(name, files::read(&path).ok()?.to_vec()))
        };
        let sources = match spec.adopted() {
            Some(_) => manifest.files.iter().filter_map(adopted).collect(),
            None => manifest.files.iter().map(|name| read(name)).collect::<Result<_, _>>()?,
        };
        // The core works without these, so a user may have deleted them.
        let extras = manifest.written.keys().filter(|name| !manifest.files.contains(name));
        let extras = extras.filter_map(|name| read(name).ok()).collect();
        let folder = dir.join(".").canonicalize().map_err(|error| Error::at(dir, error))?;
        Ok(Self { manifest, spec, sources, extras, folder })
    }

    /// Checks that this core was made for `key`. `streamed` and `runtime` take any of their profile and size.
    pub fn check_key(&self, key: &Key) -> Result<(), Error> {
        self.spec.check_key(key)
    }

    /// Writes the bundle into `dir`. A signer's files are for the owner alone, and so is a folder
    /// that holds nothing else.
    ///
    /// It takes the place of an earlier bundle there. Any other file in the way, or one that has
    /// been edited, is an error unless `force` is set, and no such file is ever deleted.
    pub fn write(&self, dir: impl AsRef<Path>, force: bool) -> Result<(), Error> {
        let dir = dir.as_ref();
        let json = serde_json::to_string_pretty(&self.manifest).expect("a manifest serialises");
        // The manifest goes last, so that it never lists a file that is not there yet.
        let manifest = Source::new(MANIFEST, json + "\n");
        let all = self.sources.iter().chain(&self.extras).chain([&manifest]);
        let all: Vec<_> = all.map(|file| (&*file.name, &*file.text)).collect();
        let earlier = record(dir).unwrap_or_default();
        written::replace(dir, &earlier, &all, self.spec.access(), force).map_err(|fault| {
            match fault {
                Fault::Foreign(path) => Error::at(path, Error::Exists),
                Fault::Io(path, error) => Error::at(path, error),
            }
        })?;
        if self.spec.access() == Access::Owner {
            let is_ours = |name: &std::ffi::OsStr| all.iter().any(|file| name == file.0);
            files::close_dir(dir, is_ours).map_err(|error| Error::at(dir, error))?;
        }
        Ok(())
    }
}

/// The hash of all the manifest's values but `checksum` itself, however the JSON is laid out.
fn checksum(manifest: &Manifest) -> String {
    let mut rest = manifest.clone();
    rest.checksum = None;
    sha256(&serde_json::to_vec(&rest).expect("a manifest serialises"))
}

/// What was written for the bundle in `dir`. That includes its manifest, if no value was changed and no field added.
fn record(dir: &Path) -> Option<Record> {
    let json = Source::read(dir, MANIFEST).ok()?.text;
    let manifest = Manifest::from_json(&json).ok()?;
    let fields: serde_json::Map<_, _> = serde_json::from_str(&text::decode(&json).ok()?).ok()?;
    let known = serde_json::json!(manifest);
    let is_unchanged = manifest.checksum == Some(checksum(&manifest))
        && fields.keys().all(|name| known.get(name).is_some());
    let mut record = manifest.written;
    record.extend(is_unchanged.then(|| (MANIFEST.into(), sha256(&json))));
    Some(record)
}
