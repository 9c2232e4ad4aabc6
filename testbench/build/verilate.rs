//! Runs Verilator and the C++ compiler. `verilator::gen` cannot, with Verilator 5.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use rayon::prelude::*;

use crate::cache::{Cache, write};

const SHIM_HEADER: &str = include_str!("../src/model/shim.h");

/// A group of models.
pub struct Library {
    pub name: &'static str,
    /// Each model's top module and its Verilog.
    pub models: Vec<(&'static str, String)>,
}

/// The C++ compiler's level of optimisation.
#[derive(Clone, Copy, Debug)]
pub enum Effort {
    FastToBuild = 0,
    FastToRun = 2,
}

/// Links every model into the crate, compiling only those that have changed.
pub fn link(libraries: &[(Library, Effort)]) {
    let cache = Cache::open(format!(
        "{:?}{:?}{SHIM_HEADER}{}",
        verilator::verilator_version(),
        compiler(Effort::FastToRun).get_args(),
        include_str!("verilate.rs")
    ));
    let (quick, optimising) = rayon::join(
        || Compiler::new(&cache, Effort::FastToBuild),
        || Compiler::new(&cache, Effort::FastToRun),
    );
    let builder = Builder {
        cache,
        quick,
        optimising,
    };
    let mut models = Vec::new();
    for (library, effort) in libraries {
        // Tracing all of a board would cost a quarter of its build, and slow every run.
        let trace_depth = if library.name.starts_with("board") {
            "1"
        } else {
            "99"
        };
        models.extend(library.models.iter().map(|(module, verilog)| Model {
            module,
            verilog,
            effort: *effort,
            trace_depth,
        }));
    }
    let modules: Vec<&str> = models.iter().map(|model| model.module).collect();
    let (objects, registry): (Vec<_>, _) = rayon::join(
        || {
            let queue = models.iter().par_bridge();
            queue.flat_map(|model| builder.model(model)).collect()
        },
        || builder.registry(&modules),
    );
    cc::Build::new()
        .objects(objects)
        .objects(registry)
        .compile("sar406_models");
}

#[derive(Debug)]
struct Model<'a> {
    module: &'a str,
    verilog: &'a str,
    effort: Effort,
    /// How many levels of modules a trace shows.
    trace_depth: &'a str,
}

struct Builder {
    cache: Cache,
    quick: Compiler,
    optimising: Compiler,
}

impl Builder {
    /// The object files of one model.
    fn model(&self, model: &Model) -> [PathBuf; 2] {
        let module = model.module;
        let compiler = match model.effort {
            Effort::FastToBuild => &self.quick,
            Effort::FastToRun => &self.optimising,
        };
        // Archivers tell objects apart by their file names alone.
        let objects = ["every_clock", "start_up"].map(|part| format!("{module}_{part}.o"));
        let recipe = format!("{model:?}");
        let folder = self.cache.folder(module, &recipe, |folder| {
            verilate(folder, model);
            let (every_clock, start_up) = translation_units(folder, module);
            rayon::join(
                || compiler.compile(&every_clock, &folder.join(&objects[0])),
                || self.quick.compile(&start_up, &folder.join(&objects[1])),
            );
        });
        objects.map(|object| folder.join(object))
    }

    /// The object files of the shim, and of the table that finds each model's constructor.
    fn registry(&self, modules: &[&str]) -> [PathBuf; 2] {
        // The `verilated` crate supplies the rest of Verilator's runtime.
        let shim = include_str!("../src/model/shim.cpp").to_owned()
            + "#include \"verilated_threads.cpp\"\n";
        let (mut declarations, mut choices) = (String::new(), String::new());
        for module in modules {
            declarations += &format!("Design* new_{module}();\n");
            choices += &format!("  if (module == \"{module}\") return new_{module}();\n");
        }
        let table = format!(
            "{declarations}Design* new_design(const std::string& module) {{\n\
             {choices}  return nullptr;\n}}\n"
        );
        [
            ("model-shim", shim, &self.optimising),
            ("model-table", table, &self.quick),
        ]
        .map(|(name, source, compiler)| {
            let object = format!("{name}.o");
            let compile = |folder: &Path| compiler.compile(&source, &folder.join(&object));
            self.cache.folder(name, &source, compile).join(&object)
        })
    }
}

