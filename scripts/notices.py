"""Prints the licence notices of the crates that the wheel links in, and of their C libraries.

`scripts/wheel.sh` runs it from the project's root.
"""

import json
import re
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

# As in pyproject.toml.
FEATURES = ["--locked", "--no-default-features", "--features", "python,static-hdf5"]

NOTICE = re.compile(r"(un)?licen[cs]e|copying|copyright|notice", re.IGNORECASE)

# Folders of the bundled C libraries from which nothing is compiled.
UNUSED = {"contrib", "examples", "programs", "tests", "zlib-ng"}

OPENING = """The compiled module of ksweep contains the Rust standard library
(MIT OR Apache-2.0, copyright The Rust Project Developers) and the crates listed here.
Among them, hdf5-metno-src holds the HDF5 library, and libz-sys holds zlib.
Their notices follow the list, each text once.
"""


def output(*command: str) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates() -> list[dict[str, Any]]:
    tree = output("cargo", "tree", *FEATURES, "--edges=normal,no-proc-macro", "--prefix=none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    host = output("rustc", "--print", "host-tuple").strip()
    metadata = output(
        "cargo", "metadata", *FEATURES, "--format-version=1", "--filter-platform", host
    )
    return [
        crate
        for crate in json.loads(metadata)["packages"]
        if crate["source"] and (crate["name"], f"v{crate['version']}") in linked
    ]


def notices(folder: Path) -> Iterator[Path]:
    for path in sorted(folder.rglob("*")):
        is_used = UNUSED.isdisjoint(path.relative_to(folder).parts)
        if NOTICE.match(path.name) and path.is_file() and is_used:
            yield path


def main() -> None:
    print(OPENING)
    holders: dict[str, list[str]] = {}
    for crate in linked_crates():
        folder = Path(crate["manifest_path"]).parent
        # A few crates ship no notice, so this line is all that credits them.
        credit = [crate["license"], *crate["authors"], crate["repository"]]
        print(f"{crate['name']} {crate['version']}: {'; '.join(filter(None, credit))}")
        for path in notices(folder):
            text = path.read_text(encoding="utf-8", errors="replace").strip()
            holders.setdefault(text, []).append(str(path.relative_to(folder.parent)))
    for text, paths in holders.items():
        print("", "=" * 100, *paths, "-" * 100, text, sep="\n")


if __name__ == "__main__":
    main()
