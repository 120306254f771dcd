"""Has da4ml build a filter bank's sums, and prints them as Verilog.

Reads {"taps", "width", "hard_dc"} as JSON and writes {"verilog", "stages", "adders", "out_width"}.
The module `peer_wrapper` takes the last M samples, newest lowest, and has a register after each adder.
"""

import json
import re
import sys
from pathlib import Path

import numpy as np
from da4ml.codegen.rtl import verilog
from da4ml.trace import FixedVariableArray, HWConfig, comb_trace, to_pipeline


def replace(pattern: str, by: str, text: str) -> str:
    """Like re.sub, but stops if da4ml's Verilog no longer has the pattern."""
    changed, count = re.subn(pattern, by, text)
    if count == 0:
        sys.exit(f"no {pattern!r} in da4ml's Verilog")
    return changed


def main() -> None:
    request = json.load(sys.stdin)
    # A transposed view would be read in memory order, which is another matrix.
    kernel = np.ascontiguousarray(np.array(request["taps"], dtype=np.float32).T)
    ones = np.ones(len(kernel), dtype=np.int8)
    samples = FixedVariableArray.from_kif(
        ones,
        ones * (request["width"] - 1),
        ones * 0,
        # Each adder takes one unit of time, whatever its width.
        hwconf=HWConfig(-1, -1, -1),
        solver_options={"hard_dc": request["hard_dc"]},
    )
    sums = comb_trace(samples, samples @ kernel)
    pipeline = to_pipeline(sums, 1, retiming=False, verbose=False)
    modules = verilog.pipeline_logic_gen(pipeline, "peer")
    wrapper = verilog.generate_io_wrapper(pipeline, "peer", True)

    # Our ports allow gaps and need no reset, so its registers get an enable and start from 0.
    top = replace(r"input clk,", "input clk, input ce,", modules["peer"])
    top = replace(r"\(posedge clk\) begin", "(posedge clk) if (ce) begin", top)
    modules["peer"] = replace(r"(reg \[\d+:0\] \w+)", r"\1 = 0", top)
    wrapper = replace(r"input clk,", "input clk, input ce,", wrapper)
    wrapper = replace(r"\.clk\(clk\),", ".clk(clk), .ce(ce),", wrapper)

    source = Path(verilog.__file__).parent / "source"
    library = [(source / name).read_text() for name in ("shift_adder.v", "negative.v")]
    out_bits = int(re.findall(r"output \[(\d+):0\] model_out", wrapper)[0]) + 1
    answer = {
        "verilog": "\n".join([*library, *modules.values(), wrapper]),
        "stages": len(pipeline.solutions),
        "adders": sum(op.opcode in (0, 1) for op in sums.ops),
        "out_width": out_bits // kernel.shape[1],
    }
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
