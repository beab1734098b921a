//! Generated cores, and edits to their Verilog.
#![allow(dead_code, reason = "each test crate uses a part")]
#![allow(clippy::unwrap_used)]

use std::fs;
use std::ops::Range;

use mqqsig_hdl::{Architecture, Bundle, Options, generate};
use mqqsig_model::{Key, Params, SecretKey};
use mqqsig_proof::{self as proof, Report, Verdict};

/// A core named `dut`. Its key is the public one if that is enough.
#[derive(Clone)]
pub struct Core {
    pub secret: SecretKey,
    pub key: Key,
    pub bundle: Bundle,
    pub options: proof::Options,
}

impl Core {
    pub fn new(architecture: Architecture) -> Self {
        Self::with(architecture, Params::default(), |_| ())
    }

    pub fn with(
        architecture: Architecture,
        params: Params,
        set: impl FnOnce(&mut Options),
    ) -> Self {
        let secret = SecretKey::from_seed(params, "proof");
        let key = match architecture.is_signer() {
            true => Key::Secret(secret.clone()),
            false => Key::Public(secret.public_key_fast()),
        };
        let mut options = Options::new(architecture);
        options.name = Some("dut".into());
        set(&mut options);
        Self { bundle: generate(&key, &options).unwrap(), secret, key, options: Default::default() }
    }

    pub fn text(&self, file: &str) -> &str {
        let source = self.bundle.sources().iter().find(|source| source.name == file);
        str::from_utf8(&source.unwrap_or_else(|| panic!("there is no {file}")).text).unwrap()
    }

    /// The core as it is loaded after a user has changed one file.
    pub fn spliced(&self, file: &str, range: Range<usize>, with: &str) -> Self {
        let (folder, mut text) = (tempfile::tempdir().unwrap(), self.text(file).to_owned());
        text.replace_range(range, with);
        let dir = folder.path().join("core");
        self.bundle.write(&dir, false).unwrap();
        fs::write(dir.join(file), text).unwrap();
        Self { bundle: Bundle::load(dir).unwrap(), ..self.clone() }
    }

    #[track_caller]
    pub fn replaced(&self, file: &str, old: &str, new: &str) -> Self {
        let at = self.text(file).find(old).unwrap_or_else(|| panic!("{file} has no {old:?}"));
        self.spliced(file, at..at + old.len(), new)
    }

    /// Puts `logic` in the top module, between the wire `result` and `m_axis_tdata`.
    pub fn with_output(&self, logic: &str) -> Self {
        let manifest = self.bundle.manifest();
        let width = if manifest.architecture.is_signer() { manifest.bus_width } else { 8 };
        self.replaced(
            "dut.v",
            "\n);\n",
            &format!("\n);\nwire [{}:0] result;\n{logic}\n", width - 1),
        )
        .replaced("dut.v", "(m_axis_tdata)", "(result)")
    }

    /// The same core, to be proved with `--mapped`.
    pub fn mapped(mut self) -> Self {
        self.options.mapped = true;
        self
    }

    pub fn prove(&self) -> Report {
        proof::prove(&self.bundle, &self.key, &self.options, &mut |_| ()).unwrap()
    }

    #[track_caller]
    pub fn is_proved(&self) {
        let report = self.prove();
        assert!(report.proved && report.reason.is_none(), "{report}");
        assert_eq!((report.verdict, report.mapped), (Verdict::Proved, self.options.mapped));
    }

    /// Asserts that the core is not proved, with this verdict and a reason that contains `words`.
    #[track_caller]
    pub fn is_refused(&self, verdict: Verdict, words: &str) -> Report {
        assert!(words.trim().contains(' '), "a reason needs two words or more, not {words:?}");
        let report = self.prove();
        assert!(!report.proved && report.claims.is_empty(), "{report}");
        assert!(report.reason.as_ref().unwrap().contains(words), "{words:?} is not in: {report}");
        assert_eq!(report.verdict, verdict, "{report}");
        report
    }
}
