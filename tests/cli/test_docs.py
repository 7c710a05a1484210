"""Runs what the README and the docs show.

Each page gets a folder of its own with a copy of examples/. There, in order, run the lines of its ```sh blocks that
call hyperball, and the commands of its ```shell-session blocks. Those run on a terminal, which must show the lines that
follow them on the page, in that order; the page may leave lines out. A page's ```python blocks run as one program.
Blocks fenced in any other way are not run.
"""

import importlib.util
import os
import re
import shutil
import subprocess
import sys
import unittest

from harness import PROGRAM, ROOT, CommandTest

PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(encoding="utf-8"), re.MULTILINE | re.DOTALL)


def commands(page):
    """Each with the lines that it must show, or None."""
    for language, block in re.findall(r"^```(sh|shell-session)\n(.*?)^```", page.read_text("utf-8"), re.M | re.S):
        if language == "sh":
            yield from ((line, None) for line in block.splitlines() if re.search(r"(^|[|;&] +)hyperball ", line))
        else:
            for command, *shown in (part.splitlines() for part in re.split(r"^\$ ", block, flags=re.M)[1:]):
                if not command.startswith("make"):
                    yield command, [line for line in shown if line != "..."]


class Tests(CommandTest):
    def folder_for(self, page):
        folder = self.folder / page.stem
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "build").mkdir()
        (folder / "build/hyperball").symlink_to(os.path.abspath(PROGRAM))
        return folder

    def output_of(self, words, folder):
        """The lines that a terminal shows."""
        environment = {**os.environ, "PATH": f"{folder / 'build'}{os.pathsep}{os.environ['PATH']}", "TERM": "dumb"}
        shown = self.shown_by(words, cwd=folder, env=environment, stdin=subprocess.DEVNULL)
        return [re.sub(r".*\r|\x1b\[[\d;]*\w", "", line).rstrip() for line in shown.split("\r\n")]

    def test_the_commands_in_the_docs_run_and_show_what_the_docs_say_slow(self):
        compared = 0
        for page in PAGES:
            folder = self.folder_for(page)
            for command, expected in commands(page):
                with self.subTest(page=page.name, command=command):
                    lines = self.output_of(["bash", "-o", "pipefail", "-c", command], folder)
                    rest = iter(lines)
                    self.assertEqual([line for line in expected or [] if line.rstrip() not in rest], [], lines)
                    compared += len(expected or [])
        self.assertGreater(compared, 30)

    @unittest.skipUnless(importlib.util.find_spec("hyperball"), "the Python module is not installed")
    def test_the_python_in_the_docs_runs_slow(self):
        programs = {page: "\n".join(blocks(page, "python")) for page in PAGES if blocks(page, "python")}
        self.assertTrue(programs)
        for page, program in programs.items():
            with self.subTest(page=page.name):
                self.output_of([sys.executable, "-c", program], self.folder_for(page))
