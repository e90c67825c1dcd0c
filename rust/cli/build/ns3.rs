//! Finds ns-3: the one named by `NS3_PREFIX`, else an installed one, else the fetched wheel.

use std::path::{Path, PathBuf};
use std::{env, fs};

/// Stands for a development tree, which is newer than any release.
const DEVELOPMENT: u32 = 99;
const OLDEST: u32 = 35;

pub(crate) struct Ns3 {
    pub(crate) include: PathBuf,
    pub(crate) lib: PathBuf,
    pub(crate) minor: u32,
    /// What a library's name has before and after its module's, as in `ns3.44-core-default`.
    affixes: (String, String),
}

impl Ns3 {
    pub(crate) fn find(root: &Path) -> Result<Self, String> {
        println!("cargo::rerun-if-env-changed=NS3_PREFIX");
        let found = match env::var_os("NS3_PREFIX").filter(|prefix| !prefix.is_empty()) {
            Some(prefix) => Self::under(&root.join(&prefix)).ok_or(format!(
                "NS3_PREFIX is {prefix:?}, but ns-3's headers and shared libraries are not there. \
                 Name an installation prefix, a built ns-3 tree or an unpacked ns3 wheel"
            )),
            None => [Path::new("/usr/local"), Path::new("/usr"), &root.join(".deps/ns3")]
                .into_iter()
                .find_map(Self::under)
                .ok_or(
                    "ns-3 was not found. Run `make build` in a checkout, which fetches it; or \
                     install it (Debian: libns3-dev); or set NS3_PREFIX"
                        .into(),
                ),
        }?;
        if found.minor < OLDEST {
            return Err(format!(
                "ns-{} is too old: set NS3_PREFIX to 3.{OLDEST} or later",
                found.version()
            ));
        }
        Ok(found)
    }

    pub(crate) fn version(&self) -> String {
        if self.minor == DEVELOPMENT { "3-dev".into() } else { format!("3.{}", self.minor) }
    }

    pub(crate) fn library(&self, module: &str) -> String {
        format!("{}-{module}{}", self.affixes.0, self.affixes.1)
    }

    pub(crate) fn has(&self, module: &str) -> bool {
        self.lib.join(format!("lib{}.so", self.library(module))).exists()
    }

    pub(crate) fn compile_flags(&self) -> Vec<String> {
        let standard = match self.minor {
            ..=40 => 17,
            41..=45 => 20,
            _ => 23,
        };
        let mut flags = vec![format!("-std=c++{standard}"), "-DNS3_LOG_ENABLE".into()];
        flags.extend(version_flags(&self.version()));
        // Only Debian's names have no version, and it builds without assertions.
        if self.affixes.0 != "ns3" && self.affixes.1 != "-optimized" {
            flags.push("-DNS3_ASSERT_ENABLE".into());
        }
        // Naming a standard folder again would upset the order of the standard headers.
        if !["/usr/include", "/usr/local/include"].map(Path::new).contains(&self.include.as_path())
        {
            flags.push(format!("-isystem{}", self.include.display()));
        }
        flags
    }

    fn under(prefix: &Path) -> Option<Self> {
        ["", "build", "ns3"].into_iter().find_map(|inner| {
            let prefix = prefix.join(inner).canonicalize().ok()?;
            let multiarch = format!("lib/{}-linux-gnu", env::consts::ARCH);
            let (lib, core) = ["lib", "lib64", &multiarch].into_iter().find_map(|folder| {
                let lib = prefix.join(folder);
                core_library(&lib).map(|core| (lib, core))
            })?;
            let (before, after) =
                core.strip_prefix("lib")?.strip_suffix(".so")?.split_once("-core")?;
            let include = [prefix.join("include"), prefix.join("include").join(before), prefix]
                .into_iter()
                .find(|include| include.join("ns3/simulator.h").exists())?;
            let minor = match before {
                "ns3-dev" => DEVELOPMENT,
                // Debian's libns3-core.so is a link to libns3-core.so.37.
                "ns3" => {
                    fs::read_link(lib.join(&core)).ok()?.extension()?.to_str()?.parse().ok()?
                }
                versioned => versioned.split('.').nth(1)?.parse().ok()?,
            };
            Some(Self { include, lib, minor, affixes: (before.into(), after.into()) })
        })
    }
}

/// What tells the module its ns-3, from a version such as 3.37, 3.46.1 or 3-dev.
pub(crate) fn version_flags(version: &str) -> [String; 2] {
    let minor = version.split('.').nth(1).and_then(|it| it.parse().ok()).unwrap_or(DEVELOPMENT);
    [format!("-DMANET_CACHE_NS3_MINOR={minor}"), format!("-DMANET_CACHE_NS3_VERSION=\"{version}\"")]
}

fn core_library(lib: &Path) -> Option<String> {
    let names =
        fs::read_dir(lib).ok()?.filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let is_core = |name: &String| name.starts_with("libns3") && name.contains("-core");
    names.filter(|name| is_core(name) && name.ends_with(".so") && !name.contains("-test")).min()
}
