"""Runs what the README and the docs show.

Each page gets a folder of its own with a copy of examples/. There, in order, run the lines of its ```sh blocks that
call hyperball, and then its ```python blocks as one program. Blocks fenced in any other way are not run.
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


def command_lines(page):
    lines = "".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    return [line for line in lines if re.search(r"(^|[|;&] +)(build/)?hyperball ", line)]


class Tests(CommandTest):
    def folder_for(self, page):
        folder = self.folder / page.stem
        shutil.copytree(ROOT / "examples", folder / "examples")
        (folder / "build").mkdir()
        (folder / "build/hyperball").symlink_to(os.path.abspath(PROGRAM))
        return folder

    def succeeds(self, words, folder):
        environment = {**os.environ, "PATH": f"{folder / 'build'}{os.pathsep}{os.environ['PATH']}"}
        done = subprocess.run(words, cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True)
        self.assertEqual(done.returncode, 0, done.stderr.decode(errors="replace"))

    def test_the_commands_in_the_docs_run_slow(self):
        self.assertTrue(any(map(command_lines, PAGES)))
        for page in PAGES:
            folder = self.folder_for(page)
            for line in command_lines(page):
                with self.subTest(page=page.name, line=line):
                    self.succeeds(["bash", "-o", "pipefail", "-c", line], folder)

    def test_the_table_in_the_readme_is_what_a_terminal_shows(self):
        command, table = re.search(r"^\$ build/hyperball (.*?)\n(.*?)```", PAGES[0].read_text(), re.M | re.S).groups()
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        self.assertIn(table, self.on_terminal(command, "-q").replace("\r", ""))

    @unittest.skipUnless(importlib.util.find_spec("hyperball"), "the Python module is not installed")
    def test_the_python_in_the_docs_runs_slow(self):
        programs = {page: "\n".join(blocks(page, "python")) for page in PAGES if blocks(page, "python")}
        self.assertTrue(programs)
        for page, program in programs.items():
            with self.subTest(page=page.name):
                self.succeeds([sys.executable, "-c", program], self.folder_for(page))
