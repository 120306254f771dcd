//! The Verilog as a reviewer meets it. What it computes is tested with real simulators, elsewhere.

use crate::generator::design::tests::any_designs;
use crate::{Arch, Bank, Design, Map, Spec, Target};

fn verilog(spec: &Spec) -> String {
    Design::new(spec).unwrap().verilog("firbank").unwrap()
}

fn in_fabric(rows: &[[i32; 3]]) -> Spec {
    Spec {
        width: 4,
        map: Some(Map::Fabric),
        ..Spec::new(Bank::new(rows).unwrap(), Arch::Direct)
    }
}

#[track_caller]
fn assert_has_line(text: &str, start: &str, end: &str) {
    assert!(
        text.lines()
            .map(str::trim)
            .any(|line| line.starts_with(start) && line.ends_with(end)),
        "{text}"
    );
}

#[test]
fn each_register_says_what_it_holds() {
    let text = verilog(&in_fabric(&[[1, -1, 2]]));
    assert_has_line(&text, "//   taps of y0", "1, -1, 2");
    assert_has_line(&text, "reg  [3:0] tap_0;", "// x[n]");
    assert_has_line(&text, "reg  [3:0] tap_1;", "// x[n-1]");
    assert!(text.contains("// x[n-1] - x[n-2] + 2*x[n-3]\n"), "{text}");
    let long = verilog(&Spec::new(Bank::random(1, 40, 1).unwrap(), Arch::Strided));
    assert!(long.contains("// a sum over x[n-"), "{long}");
}

#[test]
fn a_shared_bit_is_explained_where_it_is_used() {
    let text = verilog(&in_fabric(&[[1, -1, 1], [1, 1, 1]]));
    assert_has_line(
        &text,
        "assign out_data[11:6] = {y1_sum_1[5:1], y0_sum_1[0]};",
        "// y1_sum_1 shares bit 0 with y0_sum_1",
    );
    assert!(
        text.contains("// y1_sum_0 shares bit 0 with y0_sum_0\n        y1_sum_1 <= "),
        "{text}"
    );
}

#[test]
fn a_long_stage_is_cut_into_blocks_that_yosys_reads_quickly() {
    let text = verilog(&Spec {
        map: Some(crate::Map::Fabric),
        ..Spec::new(Bank::random(1, 700, 1).unwrap(), Arch::Direct)
    });
    let loads = |block: &str| block.matches(" <= ").count();
    let mut blocks: Vec<usize> = text.split("always @").map(loads).collect();
    blocks.retain(|&loads| loads > 2);
    // The delay line has 699 registers behind the input's.
    assert_eq!(blocks[..3], [256, 256, 187]);
    assert_eq!(blocks.iter().max(), Some(&256));
}

#[test]
fn lines_fit_a_page_and_waivers_end() {
    let interpolator = Spec {
        u: 1024,
        ..Spec::new(Bank::random(1, 2048, 1).unwrap(), Arch::Direct)
    };
    let specs = any_designs(5, 60).map(|(spec, _)| spec);
    for text in specs.chain([interpolator]).map(|spec| verilog(&spec)) {
        let longest = text.lines().max_by_key(|line| line.len()).unwrap();
        assert!(longest.len() <= 120, "{longest}");
        // A line may need two waivers, but each is ended before it is given again or its module ends.
        let mut waived = Vec::new();
        for line in text.lines().map(str::trim) {
            if let Some(warning) = line.strip_prefix("/* verilator lint_off ") {
                assert!(!waived.contains(&warning), "{line}");
                waived.push(warning);
            } else if let Some(warning) = line.strip_prefix("/* verilator lint_on ") {
                assert!(waived.contains(&warning), "{line}");
                waived.retain(|&other| other != warning);
            } else {
                assert!(!line.contains("verilator lint_"), "{line}");
                assert!(line != "endmodule" || waived.is_empty(), "{waived:?}");
            }
        }
        assert!(waived.is_empty(), "{waived:?}");
    }
}

#[test]
fn a_copied_register_is_kept_and_on_the_7_series_has_its_own_adder() {
    for (target, has_own_adder) in [(Target::Xc7, true), (Target::Xcup, false)] {
        let spec = Spec {
            map: Some(Map::Ternary),
            target,
            ..Spec::new(Bank::random(100, 27, 50).unwrap(), Arch::Direct)
        };
        let text = verilog(&spec);
        assert!(text.contains("(* keep = \"true\", preserve, syn_preserve = 1 *) reg"));
        assert_eq!(text.contains("_copy1_adder ("), has_own_adder, "{target}");
    }
}
