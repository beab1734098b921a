//! `mqqsig inspect`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use mqqsig_bundle::{Bundle, CoreSpec, without_secrets};
use mqqsig_files as files;
use mqqsig_model::Key;
use mqqsig_toolchain::without_literals;
use serde_json::{Value, json};

use super::Outcome;
use super::cycles::Cycles;
use crate::{console, load};

/// Describe a key or a bundle, and show no secret
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  mqqsig inspect alice.key\n  mqqsig inspect signer --json")]
pub struct Args {
    /// A key file, or a bundle's folder
    path: PathBuf,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

/// A core on one line.
pub fn describe_core(spec: &CoreSpec) -> String {
    let CoreSpec { top, bus_width, .. } = spec;
    let (architecture, role, input, cycles) =
        (spec.architecture(), spec.role(), spec.input(), Cycles::of(spec));
    format!("{top}, {architecture} {role}, {input} input on {bus_width} bits, {cycles}")
}

pub fn run(Args { path, json }: Args) -> Result<Outcome> {
    let report = if path.is_dir() {
        bundle(&path)?
    } else if path.ends_with("manifest.json") {
        bundle(files::parent(&path))?
    } else {
        key(&load::key(&path)?)
    };
    if json {
        console::json(&report)?;
    } else {
        let fields = report.as_object().into_iter().flatten();
        let width = fields.clone().map(|(field, _)| field.len() + 2).fold(13, usize::max);
        for (field, value) in fields {
            out!("{:<width$}{}", field.replace('_', " "), plain(value))?;
        }
    }
    Ok(Outcome::Success)
}

fn key(key: &Key) -> Value {
    let (kind, warnings) = match key {
        Key::Secret(key) => ("secret", key.warnings().iter().map(ToString::to_string).collect()),
        Key::Public(_) => ("public", vec![]),
    };
    json!({
        "kind": kind,
        "profile": key.params().profile(),
        "bits": key.params().bits(),
        "raw_bytes": key.to_raw().len(),
        "fingerprint": key.public_key().fingerprint(),
        "warnings": warnings,
    })
}

fn bundle(dir: &Path) -> Result<Value> {
    let bundle = Bundle::load(dir)?;
    let mut report = json!({ "kind": bundle.spec().role() });
    if let (Some(report), Value::Object(mut manifest)) =
        (report.as_object_mut(), json!(without_secrets(bundle.manifest(), without_literals)))
    {
        manifest.retain(|field, _| !["written", "checksum"].contains(&field.as_str()));
        report.extend(manifest);
        if bundle.spec().adopted().is_none() {
            report.insert("edited".into(), bundle.edited().map(|it| it.name.as_str()).collect());
        }
    }
    Ok(report)
}

fn plain(value: &Value) -> String {
    match value {
        Value::String(text) => mqqsig_files::text::escaped(text),
        Value::Array(items) if items.is_empty() => "none".into(),
        Value::Array(items) => items.iter().map(plain).collect::<Vec<_>>().join(", "),
        other => other.to_string(),
    }
}
