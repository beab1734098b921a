//! Libraries know no command line, so the flag that would mend an error is added here.

use std::io::ErrorKind;
use std::path::Path;

use mqqsig_board::Error as Board;
use mqqsig_hdl::Error as Hdl;
use mqqsig_proof::Error as Proof;
use mqqsig_toolchain::Error as Tool;

/// An error with its causes, on one line unless a tool's own lines follow.
pub fn explain(error: &(dyn std::error::Error + 'static)) -> String {
    let text = match (error.downcast_ref(), error.downcast_ref(), error.downcast_ref()) {
        (Some(core), ..) | (_, Some(Board::Core(core)), _) => with_flag(core),
        (_, Some(Board::NotASigner(_) | Board::NoKeyMemory), _) => format!("--arch: {error}"),
        (_, Some(Board::Tool(Tool::OutOfTime { .. })), _) | (.., Some(Tool::OutOfTime { .. })) => {
            format!("{error}; --time-limit allows more")
        }
        _ if matches!(error.downcast_ref(), Some(Proof::Mapped(_) | Proof::MappedHash)) => {
            format!("--mapped: {error}")
        }
        _ => error.to_string(),
    };
    error.source().map_or(text.clone(), |cause| format!("{text}: {}", explain(cause)))
}

fn with_flag(error: &Hdl) -> String {
    match error {
        Hdl::Option { option, cause } => format!("{option}: {cause}"),
        Hdl::NotTriangular(_) => format!("{error}; use --arch lookup"),
        Hdl::NotFactorable(_) => format!("{error}, so use --arch folded"),
        Hdl::File { cause, .. } if matches!(**cause, Hdl::Exists) => {
            format!("{error}; pass --force to replace it")
        }
        Hdl::File { path, cause } if lacks_manifest(path, cause) => format!(
            "{error}; a bundle has one from `mqqsig generate`, or for your own Verilog from \
             `mqqsig adopt DIR --top NAME --role signer|verifier --key KEY`"
        ),
        Hdl::PortsChanged => format!("{error}; run `mqqsig adopt` again"),
        _ => error.to_string(),
    }
}

/// Whether a folder is there, and its manifest is not.
fn lacks_manifest(path: &Path, cause: &Hdl) -> bool {
    matches!(cause, Hdl::Io(error) if error.kind() == ErrorKind::NotFound)
        && path.ends_with("manifest.json")
        && mqqsig_files::parent(path).is_dir()
}
