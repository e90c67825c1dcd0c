//! Links the tuned engine, which `make engine` has compiled, in place of ns-3's shared libraries.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

/// What ns3-module/engine/make_engine.py leaves beside ns-3's objects: a name and a value a line.
pub(crate) struct Engine {
    folder: PathBuf,
    recipe: String,
}

impl Engine {
    pub(crate) fn read(root: &Path) -> Result<Self, String> {
        println!("cargo::rerun-if-env-changed=MANET_CACHE_ENGINE");
        let named = env::var_os("MANET_CACHE_ENGINE");
        let folder = root.join(named.unwrap_or(".deps/engine/optimized".into()));
        let path = folder.join("recipe.txt");
        println!("cargo::rerun-if-changed={}", path.display());
        let recipe = fs::read_to_string(&path)
            .map_err(|error| format!("{}: {error}. Run `make engine`", path.display()))?;
        Ok(Self { folder, recipe })
    }

    pub(crate) fn version(&self) -> &str {
        self.all("version").next().unwrap_or_default()
    }

    /// ns-3's own, with which the module must be compiled too.
    pub(crate) fn compile_flags(&self) -> Vec<String> {
        let own = |flag: &str| match flag.strip_prefix("-I") {
            Some(folder) => format!("-isystem{folder}"),
            None => flag.into(),
        };
        self.all("flag").map(own).chain(crate::ns3::version_flags(self.version())).collect()
    }

    /// Optimizes ns-3 and these sources together, into one object that Rust's linker can take.
    pub(crate) fn link(
        &self,
        sources: &[PathBuf],
        flags: &[String],
        out: &Path,
    ) -> Result<PathBuf, Box<dyn Error>> {
        let compiler = self.all("compiler").next().ok_or("the recipe names no compiler")?;
        let profile = format!("{}/", self.folder.with_file_name("profile").display());
        let module = cc::Build::new()
            .cpp(true)
            .compiler(compiler)
            .debug(false)
            .warnings(false)
            .flags(flags)
            .flags(["-dumpdir", &profile])
            .files(sources)
            .try_compile_intermediates()?;
        let object = out.join("engine.o");
        let linked = Command::new(compiler)
            .args(["-r", "-nostdlib", "-flinker-output=nolto-rel", "-w", "-o"])
            .arg(&object)
            .args(["-O3", "-fPIE", "-ffunction-sections"])
            .arg(format!("-flto={}", env::var("NUM_JOBS")?))
            .args(module)
            .args(self.all("object"))
            .output()?;
        if !linked.status.success() {
            eprintln!("{}", String::from_utf8_lossy(&linked.stderr));
            Err("the engine did not link: run `make engine` again")?;
        }
        Ok(object)
    }

    pub(crate) fn libraries(&self) -> impl Iterator<Item = &str> {
        self.all("library")
    }

    fn all(&self, name: &'static str) -> impl Iterator<Item = &str> {
        self.recipe.lines().filter_map(move |line| line.strip_prefix(name)?.strip_prefix(' '))
    }
}