fn verilate(folder: &Path, model: &Model) {
    let file = format!("{}.v", model.module);
    write(&folder.join(&file), model.verilog);
    run(Command::new("verilator")
        .args(["--cc", "-O3", "--no-timing", "-Wno-WIDTH"])
        .args(["--timescale", "1ns/1ns", "-Mdir", "."])
        .args(["--trace", "--trace-depth", model.trace_depth])
        .args(["--top-module", model.module, &file])
        .current_dir(folder));
}

/// Verilator's files as two: what runs at every clock, and the rest, which is not worth optimising.
fn translation_units(folder: &Path, module: &str) -> (String, String) {
    let mut sources: Vec<String> = fs::read_dir(folder)
        .expect("Verilator's output can be listed")
        .map(|entry| entry.expect("a file").file_name().display().to_string())
        .filter(|name| name.ends_with(".cpp"))
        .collect();
    sources.sort();
    let (mut every_clock, mut start_up) = (String::new(), constructor(folder, module));
    for name in sources {
        let runs_rarely = name.contains("__Slow") || name.contains("__Trace");
        let unit = if runs_rarely {
            &mut start_up
        } else {
            &mut every_clock
        };
        *unit += &format!("#include \"{name}\"\n");
    }
    every_clock += &format!(
        "template <> void Instance<V{module}>::tick() {{\n  \
         *clock = 0;\n  top.eval_step();\n  *clock = 1;\n  top.eval_step();\n}}\n"
    );
    (every_clock, start_up)
}

/// C++ that makes a model and lists its ports, read from lines such as `VL_IN8(&clock,0,0);`.
/// An AXI block's `aclk` answers to `clock` too.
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
    let mut ports: String = header.lines().filter_map(port).collect();
    let clock = if header.contains("(&aclk,") {
        "aclk"
    } else {
        "clock"
    };
    ports +=
        &format!("  design->add_port(\"clock\", *(design->clock = &design->top.{clock}), 1);\n");
    format!(
        "#include \"V{module}.h\"\ntemplate <> void Instance<V{module}>::tick();\nDesign* new_{module}() {{\n  \
         auto* design = new Instance<V{module}>;\n{ports}  return design;\n}}\n"
    )
}

/// The C++ compiler, with Verilator's headers precompiled: they take longer than a small model.
struct Compiler {
    effort: Effort,
    header: PathBuf,
}

impl Compiler {
    fn new(cache: &Cache, effort: Effort) -> Self {
        let folder = cache.folder(&format!("headers-{effort:?}"), "", |folder| {
            write(&folder.join("shim.h"), SHIM_HEADER);
            run(compiler(effort)
                .args(["-x", "c++-header", "shim.h", "-o", "shim.h.gch"])
                .current_dir(folder));
        });
        Self {
            effort,
            header: folder.join("shim.h"),
        }
    }

    fn compile(&self, source: &str, object: &Path) {
        let file = object.with_extension("cc");
        write(&file, source);
        let mut command = compiler(self.effort);
        command.arg("-include").arg(&self.header);
        run(command.arg("-c").arg(file).arg("-o").arg(object));
    }
}

fn compiler(effort: Effort) -> Command {
    let root = verilator::find_verilator_root().expect("Verilator is installed: run scripts/setup");
    cc::Build::new()
        .cpp(true)
        .std("gnu++17")
        .opt_level(effort as u32)
        .warnings(false)
        .debug(false)
        .cargo_metadata(false)
        .includes([root.join("include"), root.join("include/vltstd")])
        // Position-independent code cannot inline visible functions, which costs a third of the speed.
        .flag("-fvisibility=hidden")
        .get_compiler()
        .to_command()
}

fn run(command: &mut Command) {
    let output = command
        .output()
        .unwrap_or_else(|error| panic!("cannot run {command:?}: {error}; run scripts/setup"));
    let reason = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{command:?} failed:\n{reason}");
}
