//! A user's taps, from the command line to the manifest.

use std::fs::File;

use serde_json::{Value, json};

use crate::support::{Run, Sandbox};

const GENERATE: &str = "generate --arch direct --map fabric --out rtl";

fn taps(sandbox: &Sandbox) -> Value {
    serde_json::from_str::<Value>(&sandbox.read("rtl/firbank.json")).unwrap()["taps"].take()
}

#[test]
fn a_spreadsheets_export_and_the_manifest_give_the_same_taps() {
    let sandbox = Sandbox::new();
    let export = "\u{feff}Filter;h0;h1;h2\r\nTiefpaß;1,0;\u{2212}2,0;5,0\r\nHochpaß;4,0;0;-1,0\r\n";
    let file = sandbox.write(
        "taps.csv",
        export
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    let mut piped = sandbox.command(&format!("{GENERATE} --coeffs -"));
    Run::of(piped.stdin(File::open(file).unwrap()))
        .exits(0)
        .says("stdin: read 2 filters of 3 taps");
    assert_eq!(taps(&sandbox), json!([[1, -2, 5], [4, 0, -1]]));
    sandbox.write("manifest.json", sandbox.read("rtl/firbank.json"));
    sandbox
        .run(&format!("{GENERATE} --coeffs manifest.json --matched"))
        .exits(0);
    assert_eq!(taps(&sandbox), json!([[5, -2, 1], [-1, 0, 4]]));
}

#[test]
fn real_taps_need_quantize_which_tells_the_scale_and_the_error() {
    let sandbox = Sandbox::new();
    sandbox.write("h.coe", "radix=10;\ncoefdata=0.1,0.5,0.1");
    sandbox
        .run(&format!("{GENERATE} --coeffs h.coe"))
        .exits(2)
        .says("h.coe:2:10:")
        .says("--quantize");
    assert!(!sandbox.path("rtl").exists());
    sandbox
        .run(&format!("{GENERATE} --coeffs h.coe --quantize 4"))
        .exits(0)
        .says("scale 14;")
        .says("-21.8 dB");
    assert_eq!(taps(&sandbox), json!([[1, 7, 1]]));
    sandbox
        .run(&format!("{GENERATE} --coeffs h.coe --quantize 4 --k 2"))
        .exits(2)
        .says("K = 1");
}

#[test]
fn a_code_is_its_matched_filter() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("{GENERATE} --code barker --m 5"))
        .exits(0);
    assert_eq!(taps(&sandbox), json!([[1, -1, 1, 1, 1]]));
    sandbox
        .run(&format!("{GENERATE} --code gold --m 30"))
        .exits(2)
        .says("valid: 7, 31, 63");
    sandbox
        .run(&format!("{GENERATE} --code gold --prn 3"))
        .exits(2)
        .says("gps-l1ca");
}
