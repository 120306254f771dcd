"""Runs a YoWASP tool from its compiled machine code. The arguments are the tool's command and its own.

That command first reads and hashes all its WebAssembly, to learn the name of the machine code. For Yosys
this is a sixth of a small job. An installation has one version, so here the one file is simply taken.
If there is none that loads, the command runs after all.
"""

from __future__ import annotations

import contextlib
import os
import runpy
import signal
import sys
import tempfile
from pathlib import Path


def visible_folders(package: Path, scratch: str) -> dict[str, str]:
    """The folders that the tool may open, by the names that it knows them by."""
    absolute = [str(entry) for entry in Path("/").iterdir()]
    relative = ["."] + ["/".join([".."] * steps) for steps in range(1, len(Path.cwd().parts))]
    as_they_are = {folder: folder for folder in absolute + relative}
    return as_they_are | {"/share": str(package / "share"), "/tmp": scratch}


def run_compiled(code: Path, package: Path, argv: list[str]) -> int | None:
    """The tool's exit status, or None if the machine code does not load."""
    import wasmtime

    # The code loads only into an engine like the one that YoWASP compiled it with.
    config = wasmtime.Config()
    config.wasm_exceptions = True
    engine = wasmtime.Engine(config)
    try:
        module = wasmtime.Module.deserialize_file(engine, str(code))
    except wasmtime.WasmtimeError:
        return None

    with tempfile.TemporaryDirectory(prefix="yowasp_") as scratch:
        system = wasmtime.WasiConfig()
        system.argv = argv
        system.inherit_stdin()
        system.inherit_stdout()
        system.inherit_stderr()
        for name, folder in visible_folders(package, scratch).items():
            # Some are files, or are closed to this user.
            with contextlib.suppress(wasmtime.WasmtimeError):
                system.preopen_dir(folder, name)
        store, linker = wasmtime.Store(engine), wasmtime.Linker(engine)
        store.set_wasi(system)
        linker.define_wasi()
        start = linker.instantiate(store, module).exports(store)["_start"]
        assert isinstance(start, wasmtime.Func)
        # Python would put off Ctrl-C until the tool had ended.
        if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        try:
            start(store)
        except wasmtime.ExitTrap as stop:
            return stop.code
    return 0


def main(command: Path, args: list[str]) -> None:
    package = command.parent.parent / command.name.replace("-", "_")
    module = command.name.removeprefix("yowasp-") + ".wasm"
    compiled = list(Path(os.environ["YOWASP_CACHE_DIR"], package.name, module).glob("*"))
    status = run_compiled(compiled[0], package, [command.name, *args]) if len(compiled) == 1 else None
    if status is None:
        sys.argv = [str(command), *args]
        runpy.run_path(str(command), run_name="__main__")
    sys.exit(status)


main(Path(sys.argv[1]), sys.argv[2:])
