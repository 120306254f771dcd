//! `firbank report`, on made-up rows.

use std::fmt::Write;
use std::process::Command;

use crate::support::{Run, Sandbox};

const HEADER: &str = "k,m,u,d,width,coeffs,arch,map,groups,target,tool,status,lut_logic,lut_mem,ff,clocks_per_sample,message\n";

/// Two designs of each size; `direct` takes `k·m` FFs.
fn results(sizes: impl IntoIterator<Item = (usize, usize)>) -> String {
    let mut csv = HEADER.to_owned();
    for (k, m) in sizes {
        for (arch, ff) in [("direct", k * m), ("strided", k + m)] {
            writeln!(
                csv,
                "{k},{m},1,1,12,seed:50,{arch},fabric,,xcup,yosys,ok,{},9,{ff},1,",
                2 * ff
            )
            .unwrap();
        }
    }
    csv
}

#[test]
fn shards_merge_into_the_same_bytes_and_conflicts_write_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("all.csv", results([(2, 30), (8, 120)]));
    sandbox.write("a.csv", results([(8, 120)]));
    sandbox.write("b.csv", results([(2, 30)]));
    sandbox.run("report all.csv --out out").exits(0);
    sandbox.run("report a.csv b.csv --out out --check").exits(0);
    sandbox
        .run("report out/results.csv --out out --check")
        .exits(0);

    sandbox.write("c.csv", results([(2, 30)]).replace(",60,", ",61,"));
    sandbox
        .run("report b.csv c.csv --out other")
        .exits(2)
        .says("b.csv:2 and c.csv:2 conflict");
    sandbox.write("none.csv", HEADER);
    sandbox
        .run("report none.csv --out other")
        .exits(2)
        .says("no rows in none.csv");
    assert!(!sandbox.path("other").exists());
}

#[test]
fn leftovers_go_and_a_users_files_stay() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "out/results.csv",
        results([(8, 60), (8, 90), (8, 120), (4, 90), (2, 90)]),
    );
    sandbox.write("out/report.md", "mine");
    sandbox
        .run("report out/results.csv --out out")
        .exits(0)
        .says("kept as out/report.md.bak");
    sandbox.write(
        "out/plots/copy.svg",
        sandbox.read("out/plots/m-xcup-yosys.svg"),
    );
    sandbox.write("out/plots/k-xcup-yosys.svg", "edited");

    let narrow = results([(2, 30)])
        .replace(HEADER, "")
        .replace(",12,", ",8,");
    let annotated = results([(2, 30)]).replace(",message", ",note") + &narrow;
    sandbox.write("out/results.csv", &annotated);
    let stale = sandbox
        .run("report out/results.csv --out out --check")
        .exits(1)
        .stdout;
    for line in [
        "out/report.md: out of date",
        "out/plots/m-xcup-yosys.svg: left over",
        "out/plots/width-xcup-yosys.svg: missing",
    ] {
        assert!(stale.contains(line), "{stale}");
    }
    assert!(sandbox.path("out/plots/m-xcup-yosys.svg").exists());

    sandbox.run("report out/results.csv --out out").exits(0);
    sandbox
        .run("report out/results.csv --out out --check")
        .exits(0);
    assert!(!sandbox.path("out/plots/m-xcup-yosys.svg").exists());
    assert!(
        sandbox.path("out/plots/copy.svg").exists()
            && !sandbox.path("out/report.md.bak.bak").exists()
    );
    assert_eq!(sandbox.read("out/report.md.bak"), "mine");
    assert_eq!(
        (
            sandbox.read("out/plots/k-xcup-yosys.svg"),
            sandbox.read("out/results.csv")
        ),
        ("edited".into(), annotated)
    );

    sandbox.write("more.csv", results([(3, 30)]));
    sandbox
        .run("report out/results.csv more.csv --out out")
        .exits(2)
        .says("would lose its own columns: note");
}

#[test]
fn each_committed_grids_report_opens_with_the_answer_and_keeps_to_its_subject() {
    for (grid, subject) in [
        ("paper", "tables.md"),
        ("groups", "plots/groups-xcup-yosys.svg"),
        ("sweep", "plots/k-xcup-yosys.svg"),
        ("ci", "report.md"),
    ] {
        let sandbox = Sandbox::new();
        let committed = format!("{}/results/{grid}/results.csv", env!("CARGO_MANIFEST_DIR"));
        sandbox.write("in.csv", std::fs::read(committed).unwrap());
        sandbox.run("report in.csv --out out").exits(0);
        let report = sandbox.read("out/report.md");
        let opening: Vec<_> = report.split("\n\n").collect();
        assert!(opening[1].starts_with("The smallest design for"), "{grid}");
        assert!(
            opening[2].ends_with("(plots/smallest.svg)") && opening[4..6].contains(&"## Results"),
            "{grid}"
        );
        assert!(sandbox.path("out").join(subject).exists(), "{grid}");
        for papers in ["out/tables.tex", "out/plots/operations.csv"] {
            assert_eq!(sandbox.path(papers).exists(), grid == "paper", "{grid}");
        }
    }
}

#[test]
fn names_stay_text_in_every_file() {
    let sandbox = Sandbox::new();
    let name = "<b>[x](y)|&`\u{1b}";
    let mut csv = results([(2, 30), (2, 60)]).replace("seed:50", &format!("file:{name}.csv"));
    writeln!(
        csv,
        "2,9,1,1,12,seed:1,direct,dsp,,xcup,yosys,failed,,,,,=1+{name}"
    )
    .unwrap();
    sandbox.write("in.csv", csv);
    assert!(
        !sandbox
            .run("report in.csv --out out")
            .exits(0)
            .stdout
            .contains('\u{1b}')
    );
    assert!(sandbox.read("out/results.csv").contains(",'=1+<b>"));
    for file in [
        "out/report.html",
        "out/plots/smallest.svg",
        "out/plots/m-xcup-yosys.svg",
    ] {
        let text = sandbox.read(file);
        assert!(
            !text.contains("<b>") && !text.contains('\u{1b}') && text.contains("[x](y)"),
            "{file}"
        );
    }
    let markdown = sandbox.read("out/report.md");
    assert!(
        !markdown.contains("<b>") && markdown.contains(r"=1+\<b\>\[x\](y)\|\&\`"),
        "{markdown}"
    );
}

