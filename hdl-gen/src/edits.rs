//! Tells a user's edit from what version control, an editor or another system does to any text.

use mqqsig_files::text;
use serde_json::Value;
use sha2::{Digest, Sha256};

use crate::Manifest;

pub(crate) fn sha256(bytes: &[u8]) -> String {
    hex::encode(Sha256::digest(bytes))
}

/// Whether `found` is the same text as the file that had this SHA-256. The encoding, the line ends
/// and white space at the end of a line may differ.
pub(crate) fn is_same(found: &[u8], hash: &str) -> bool {
    let tidied = || {
        let latin1 = || found.iter().copied().map(char::from).collect();
        let text = text::decode(found).map_or_else(latin1, |text| text.to_string());
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        text.trim_end().lines().flat_map(|line| [line.trim_end(), "\n"]).collect::<String>()
    };
    sha256(found) == hash || sha256(tidied().as_bytes()) == hash
}

/// The hash of all the manifest's values but `checksum` itself, however the JSON is laid out.
pub(crate) fn checksum(manifest: &Manifest) -> String {
    let rest = Manifest { checksum: None, ..manifest.clone() };
    sha256(&serde_json::to_vec(&rest).expect("a manifest serialises"))
}

/// Whether `json`, which parses as `manifest`, has a field that this release would not write back.
pub(crate) fn has_other_fields(manifest: &Manifest, json: &[u8]) -> bool {
    let found = text::decode(json).and_then(|text| serde_json::from_str::<Value>(&text).ok());
    let known = serde_json::json!(manifest);
    let mut fields = found.iter().filter_map(Value::as_object).flatten();
    fields.any(|(name, _)| known.get(name).is_none())
}

/// Whether a manifest's values are those that `generate` gave it.
///
/// A manifest with no checksum is compared with what else was written with it: the list of files,
/// and the datasheet if that is still there.
pub(crate) fn is_generated(manifest: &Manifest, datasheet: Option<&str>) -> bool {
    if let Some(given) = &manifest.checksum {
        return *given == checksum(manifest);
    }
    let Manifest { top, files, written, architecture, input, bus_width, latency, .. } = manifest;
    let mut listed = files.clone();
    listed.extend([format!("{top}_tb.v"), format!("{top}.core"), "DATASHEET.md".into()]);
    listed.sort();
    let mut facts = vec![
        format!("--arch {architecture} --name {top} --input {input} --bus-width {bus_width}"),
        format!("Latency: {latency} clocks"),
        format!("Interval: {} clocks", (manifest.interval * 100.0).round() / 100.0),
        manifest.fingerprint.clone(),
    ];
    facts.extend(manifest.block_cycles.map(|cycles| format!("takes {cycles} clocks")));
    if manifest.batch > 1 {
        facts.push(format!("Up to {} frames", manifest.batch));
    }
    listed.iter().eq(written.keys())
        && datasheet.is_none_or(|text| facts.iter().all(|fact| text.contains(fact)))
}
