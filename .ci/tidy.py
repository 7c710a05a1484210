"""Runs clang-tidy on every C++ file of a build folder: python .ci/tidy.py BUILD JOBS

Most of clang-tidy's time goes into the standard headers. So files are checked a group at a time, as one unit, and by
version 22, which parses those headers but does not search them. If two files of a group clash on a local name, the
group's files are checked one by one.
"""

import json
import re
import shlex
import subprocess
import sys
import sysconfig
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nanobind

# The first pattern that matches a file names its group.
GROUPS = {
    "emulator": r"tests/emulator/|host_time",
    "tests": r"tests/|bench/",
    "files": r"host/(io|graph)/",
    "arrow": r"host/arrow/",
    "front": r"host/(cli|settings|report)/",
    "drivers": r"host/|kernels/(?!cpu/)",
    "kernels": r"kernels/cpu/",
}
CLIENTS = ["python/core.cpp", "python/files.cpp", "python/machine.cpp", "examples/library/best_nodes.cpp"]

Unit = tuple[Path, list[str]]


def tidy(file: Path, flags: list[str]) -> subprocess.CompletedProcess[str]:
    start = time.monotonic()
    command = ["clang-tidy-22", "--quiet", "--config-file=.clang-tidy", str(file), "--", "-std=c++20", "-fopenmp", "-w"]
    # Templates that nothing uses are most of the standard headers, and are then not parsed at all.
    done = subprocess.run([*command, "-fdelayed-template-parsing", *flags], capture_output=True, text=True, check=False)
    print(f"clang-tidy: {time.monotonic() - start:5.1f} s  {file}", flush=True)
    return done


def findings(file: Path, units: list[Unit]) -> str:
    flags = list(dict.fromkeys(flag for _, own in units for flag in own))
    file.write_text(
        "".join(f'#undef main\n#define main main{i}\n#include "{path}"\n' for i, (path, _) in enumerate(units))
    )
    results = [tidy(file, flags)]
    if len(units) > 1 and "clang-diagnostic-error" in results[0].stdout:
        print("\n".join(line for line in results[0].stdout.splitlines() if "clang-diagnostic-error" in line))
        results = [tidy(*unit) for unit in units]
    return "".join(done.stdout + done.stderr for done in results if done.returncode != 0)


def main(build: str, jobs: str) -> int:
    groups: dict[str, list[Unit]] = {name: [] for name in GROUPS}
    for entry in json.loads((Path(build) / "compile_commands.json").read_text()):
        path = Path(entry["file"])
        if (
            path.suffix not in {".cpp", ".cxx"}
            or re.search("fault|watched|host_time", path.parent.parent.name)
            or re.search("_headers|/python/|nanobind", str(path))
        ):
            continue
        words = shlex.split(entry["command"].replace("-isystem ", "-isystem"))
        flags = [word for word in words if word.startswith(("-I", "-D", "-isystem"))]
        name = next(name for name, pattern in GROUPS.items() if re.search(pattern, str(path.relative_to(Path.cwd()))))
        # Highway includes such a file again for each instruction set, so it stands alone.
        groups.setdefault(path.stem if "foreach_target" in path.read_text() else name, []).append((path, flags))
    # The module needs headers of its own, and the build folder does not know the example.
    headers = ["-I.", "-Iinclude", f"-isystem{nanobind.include_dir()}", f"-isystem{sysconfig.get_path('include')}"]
    groups["clients"] = [(Path(name).resolve(), headers) for name in CLIENTS]
    folder = Path(build) / "tidy"
    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(int(jobs)) as pool:
        found = "".join(
            pool.map(lambda name: findings(folder / f"{name}.cpp", groups[name]), filter(groups.get, groups))
        )
    print(found)
    return 1 if found or not groups["kernels"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
