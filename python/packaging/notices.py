"""Prints the notices for a staged command: what it contains, under which licence, and the texts."""

import json
import subprocess
import sys
from pathlib import Path
from typing import Any

INTRODUCTION = """\
{version} is free software under the GNU General Public License, version 2 only. That licence
is in LICENSE. It comes with no warranty. Whoever passes this build on must offer the source of
manet-cache and of ns-3 with it.

It contains the network simulator ns-3, of the version named above, which is also under the GNU
General Public License, version 2 only. Its source and its list of authors are at
https://www.nsnam.org/releases/.
"""
LIBRARIES = {
    "libgsl": "The GNU Scientific Library, which ns-3 uses for 802.11b's error model. It is under"
    " the GNU General Public License, version 3 or later. Source: https://www.gnu.org/software/gsl/",
    "libsqlite": "SQLite, which is in the public domain",
    "libxml2": "libxml2, under the MIT licence",
    "libz.": "zlib, by Jean-loup Gailly and Mark Adler, under the zlib licence",
}
GPL_3 = Path("/usr/share/common-licenses/GPL-3")
NOTICE_FILES = ("LICEN", "COPYING", "NOTICE", "UNLICENSE")


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def libraries(stage: Path) -> list[str]:
    def about(name: str) -> str:
        known = (text for start, text in LIBRARIES.items() if name.startswith(start))
        return next(known, "A library of the system that built this, under its own licence")

    names = sorted(file.name for file in (stage / "lib").iterdir())
    return [f"lib/{name}: {about(name)}" for name in names if not name.startswith("libns3")]


def linked_crates() -> list[dict[str, Any]]:
    listed = output("cargo", "tree", "--locked", "--workspace", "-e", "normal", "--prefix", "none")
    used = {tuple(line.split()[:2]) for line in listed.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    options = ["--locked", "--format-version=1", f"--filter-platform={host}"]
    crates = json.loads(output("cargo", "metadata", *options))["packages"]
    return [it for it in crates if it["source"] and (it["name"], f"v{it['version']}") in used]


def main() -> None:
    stage = Path(sys.argv[1])
    print(INTRODUCTION.format(version=output(stage / "bin/manet-cache", "--version").strip()))
    carried = libraries(stage)
    print("\n".join(carried))
    holders: dict[str, list[str]] = {}
    if GPL_3.is_file() and any("libgsl" in line for line in carried):
        holders[GPL_3.read_text()] = ["the GNU Scientific Library"]
    print("\nIt contains Rust's standard library (MIT OR Apache-2.0), and these crates:\n")
    for crate in linked_crates():
        print(f"{crate['name']} {crate['version']}: {crate['license']}")
        for file in sorted(Path(crate["manifest_path"]).parent.iterdir()):
            if file.is_file() and file.name.upper().startswith(NOTICE_FILES):
                holders.setdefault(file.read_text(errors="replace"), []).append(crate["name"])
    for text, names in holders.items():
        print(f"\n{'=' * 80}\nFrom {', '.join(names)}:\n\n{text}")


if __name__ == "__main__":
    main()
