//! The shell scripts that start an installed package's commands.

use std::fs;
use std::path::Path;

use super::package::{Installed, Package};
use crate::support::error::{Error, Result};
use crate::support::files::{self, quote};

/// YoWASP compiles for the very CPU that it runs on, and the nodes of a cluster may have others
/// than the login node. So the machine code is kept by a checksum of the instruction set
/// extensions: the arithmetic ones on x86, whose other flags change with the kernel, and all on Arm.
const HEAD: &str = r#"#!/bin/sh
root=$(cd "$(dirname "$0")/.." && pwd)
cpu=$(awk '/^(flags|Features)/ {
    for (i = 3; i <= NF; i++)
        if ($1 == "Features" || $i ~ /^(s?sse|pni|avx|apx|bmi|fma|abm|popcnt|cx16)/) print $i
    exit
}' /proc/cpuinfo 2>/dev/null | cksum)
export PYTHONPATH="$root/site" YOWASP_CACHE_DIR="$root/compiled/cpu-${cpu%% *}"
unset YOWASP_MOUNT
"#;

/// The Python scripts that start the command which a package is installed for: name and text.
const COMPILE_ONCE: (&str, &str) = ("compile_once.py", include_str!("compile_once.py"));
const QUICK_START: (&str, &str) = ("quick_start.py", include_str!("quick_start.py"));

/// Gives the installation a `python` and a launcher for each of its commands, unless it has them.
pub(super) fn write_launchers(
    package: &Package,
    python: &str,
    installed: &Installed,
) -> Result<()> {
    let python = quote(python);
    update(
        &installed.command("python"),
        &format!("{HEAD}exec {python} -S \"$@\"\n"),
    )?;
    for path in files::paths_in(&installed.site().join("bin")) {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        let own = format!("\"$root/site/bin/\"{}", quote(&name));
        let run = format!("{python} -S {own}");
        let steps = match package.warm {
            [command, args @ ..] if *command == name => {
                let helper = |(file, text): (&str, &str)| {
                    update(&installed.command(file), text)
                        .map(|()| format!("{python} -S \"$root/bin/{file}\""))
                };
                format!(
                    "[ -e \"$YOWASP_CACHE_DIR/ready\" ] || {} {run} {} || exit\nexec {} {own}",
                    helper(COMPILE_ONCE)?,
                    args.join(" "),
                    helper(QUICK_START)?
                )
            }
            _ => format!("exec {run}"),
        };
        // Temporary files go in the job's folder, where a killed tool leaves no litter.
        update(
            &installed.command(&name),
            &format!("{HEAD}export TMPDIR=.\n{steps} \"$@\"\n"),
        )?;
    }
    Ok(())
}

/// Replaces a script that differs from `text`. It is renamed into place, as a job may be running it.
fn update(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).is_ok_and(|found| found == text) {
        return Ok(());
    }
    let failed = |cause| Error::io("write", path, cause);
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(failed)?;
    let writer = format!("{}-{:?}", std::process::id(), std::thread::current().id());
    let draft = path.with_extension(writer);
    files::write_script(&draft, text)?;
    fs::rename(&draft, path).map_err(failed)
}
