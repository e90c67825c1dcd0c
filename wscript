"""The module, for ns-3.35 and waf. Clone this repository to contrib/manet-cache."""

import os
import re
from typing import Any

from waflib import TaskGen, Utils

MODULES = [
    "aodv",
    "applications",
    "dsdv",
    "energy",
    "flow-monitor",
    "internet",
    "mobility",
    "olsr",
    "wifi",
]
HEADER_FEATURES = {"ns3header", "ns3privateheader", "ns3moduleheader"}


def first_version(text: str) -> tuple[int, ...]:
    found = re.search(r"(\d+)\.(\d+)", text)
    return tuple(map(int, found.groups())) if found else (0, 0)


def configure(conf: Any) -> None:
    manifest = conf.path.find_node("Cargo.toml").read()
    needed = first_version(manifest.partition("rust-version")[2])
    wanted = f"{needed[0]}.{needed[1]} or later"
    folders = [*os.environ["PATH"].split(os.pathsep), os.path.expanduser("~/.cargo/bin")]
    if not conf.find_program("cargo", var="CARGO", path_list=folders, mandatory=False):
        conf.fatal(
            "manet-cache needs Cargo, Rust's build tool, and found none. "
            f"Install Rust {wanted} from https://rustup.rs, then configure again."
        )
    found = conf.cmd_and_log([*conf.env.CARGO, "--version"]).strip()
    if first_version(found) < needed:
        conf.fatal(
            f"manet-cache needs Cargo {wanted}, but found {found}. "
            "Run 'rustup update', or install Rust from https://rustup.rs, then configure again."
        )


def build_rust(bld: Any, folder: str) -> None:
    """Cargo runs at every build and judges for itself what is stale."""
    variables = {"CXX": " ".join(bld.env.CXX), "MANET_CACHE_INCLUDE_DIR": f"{folder}/include"}
    arguments = ["--locked", "--release", "--package", "manet-cache-bridge", "--target-dir", folder]
    status = bld.exec_command(
        [*bld.env.CARGO, "build", *arguments],
        cwd=bld.path.abspath(),
        env={**os.environ, **variables},
        stdout=None,
        stderr=None,
    )
    if status != 0:
        bld.fatal("Cargo could not build manet-cache's Rust library")


@TaskGen.feature("manet_cache_rust")
@TaskGen.after_method("apply_link")
def link_rust(module: Any) -> None:
    """As an input, so that the module is linked again when Rust has changed."""
    module.link_task.inputs.append(module.rust_archive)


@TaskGen.feature("manet_cache_rust")
def publish_headers(module: Any) -> None:
    """With --targets, waf would compile before any module's headers are in the build folder."""
    for generator in module.bld.get_all_task_gen():
        if HEADER_FEATURES & set(Utils.to_list(getattr(generator, "features", ""))):
            generator.post()


def build(bld: Any) -> None:
    module = bld.create_ns3_module("manet-cache", MODULES)
    rust = bld.path.get_bld().make_node("cargo")
    if (
        bld.cmd in ("build", "install")
        and "ns3-manet-cache" in bld.env.NS3_ENABLED_CONTRIBUTED_MODULES
    ):
        build_rust(bld, rust.abspath())

    version = bld.srcnode.find_node("VERSION").read().strip()
    defines = [
        f"MANET_CACHE_NS3_MINOR={first_version(version)[1]}",
        f'MANET_CACHE_NS3_VERSION="{version}"',
    ]
    module.source = bld.path.ant_glob(["ns3-module/model/*/*.cc", "ns3-module/helper/*.cc"])
    module.features += " manet_cache_rust"
    module.rust_archive = rust.make_node("release/libmanet_cache_bridge.a")
    module.env.append_value("DEFINES", defines)
    module.env.append_value("INCLUDES", rust.make_node("include").abspath())
    module.env.append_value("LIB", ["dl", "pthread"])

    tests = bld.create_ns3_module_test_library("manet-cache")
    tests.source = bld.path.ant_glob("ns3-module/test/*-suite.cc")
    tests.env.append_value("DEFINES", defines)

    headers = bld(features="ns3header")
    headers.module = "manet-cache"
    headers.source = bld.path.find_node("ns3-module/public-headers.txt").read().split()

    if bld.env.ENABLE_EXAMPLES:
        bld.recurse("examples")
