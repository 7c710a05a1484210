"""The command lines of each release keep working, and nobody edits them or the programs beside them."""

import hashlib
import os
import re
import subprocess

from harness import PROGRAM, ROOT, CommandTest, mpi_command, mpi_environment

RELEASED = ROOT / "tests/released"


def cases(name):
    """Each command line, with the parts of its output."""
    lines = [line for line in (RELEASED / name).read_text().splitlines() if not line.startswith("#")]
    for case in "\n".join(lines).split("\n$ ")[1:]:
        command, *parts = case.split("\n")
        yield command, parts


def checksum(*names):
    return hashlib.sha256(b"".join((RELEASED / name).read_bytes() for name in names)).hexdigest()[:16]


class Tests(CommandTest):
    def run_lines(self, name):
        (self.folder / "bin").mkdir()
        (self.folder / "bin/hyperball").symlink_to(os.path.abspath(PROGRAM))
        environment = {**mpi_environment(), "PATH": f"{self.folder / 'bin'}{os.pathsep}{os.environ['PATH']}"}
        environment["RANKS"] = " ".join(mpi_command(3))
        environment["WITH_ARROW"] = "hyperball" if "HYPERBALL_PYARROW" in os.environ else ""
        for command, parts in cases(name):
            if any(f"${need}" in command and not environment[need] for need in ("RANKS", "WITH_ARROW")):
                continue
            with self.subTest(command):
                words = ["bash", "-o", "pipefail", "-c", command]
                done = subprocess.run(words, cwd=self.folder, env=environment, capture_output=True, text=True)
                self.assertEqual(done.returncode, 0, done.stderr)
                printed = re.sub(r"\d+\.\d{9,}", lambda number: f"{round(float(number[0]), 8):.15g}", done.stdout)
                for part in parts:
                    self.assertIn(part, " ".join(printed.split()))

    def test_the_released_command_lines_work_slow(self):
        self.run_lines("commands.txt")

    def test_the_command_lines_of_the_second_release_work_slow(self):
        self.run_lines("commands_2.txt")

    def test_what_users_wrote_is_not_edited(self):
        self.assertEqual(checksum("commands.txt", "program.cpp", "script.py"), "8908e13476d9bc73")
        self.assertEqual(checksum("commands_2.txt", "program_2.cpp", "script_2.py"), "7b0e77a781c68b18")
