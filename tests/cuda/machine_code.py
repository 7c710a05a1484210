"""Checks the compiled kernels on every architecture in the build, and prints what it finds.

None of our kernels may use local memory, and each must fit 64 registers, which allows half occupancy on the largest
multiprocessor. Rows must be loaded 16 bytes at a time, four at once, and the loop that does so must stay short.

Kernels of CUB and Thrust may be in the object of library.cu alone, which no round calls. That object must not call
cudaLaunchKernelEx, the only way to let a kernel overlap the one before. Code from compute_75 PTX lacks the instruction
(ACQBULK) with which it would wait for that one's results.
"""

import argparse
import glob
import os
import re
import shutil
import subprocess
import sys
import sysconfig
from collections import defaultdict
from collections.abc import Iterator

MOST_REGISTERS = 64
# A union loop may be so many times as long as another.
MOST_RATIOS = {("strata", "hll"): 1.3, ("deck", "hll"): 1, ("settled strata", "exact"): 1.3}
# There the loop of exact is four instructions shorter than on later architectures, and that of strata is not.
EXCEPTIONS = {("settled strata", "sm_80"): 1.4}
ROWS_IN_FLIGHT = 4


def functions(*arguments: str) -> Iterator[tuple[str, str, str]]:
    """The architecture, name and text of each function that cuobjdump prints."""
    dump = subprocess.run(["cuobjdump", *arguments], check=True, capture_output=True, text=True).stdout
    parts = re.split(r"^arch = (\w+)$", dump, flags=re.MULTILINE)
    for architecture, part in zip(parts[1::2], parts[2::2]):
        texts = re.split(r"Function (?:: )?(\w+)", part)
        for name, text in zip(texts[1::2], texts[2::2]):
            yield architecture, name, text


def own_name(mangled: str) -> str | None:
    """The plain name of one of the project's kernels."""
    if not (found := re.match(r"_ZN9hyperball4cuda(\d+)(.*)", mangled)):
        return None
    if not (found := re.match(r"(\d+)(.*)", found[2][int(found[1]) :])):
        return None
    counter = re.search(r"INS_(?:5steps)?\d+([A-Za-z]+?)E", mangled)
    return found[2][: int(found[1])] + (f"<{counter[1].lower()}>" if counter else "")


def instructions(text: str) -> list[str]:
    """Without their addresses and predicates."""
    return re.findall(r"^\s+/\*[0-9a-f]+\*/\s+(?:@!?\w+ )?([^;]+);", text, flags=re.MULTILINE)


def loads_in_flight(code: list[str]) -> int:
    """The most read-only loads of 16 bytes that are issued before any of their registers is touched."""
    most = 0
    pending: set[int] = set()
    for instruction in code:
        registers = [int(number) for number in re.findall(r"\bR(\d+)", instruction)]
        if pending.intersection(registers):
            pending.clear()
        if re.match(r"LDG\S*\.128\S*\.CONSTANT", instruction):
            pending.update(range(registers[0], registers[0] + 4))
            most = max(most, len(pending) // 4)
    return most


def resource_problems(objects: list[str]) -> Iterator[str]:
    registers: dict[str, dict[str, int]] = defaultdict(dict)
    for path in objects:
        for architecture, name, text in functions("--dump-resource-usage", path):
            usage = {key: int(value) for key, value in re.findall(r"(REG|STACK|LOCAL):(\d+)", text)}
            own = own_name(name)
            if usage["STACK"] or usage["LOCAL"]:
                yield f"{own or name} uses local memory on {architecture}"
            if own:
                registers[own][architecture] = usage["REG"]
            else:
                yield f"{name} is a library's kernel outside library.cu"
    if "grow_balls<deck>" not in registers:
        yield "the kernels were not found"
    for name, counts in registers.items():
        print(f"{name:22} registers:", *(f"{architecture} {count}" for architecture, count in counts.items()))
        if max(counts.values()) > MOST_REGISTERS:
            yield f"{name} takes more than {MOST_REGISTERS} registers"


def load_problems(path: str) -> Iterator[str]:
    for architecture, name, text in functions("--dump-sass", path):
        if (loads := loads_in_flight(instructions(text))) < ROWS_IN_FLIGHT:
            yield f"{own_name(name)} has only {loads} rows in flight on {architecture}"


def union_loops(text: str) -> list[int]:
    """The lengths of the innermost loops that load four rows, the shortest first."""
    addresses = [
        int(address, 16) for address in re.findall(r"^\s+/\*([0-9a-f]+)\*/\s+[^;\n]+;", text, flags=re.MULTILINE)
    ]
    code = instructions(text)
    loads = [i for i, instruction in enumerate(code) if re.match(r"LDG\S*\.128\S*\.CONSTANT", instruction)]
    loops: dict[tuple[int, ...], int] = {}
    for last, instruction in enumerate(code):
        if (branch := re.match(r"BRA.*0x([0-9a-f]+)", instruction)) and int(branch[1], 16) < addresses[last]:
            first = addresses.index(int(branch[1], 16))
            inside = tuple(i for i in loads if first <= i <= last)
            if len(inside) == ROWS_IN_FLIGHT:
                loops[inside] = min(loops.get(inside, len(code)), last - first + 1)
    return sorted(loops.values())


def loop_problems(path: str) -> Iterator[str]:
    lengths: dict[str, dict[str, int]] = defaultdict(dict)
    for architecture, name, text in functions("--dump-sass", path):
        if counter := re.fullmatch(r"grow_balls<(\w+)>", own_name(name) or ""):
            lengths[architecture].update(zip([counter[1], f"settled {counter[1]}"], reversed(union_loops(text))))
    for architecture, own in lengths.items():
        print(f"union loop on {architecture}:", ", ".join(f"{name} {length}" for name, length in own.items()))
        for (one, other), usual in MOST_RATIOS.items():
            most = EXCEPTIONS.get((one, architecture), usual)
            if not 0 < own.get(one, 0) <= most * own.get(other, 0):
                yield f"the union loop of {one} is missing or over {most} times that of {other} on {architecture}"


def library_problems(path: str) -> Iterator[str]:
    names = {name for _, name, _ in functions("--dump-resource-usage", path)}
    called = subprocess.run(["nm", "--undefined-only", path], check=True, capture_output=True, text=True).stdout
    print(f"library.cu has {len(names)} kernels")
    if not any("RadixSort" in name for name in names) or "LaunchKernel" not in called:
        yield "the libraries' kernels or their launches were not found"
    if "cudaLaunchKernelEx" in called:
        yield "a library may launch a kernel so that it overlaps the one before"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tools", required=True, help="searched for cuobjdump and nvdisasm before PATH")
    parser.add_argument("--library", required=True, help="the object of library.cu")
    parser.add_argument("objects", nargs="+")
    arguments = parser.parse_args()
    from_pip = glob.glob(sysconfig.get_path("purelib") + "/nvidia/cu*/bin")
    os.environ["PATH"] = os.pathsep.join([arguments.tools, os.environ["PATH"], *from_pip])
    if not (shutil.which("cuobjdump") and shutil.which("nvdisasm")):
        print("SKIPPED: put cuobjdump and nvdisasm on PATH")
        return 0

    objects = [path for path in arguments.objects if path.endswith(".cu.o")]
    (grow,) = (path for path in objects if path.endswith("grow.cu.o"))
    problems = [
        *resource_problems(objects),
        *load_problems(grow),
        *loop_problems(grow),
        *library_problems(arguments.library),
    ]
    for problem in problems:
        print("FAILED:", problem)
    return 1 if problems else 0


if __name__ == "__main__":
    sys.exit(main())
