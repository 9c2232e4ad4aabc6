//! `simulate`, `verilog` and `settings`, run as a user runs them.

mod kit;
mod settings;
mod support;

use std::fs;

use support::{SGB, assert_exit, sar406};

#[test]
fn verilog_documents_every_port_of_a_named_module() {
    let folder = tempfile::tempdir().unwrap();
    for (options, module, port_count) in
        [("", "sar406_modulator", 19), (" --axi", "sar406_axi", 27)]
    {
        assert_exit(
            &sar406(folder.path(), &format!("verilog -o core.v{options}")),
            0,
            "",
        );
        let verilog = fs::read_to_string(folder.path().join("core.v")).unwrap();
        let (header, rest) = verilog.split_once(&format!("module {module}(")).unwrap();
        let ports: Vec<&str> = rest.split_once(')').unwrap().0.split(',').collect();
        let documented: Vec<&str> = header
            .lines()
            .filter_map(|line| {
                line.strip_prefix("// in  ")
                    .or(line.strip_prefix("// out "))
            })
            .map(|line| line.trim_start().split([' ', '[']).next().unwrap())
            .collect();
        assert_eq!((ports.len(), &documented), (port_count, &ports));
        assert!(!verilog.contains("module top"));
        let piped = sar406(folder.path(), &format!("verilog -o -{options}"));
        assert_eq!(piped.stdout, verilog.as_bytes());
    }
}

#[test]
fn only_leaves_out_the_other_generations_tables() {
    let tables = ["half_sine_table", "rrc_table", "edge_table", "ramp_table"];
    for (only, kept) in [("sgb", &tables[..2]), ("FGB", &tables[2..])] {
        let output = sar406(".".as_ref(), &format!("verilog -o - --only {only}"));
        let verilog = String::from_utf8(output.stdout).unwrap();
        let found: Vec<_> = tables
            .into_iter()
            .filter(|table| verilog.contains(table))
            .collect();
        assert_eq!(found, kept);
    }
}

#[test]
fn the_data_sheet_has_the_register_map() {
    let table = sar406_hdl::axi::markdown_table();
    assert!(
        include_str!("../../../docs/core.md").contains(&table),
        "put this in docs/core.md:\n{table}"
    );
}

#[test]
fn verilog_refuses_an_unwritable_path() {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(
        &sar406(folder.path(), "verilog -o missing/core.v"),
        2,
        "missing",
    );
}

#[test]
#[cfg(not(feature = "rtl"))]
fn simulate_says_how_to_get_the_rtl_feature() {
    let folder = tempfile::tempdir().unwrap();
    assert_exit(
        &sar406(
            folder.path(),
            &format!("simulate {SGB} --self-test -o a.cf32"),
        ),
        2,
        "--features rtl",
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
#[cfg(feature = "rtl")]
fn simulate_writes_the_same_file_as_generate() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("trims.toml"), support::TRIMS).unwrap();
    // 38407.5 chips at 2.5 samples a chip, 1000 ppm fast; 20032 chips at 1.25.
    for (options, count) in [
        (
            format!(
                "{SGB} --self-test --rate 96000 --pulse rrc --offset -1200 --trim-ppm 1000 --invert-q"
            ),
            95_923,
        ),
        (
            "FFFE2F8E390000000AE018A81700EDA84498 --rate 48000 --format ci16 --pad 0.001 --calibration trims.toml".to_owned(),
            25_040,
        ),
    ] {
        let simulated = sar406(
            folder.path(),
            &format!("simulate {options} -o rtl.sigmf-data"),
        );
        assert_exit(
            &simulated,
            0,
            &format!("{count} of {count} simulated samples equal"),
        );
        assert_exit(
            &sar406(
                folder.path(),
                &format!("generate {options} -o model.sigmf-data"),
            ),
            0,
            "",
        );
        for extension in ["data", "meta"] {
            let read =
                |name| fs::read(folder.path().join(format!("{name}.sigmf-{extension}"))).unwrap();
            assert!(read("rtl") == read("model"), "the {extension} files differ");
        }
    }
}

/// What `scripts/demo` ends with.
#[test]
#[cfg(feature = "rtl")]
fn the_gateware_s_own_samples_pass_every_row_of_the_analyzer() {
    let folder = tempfile::tempdir().unwrap();
    let sgb = format!("{SGB} --self-test");
    for (message, rows) in [(&sgb[..], 16), ("FFFE2F8E390000000AE018A81700EDA84498", 15)] {
        let simulate = format!("simulate {message} -o rtl.sigmf-data");
        assert_exit(&sar406(folder.path(), &simulate), 0, "equal the model's");
        let analyze = "analyze rtl.sigmf-data --report rtl.html --brief";
        let table = String::from_utf8(sar406(folder.path(), analyze).stdout).unwrap();
        let summary = format!("{rows} pass, 0 unmeasurable");
        assert!(table.contains(&summary), "{table}");
    }
}

#[test]
#[cfg(feature = "rtl")]
fn simulate_traces_the_samples_asked_for() {
    let folder = tempfile::tempdir().unwrap();
    let arguments =
        format!("simulate {SGB} --self-test --rate 76800 -o a.cf32 --vcd a.vcd --vcd-from 1000");
    assert_exit(&sar406(folder.path(), &arguments), 0, "");
    let trace = fs::read_to_string(folder.path().join("a.vcd")).unwrap();
    let times: Vec<u64> = trace
        .lines()
        .filter_map(|line| line.strip_prefix('#')?.parse().ok())
        .collect();
    // 250 clocks write the message, and a sample takes 20 clocks of 20 ns.
    assert_eq!(times[0], (250 + 1000 * 20) * 20);
    assert!((500 * 400..502 * 400).contains(&(times[times.len() - 1] - times[0])));
}

#[test]
#[cfg(feature = "rtl")]
fn a_refused_simulation_leaves_an_existing_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("kept.cf32"), "kept").unwrap();
    for (options, words) in [
        ("--rate 96000", "--operational"),
        ("--self-test --rate 48000", "76800"),
        ("--self-test --offset 990000", "half the sample rate"),
        ("--self-test --vcd missing/a.vcd", "missing"),
        (
            "--self-test --vcd a.vcd --vcd-from 9000000",
            "below 2000027",
        ),
    ] {
        assert_exit(
            &sar406(
                folder.path(),
                &format!("simulate {SGB} -o kept.cf32 {options}"),
            ),
            2,
            words,
        );
        assert_eq!(fs::read(folder.path().join("kept.cf32")).unwrap(), b"kept");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
