//! A generated core in a scratch folder.

use std::ops::Deref;

use mqqsig_cosim::Report;
use mqqsig_hdl::{Bundle, Options, generate};
use mqqsig_model::{Key, Params, SecretKey};
use serde_json::Value;

use crate::folder::Folder;
use crate::lint;

/// The longest legal name, which puts the limit on a line's length to the test.
pub const LONGEST_NAME: &str = "a_name_of_sixty_four_characters_which_is_the_most_that_is_legal_";

/// The end of a module's name, such as `_trim`, a text that the module has exactly once, and what replaces that text.
pub type Edit<'a> = (&'a str, &'a str, &'a str);

/// A folder that has a bundle in `core`.
pub struct Core {
    folder: Folder,
    pub top: String,
    /// The key that `simulate` gets. At first it is the secret one.
    pub key: Key,
}

impl Deref for Core {
    type Target = Folder;

    fn deref(&self) -> &Folder {
        &self.folder
    }
}

impl Core {
    /// `words` are an architecture, and then flags of `generate` and of `keygen`. The default name is `c`, and
    /// the default seed is `alice`.
    pub fn new(words: &str) -> Self {
        let words: Vec<_> = words.split_whitespace().collect();
        let mut options = Options::new(words[0].parse().unwrap());
        let (mut top, mut seed) = ("c", "alice");
        let (mut profile, mut bits) = (Params::default().profile(), Params::default().bits());
        for pair in words[1..].chunks(2) {
            let (value, number) = (pair[1], || Some(pair[1].parse().unwrap()));
            match pair[0] {
                "--name" => top = value,
                "--seed" => seed = value,
                "--profile" => profile = value.parse().unwrap(),
                "--bits" => bits = value.parse().unwrap(),
                "--input" => options.input = value.parse().unwrap(),
                "--hash-arch" => options.hash_arch = Some(value.parse().unwrap()),
                "--wrapper" => options.wrapper = Some(value.parse().unwrap()),
                "--bus-width" => options.bus_width = number(),
                "--levels" => options.levels = number(),
                "--lanes" => options.lanes = number(),
                "--slots" => options.slots = number(),
                "--hash-rounds" => options.hash_rounds = number(),
                "--interleave" => options.interleave = number(),
                flag => panic!("{flag} is unknown"),
            }
        }
        options.name = Some(top.into());
        let key = Key::Secret(SecretKey::from_seed(Params::new(profile, bits).unwrap(), seed));
        let folder = Folder::default();
        generate(&key, &options).unwrap().write(folder.path("core"), false).unwrap();
        Self { folder, top: top.into(), key }
    }

    /// The bundle, as it is now.
    pub fn bundle(&self) -> Bundle {
        Bundle::load(self.path("core")).unwrap()
    }

    #[track_caller]
    pub fn edited(self, edits: &[Edit]) -> Self {
        for (suffix, old, new) in edits {
            self.replace(&format!("core/{}{suffix}.v", self.top), old, new);
        }
        self
    }

    pub fn edit_manifest(&self, edit: impl FnOnce(&mut Value)) {
        let mut manifest = self.json("core/manifest.json");
        edit(&mut manifest);
        self.write("core/manifest.json", manifest.to_string());
    }

    /// Checks the bundle's text, and has Verilator and Icarus lint its outermost module, which it gives.
    pub fn lint(&self) -> String {
        let bundle = self.bundle();
        let outermost =
            bundle.manifest().wrapper.map_or(self.top.clone(), |it| it.module(&self.top));
        lint::text(&self.path("core"), &self.top);
        lint::simulators(bundle.sources(), &outermost);
        outermost
    }

    /// The same, and then Yosys too.
    pub fn lint_all(&self) -> String {
        let outermost = self.lint();
        lint::yosys(self.bundle().sources(), &outermost);
        outermost
    }

    /// With no `count`, it checks as many results as it does by default.
    pub fn simulate(&self, count: impl Into<Option<usize>>, seed: u32) -> Report {
        let mut options = mqqsig_cosim::Options::default();
        (options.count, options.seed) = (count.into(), Some(seed.to_string()));
        mqqsig_cosim::simulate(&self.bundle(), &self.key, &options, &mut |_| ()).unwrap()
    }

    #[track_caller]
    pub fn passes(&self, count: usize) -> Report {
        let report = self.simulate(count, 1);
        assert!(report.passed && report.checked >= count, "{report:?}");
        report
    }

    /// The mismatch, as a user is shown it.
    #[track_caller]
    pub fn fails(&self, count: impl Into<Option<usize>>, seed: u32) -> String {
        let report = self.simulate(count, seed);
        assert!(!report.passed, "{report:?}");
        report.mismatch.unwrap().to_string()
    }
}
