"""Takes the whole path of `make gpu-check` on the emulated GPU, and measures with gcov what its self-test reaches."""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# The rest of kernels/cuda finds devices and reports errors, which machines.cpp tests.
COVERED = (".cu", ".cuh", "vector_steps.hpp", "ball_growth.cpp", "list_stream.cpp", "list_upload.cpp", "round_log.hpp")
COVERED += ("build_lists.cpp", "staging.cpp", "cuda/brandes/brandes.cpp")
# What only a failure reaches, which trust.cpp tests. A brace alone stands for the way out of an exception.
FAILING = r"};?$|throw\b|} catch|.*failure\.code|std::to_string"
SCALE = "6"


def script(path, text):
    path.write_text(f"#!/bin/sh\n{text}\n")
    path.chmod(0o755)
    return path


def gpu_check(work, program, kernels):
    report = work / "new folder" / "report.txt"
    report.unlink(missing_ok=True)
    environment = {**os.environ, "PATH": f"{work}{os.pathsep}{os.environ['PATH']}", "OMP_WAIT_POLICY": "passive"}
    command = [ROOT / "bench/gpu_check", program, kernels, report, SCALE]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    return done, report.read_text() if report.exists() else None


def unreached(gcov, objects, counts):
    """Lines that never ran, and kernels or instances of one that never did."""
    lines, functions = Counter(), Counter()
    for path in map(Path, objects):
        data = counts / path.with_suffix(".gcda").relative_to("/")
        shutil.copy(path.with_suffix(".gcno"), data.parent)
        dump = subprocess.run([gcov, "--json-format", "--stdout", data], capture_output=True, check=True).stdout
        for file in json.loads(dump)["files"]:
            if "/kernels/" not in file["file"] or not file["file"].endswith(COVERED):
                continue
            source = Path(file["file"][file["file"].rindex("/kernels/") + 1 :])
            text = (ROOT / source).read_text().splitlines()
            for line in file["lines"]:
                if not re.match(FAILING, text[line["line_number"] - 1].strip()):
                    lines[f"{source}:{line['line_number']}"] += line["count"]
            for function in file["functions"]:
                if any("__global__" in line for line in text[function["start_line"] - 2 : function["start_line"]]):
                    functions[function["demangled_name"]] += function["execution_count"]
    print(f"{len(lines)} lines and {len(functions)} kernels")
    assert len(lines) > 500 and len(functions) > 30
    return [name for name, count in [*lines.items(), *functions.items()] if count == 0]


def main(work):
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ["plain", "emulated", "kernels"]:
        parser.add_argument(name)
    parser.add_argument("--gcov", nargs="+", help="the program, and the objects that count")
    arguments = parser.parse_args()
    emulated = shlex.quote(arguments.emulated)

    done, report = gpu_check(
        work, script(work / "hidden", f'CUDA_VISIBLE_DEVICES= {shlex.quote(arguments.plain)} "$@"'), "true"
    )
    assert done.returncode == 1 and "no usable GPU" in done.stderr and report is None, done

    script(work / "compute-sanitizer", 'echo "watched by $2"')
    counting = script(work / "counting", f'GCOV_PREFIX={shlex.quote(str(work))}/"$1" exec {emulated} "$@"')
    done, report = gpu_check(work, counting, arguments.kernels)
    assert done.returncode == 0, (done.stderr, report)
    for words in [
        " 0 failed",
        "watched by racecheck",
        "of copy",
        "late",
        "transposing",
        "build_on_gpu",
        "harmonic: the same bytes",
        "betweenness_se: the same bytes",
        "of edges",
        "device cuda:0",
        "everything passed",
    ]:
        assert words in report, (words, report)
    steps = re.findall(r"^== (\S+)", report, flags=re.MULTILINE)
    assert list(dict.fromkeys(steps)) == ["Machine", "Self-test", "Kernels", "CPU", "compute-sanitizer", "Verdict"], (
        steps
    )
    # The kernel that folds a step's tiles needs few blocks.
    kernels, alone, full = map(
        int, re.search(r"(\d+) kernels, (\d+) of them in one block and (\d+) in", report).groups()
    )
    assert kernels == alone == full + 1, report

    # A failing self-test, and a GPU whose scores are a little off.
    faults = '[ "$1" = selftest ] && exit 1\ncase "$*" in centrality*cuda:0*) set -- "$@" --damping 0.85001 ;; esac'
    done, report = gpu_check(work, script(work / "faulty", f'{faults}\nexec {emulated} "$@"'), "true")
    assert done.returncode == 1 and report.endswith("FAILED: Self-test; CPU against GPU: spectral\n"), report

    if arguments.gcov:
        missed = unreached(arguments.gcov[0], arguments.gcov[1:], work / "selftest")
        assert not missed, "\n".join(["the self-test does not reach", *missed])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(Path(folder))
