//! Runs Verilator and the C++ compiler. `verilator::gen` cannot, with Verilator 5.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const SHIM_HEADER: &str = include_str!("../src/model/shim.h");

/// Models that are compiled together, and again only when one of them changes.
pub struct Library {
    pub name: &'static str,
    /// Each model's top module and its Verilog.
    pub models: Vec<(&'static str, String)>,
}

impl Library {
    pub fn build(&self) {
        let recipe: String = self
            .models
            .iter()
            .map(|(_, verilog)| verilog.as_str())
            .collect();
        build_once(self.name, &recipe, |folder| {
            let (mut every_clock, mut start_up) = (String::new(), String::new());
            for (module, verilog) in &self.models {
                verilate(folder, module, verilog);
                start_up += &constructor(folder, module);
            }
            // Two big files compile many times faster than a hundred small ones.
            let mut sources: Vec<String> = fs::read_dir(folder)
                .expect("Verilator's output can be listed")
                .map(|entry| {
                    entry
                        .expect("a file")
                        .file_name()
                        .to_string_lossy()
                        .into_owned()
                })
                .filter(|name| name.ends_with(".cpp"))
                .collect();
            sources.sort();
            for (number, name) in sources.iter().enumerate() {
                let runs_rarely = name.contains("__Slow") || name.contains("__Trace");
                let unit = if runs_rarely {
                    &mut start_up
                } else {
                    &mut every_clock
                };
                // Every model has a static function of this name.
                *unit += &format!("#undef trace_init\n#define trace_init trace_init{number}\n");
                *unit += &format!("#include \"{name}\"\n");
            }
            let start_up = compiler(folder, "start_up.cc", &start_up)
                .opt_level(0)
                .compile_intermediates();
            let mut build = compiler(folder, "every_clock.cc", &every_clock);
            build.opt_level(2).objects(start_up);
            build
        });
    }
}

/// Builds the shim, with the table that finds each model's constructor.
pub fn build_registry(libraries: &[Library]) {
    let modules = || {
        libraries
            .iter()
            .flat_map(|library| &library.models)
            .map(|(module, _)| module)
    };
    let mut source = include_str!("../src/model/shim.cpp").to_owned();
    source.extend(modules().map(|module| format!("Design* new_{module}();\n")));
    source += "Design* new_design(const std::string& module) {\n";
    source.extend(
        modules().map(|module| format!("  if (module == \"{module}\") return new_{module}();\n")),
    );
    source += "  return nullptr;\n}\n";
    // The `verilated` crate supplies the rest of the runtime.
    source += "#include \"verilated_threads.cpp\"\n";
    build_once("registry", &source, |folder| {
        let mut build = compiler(folder, "registry.cc", &source);
        build.opt_level(2);
        build
    });
}

/// Links the library `name`, first making it in an empty folder unless `recipe` is unchanged.
fn build_once(name: &str, recipe: &str, prepare: impl FnOnce(&Path) -> cc::Build) {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR")).join(name);
    let (library, stamp) = (format!("sar406_{name}"), folder.join("recipe"));
    let version = verilator::verilator_version();
    let recipe = format!(
        "{version:?}{SHIM_HEADER}{}{recipe}",
        include_str!("verilate.rs")
    );
    if fs::read_to_string(&stamp).ok().as_ref() != Some(&recipe) {
        if folder.exists() {
            fs::remove_dir_all(&folder).expect("stale output can be removed");
        }
        fs::create_dir_all(&folder).expect("OUT_DIR is writable");
        write(&folder.join("shim.h"), SHIM_HEADER);
        prepare(&folder).compile(&library);
        write(&stamp, &recipe);
    }
    println!("cargo::rustc-link-search=native={}", folder.display());
    println!("cargo::rustc-link-lib=static={library}");
}

fn verilate(folder: &Path, module: &str, verilog: &str) {
    let file = format!("{module}.v");
    write(&folder.join(&file), verilog);
    let output = Command::new("verilator")
        .args([
            "--cc",
            "-O3",
            "--trace",
            "--no-timing",
            "-Wno-WIDTH",
            "-Mdir",
            ".",
        ])
        .args(["--timescale", "1ns/1ns", "--top-module", module, &file])
        .current_dir(folder)
        .output()
        .expect("Verilator is installed: run scripts/setup");
    let reason = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.success(),
        "Verilator refused {module}:\n{reason}"
    );
}

/// C++ that makes a model and lists its ports, read from lines such as `VL_IN8(&clock,0,0);`.
fn constructor(folder: &Path, module: &str) -> String {
    let header =
        fs::read_to_string(folder.join(format!("V{module}.h"))).expect("Verilator's header");
    let port = |line: &str| {
        let (kind, arguments) = line.trim().strip_prefix("VL_")?.split_once("(&")?;
        let mut arguments = arguments.split(',');
        let (field, top_bit) = (arguments.next()?, arguments.next()?);
        assert!(
            !kind.ends_with('W'),
            "{module}.{field} is wider than 64 bits"
        );
        let name = field.replace("___024", "$").replace("__024", "$");
        Some(format!(
            "  design->add_port(\"{name}\", design->top.{field}, {top_bit} + 1);\n"
        ))
    };
    let ports: String = header.lines().filter_map(port).collect();
    format!(
        "#include \"shim.h\"\n#include \"V{module}.h\"\nDesign* new_{module}() {{\n  \
         auto* design = new Instance<V{module}>;\n{ports}  return design;\n}}\n"
    )
}

fn compiler(folder: &Path, file: &str, source: &str) -> cc::Build {
    write(&folder.join(file), source);
    let root = verilator::find_verilator_root().expect("Verilator is installed: run scripts/setup");
    let mut build = cc::Build::new();
    build
        .cpp(true)
        .std("gnu++17")
        .warnings(false)
        .debug(false)
        .cargo_metadata(false);
    build
        .include(root.join("include"))
        .include(root.join("include/vltstd"));
    // Position-independent code cannot inline visible functions, which costs a third of the speed.
    build.flag("-fvisibility=hidden");
    build.out_dir(folder).file(folder.join(file));
    build
}

fn write(path: &Path, text: &str) {
    fs::write(path, text).expect("OUT_DIR is writable");
}
