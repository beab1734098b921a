//! Turns a bundle into the one design that Verilator and Yosys read.
//!
//! Verilator's preprocessor resolves every macro and `` `include ``, and its parser says which modules
//! an adopted core needs. The tools then get the preprocessed text, whose `` `line `` directives make
//! their errors name the user's own files. This is plumbing between mqqsig's crates, and none of it is stable.

mod data;
mod folder;
mod list;
mod macros;
mod names;
mod outline;
mod places;
mod preprocess;
mod reader;
mod search;
mod settings;
mod tasks;
mod tokens;

use std::collections::BTreeMap;
use std::path::Path;

use mqqsig_bundle::adopt::Settings;
use mqqsig_bundle::{Bundle, Source, for_ecp5};
use mqqsig_files::text::utf8;
use mqqsig_toolchain::Error;
use mqqsig_toolchain::verilog::{File, Reader, Verilog};

pub use self::names::{escaped_path, may_float, with_safe_names};
use self::places::Places;
use self::preprocess::{Piece, Preprocessor};
pub use self::reader::without_memories;
pub use self::settings::settings;

/// Which tool a design is for. Each has its own predefined macros.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// `VERILATOR` is defined.
    Simulation,
    /// `SYNTHESIS` and `YOSYS` are defined.
    Synthesis,
}

/// An adopted core's design, and the files that went into it.
pub struct Found {
    /// No module has been renamed.
    pub design: Verilog,
    /// The sources, in the order in which they are read.
    pub sources: Vec<String>,
    /// The files that they include.
    pub headers: Vec<String>,
}

/// A bundle's Verilog as it is now, with [safe names](with_safe_names).
pub fn design(bundle: &Bundle, view: View) -> Result<Verilog, Error> {
    as_written(bundle, view).map(with_safe_names)
}

/// The same with no module renamed, for a tool that has no cell library.
pub fn as_written(bundle: &Bundle, view: View) -> Result<Verilog, Error> {
    let (spec, folder) = (bundle.spec(), bundle.folder());
    match spec.adopted() {
        Some(custom) => Ok(find(&spec.top, folder, &custom.settings, view)?.design),
        None => {
            let edited: Vec<_> = bundle.edited().collect();
            let mut design = given(&spec.top, bundle.sources(), &edited, folder, view)?;
            for Source { name, text, .. } in for_ecp5(bundle) {
                let (staged, text) =
                    (data::free_name(&design, name), decoded(text, Path::new(name))?);
                design.for_ecp5.push(File { staged, name: name.clone(), text });
            }
            Ok(design)
        }
    }
}

/// A design of sources that need not be on the disk. Files that they name are looked for in the working folder.
pub fn of_sources(top: &str, sources: &[Source], view: View) -> Result<Verilog, Error> {
    given(top, sources, &[], Path::new("."), view).map(with_safe_names)
}

/// Finds an adopted core's sources, in its file list or else in its folder.
pub fn find(top: &str, folder: &Path, settings: &Settings, view: View) -> Result<Found, Error> {
    let list = list::read(folder, settings)?;
    let places = Places::adopted(folder, &list)?;
    let mut preprocessor = Preprocessor::new(&places, &list.defines, view)?;
    let (sources, pieces) = match &list.sources {
        Some(paths) => search::in_list(&mut preprocessor, top, paths)?,
        None => search::in_folder(&mut preprocessor, top)?,
    };
    let name = |id: usize| preprocessor.files[id].name.clone();
    let headers = preprocess::files_of(&pieces).into_iter().filter(|id| !sources.contains(id));
    let headers: Vec<_> = headers.map(name).collect();
    let sources: Vec<_> = sources.into_iter().map(name).collect();

    let mut design = joined(top, &preprocessor, pieces, settings.parameters.clone())?;
    if view == View::Synthesis {
        design.sources.iter_mut().for_each(|file| file.text = tasks::without_tasks(&file.text));
        let is_system_verilog = sources.iter().chain(&headers).any(|it| is_system_verilog(it));
        design.reader = reader::choose(&design, is_system_verilog)?;
    }
    Ok(Found { design, sources, headers })
}

/// A generated core's sources, of which some may have been `edited`. Unless one includes a file, they
/// need no preprocessing, and so no Verilator.
fn given(
    top: &str,
    sources: &[Source],
    edited: &[&Source],
    folder: &Path,
    view: View,
) -> Result<Verilog, Error> {
    settings::check_name("the top module", top)?;
    let places = Places::near(folder)?;
    let texts = sources.iter().map(|source| decoded(&source.text, Path::new(&source.name)));
    let texts = texts.collect::<Result<Vec<_>, _>>()?;
    let mut design = if texts.iter().any(|text| memchr::memmem::find(text, b"`include").is_some()) {
        let no_defines = BTreeMap::new();
        let mut preprocessor = Preprocessor::new(&places, &no_defines, view)?;
        let add = |(source, text): (&Source, _)| preprocessor.add_text(&source.name, text);
        let ids = sources.iter().zip(texts).map(add).collect::<Result<Vec<_>, _>>()?;
        let pieces = preprocessor.whole(&ids)?;
        joined(top, &preprocessor, pieces, BTreeMap::new())?
    } else {
        let mut design = Verilog { sources: Vec::new(), ..Verilog::single(top, "") };
        let paths = sources.iter().map(|source| places.root.join(&source.name));
        let mut parts: Vec<_> = paths.zip(texts).collect();
        data::gather(&mut design, &mut parts, &places)?;
        for (source, (_, mut text)) in sources.iter().zip(parts) {
            if edited.iter().any(|it| it.name == source.name) {
                text.splice(..0, preprocess::line_directive(1, &source.name).into_bytes());
            }
            let staged = data::free_name(&design, &source.name);
            design.sources.push(File { staged, name: source.name.clone(), text });
        }
        design
    };
    design.is_foreign = !edited.is_empty();
    if sources.iter().any(|source| is_system_verilog(&source.name)) {
        design.reader = Reader::SystemVerilog;
    }
    Ok(design)
}

/// The design whose one source is a preprocessed text.
fn joined(
    top: &str,
    preprocessor: &Preprocessor,
    pieces: Vec<Piece>,
    parameters: BTreeMap<String, String>,
) -> Result<Verilog, Error> {
    search::check_declarations(preprocessor, &pieces)?;
    let mut design = Verilog { parameters, ..Verilog::single(top, "") };
    let directives: Vec<_> = pieces.iter().map(|it| preprocessor.directive(it)).collect();
    let part = |piece: Piece| (preprocessor.files[piece.file].path.clone(), piece.text);
    let mut parts: Vec<_> = pieces.into_iter().map(part).collect();
    data::gather(&mut design, &mut parts, preprocessor.places)?;
    for (directive, (_, text)) in directives.into_iter().zip(parts) {
        design.sources[0].text.extend(directive.into_bytes().into_iter().chain(text));
    }
    Ok(design)
}

fn is_system_verilog(name: &str) -> bool {
    [".sv", ".svh"].iter().any(|end| name.to_lowercase().ends_with(end))
}

/// The text of the file at `path`, as the tools can read it.
fn decoded(text: &[u8], path: &Path) -> Result<Vec<u8>, Error> {
    Ok(utf8(text).map_err(|error| Error::at(path)(error.into()))?.into_owned())
}

fn read(path: &Path) -> Result<Vec<u8>, Error> {
    decoded(&mqqsig_files::read(path).map_err(Error::at(path))?, path)
}
