//! What each of xtask's programs knows of the checkout that it was built from.

use std::path::Path;

/// The top of this checkout.
pub fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().unwrap_or(xtask)
}