/// Uses the page as a reader would, and leaves what it saw in the body.
const READER: &str = r#"<script>
const records = document.querySelector(".records"), seen = [];
const heads = [...records.querySelectorAll("th")], ff = heads.findIndex((head) => head.textContent === "FF");
const look = () => {
  const rows = records.querySelector("tbody").rows;
  seen.push(`${records.querySelector("output").value}; ${rows.length} shown; ff ${rows[0]?.cells[ff].textContent}`);
};
const type = (value) => Object.assign(records.querySelector("input"), { value }).dispatchEvent(new Event("input"));
look();
heads[ff].firstChild.click(); heads[ff].firstChild.click(); look();
type("Strided"); look();
[...records.querySelectorAll("button")].find((button) => button.textContent === "Next").click(); look();
type("direct k=7 ff < 100"); look();
type("nothing"); look();
seen.push(`plot ${document.querySelector("figure svg").getBoundingClientRect().height > 50}`);
seen.push(`fetched ${performance.getEntriesByType("resource").length}`);
document.body.textContent = `\n${seen.join("\n")}\n`;
</script>"#;

#[test]
#[ignore = "needs Chromium"]
fn the_page_sorts_filters_and_pages_thousands_of_rows() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "in.csv",
        results((1..=50).flat_map(|k| (1..=50).map(move |m| (k, m)))),
    );
    sandbox.run("report in.csv --out out").exits(0);
    let page = sandbox.write(
        "alone/page.html",
        sandbox.read("out/report.html").replace("</body>", READER),
    );

    let mut chromium = Command::new("chromium");
    chromium.args([
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
    ]);
    chromium.args([
        "--disable-background-networking",
        "--disable-component-update",
        "--dump-dom",
    ]);
    chromium.args(
        rustix::process::geteuid()
            .is_root()
            .then_some("--no-sandbox"),
    );
    chromium
        .arg(format!(
            "--user-data-dir={}",
            sandbox.path("profile").display()
        ))
        .arg(page);
    let dom = Run::of(&mut chromium).exits(0).stdout;
    let expected = "
1–200 of 5000 rows; 200 shown; ff 1
1–200 of 5000 rows; 200 shown; ff 2500
1–200 of 2500 rows, out of 5000; 200 shown; ff 100
201–400 of 2500 rows, out of 5000; 200 shown; ff 81
14 rows, out of 5000; 14 shown; ff 98
0 rows, out of 5000; 0 shown; ff undefined
plot true
fetched 0
";
    assert!(
        dom.contains(expected),
        "{}",
        dom.split("<body>").last().unwrap()
    );
}

#[test]
fn the_grid_to_reproduce_has_exactly_the_rows_points() {
    let sandbox = Sandbox::new();
    let mut csv = HEADER.replace(",message", ",fold");
    for point in [
        "8,120,1,1,12,seed:50,share-tree,dsp,2,xcup,yosys,ok,,,,,",
        "8,120,1,1,12,seed:50,share-tree,fabric,3,xcup,yosys,ok,,,,,",
        "1,90,3,1,12,seed:50,share-systolic,dsp,1,xcup,yosys,ok,,,,,3",
        "1,90,3,1,12,seed:50,share-systolic,dsp,1,xcup,yosys,ok,,,,,2",
        "3,16,1,2,8,seed:7,share-mac,fabric,1,ecp5,yosys,ok,,,,,",
        "2,32,1,1,12,code:golay,strided,ternary,,xc7,yosys,ok,,,,,",
        "1,1023,1,1,4,code:gps-l1ca:7,direct,fabric,,ice40,yosys,ok,,,,,",
        "2,2,1,1,12,file:t.txt:sets=2:matched,direct,dsp,,xcup,yosys,ok,,,,,",
    ] {
        writeln!(csv, "{point}").unwrap();
    }
    sandbox.write("in.csv", csv);
    sandbox.write("out/t.txt", "1\n-2\n3\n4\n");
    sandbox.run("report in.csv --out out").exits(0);
    assert!(
        sandbox
            .read("out/report.md")
            .contains("firbank bench-grid reproduce.toml --out .")
    );
    // With no hashes every row fails, but none as new or missing.
    sandbox.write(
        "base.csv",
        sandbox.read("in.csv").replace(",ok,,", ",ok,1,"),
    );
    let run = sandbox
        .run("check out/reproduce.toml --baseline base.csv --complete --designs")
        .exits(1);
    assert_eq!(
        run.stdout.matches("the baseline has no hash").count(),
        8,
        "{}",
        run.stdout
    );
    run.says("8 of 8 rows");
}

#[test]
fn a_results_file_that_is_not_ours_is_set_aside() {
    let sandbox = Sandbox::new();
    sandbox.write("a.csv", results([(2, 8)]));
    sandbox.write("b.csv", results([(3, 8)]));
    sandbox.write("out/results.csv", "my,precious\n");
    sandbox
        .run("report a.csv --out out")
        .exits(0)
        .says("results.csv.bak");
    sandbox.run("report b.csv --out out").exits(0);
    assert_eq!(sandbox.read("out/results.csv.bak"), "my,precious\n");
    assert!(!sandbox.path("out/results.csv.bak.bak").exists());
}
