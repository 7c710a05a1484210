"""Runs the command in a temporary folder, and reads what it prints."""

import importlib.util
import json
import os
import pty
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("HYPERBALL", str(ROOT / "build/hyperball"))


def library(name):
    """None if this Python lacks it. That of `make test` has all; the sanitizers run with the system's."""
    return importlib.import_module(name) if importlib.util.find_spec(name) else None


def mpi_command(ranks):
    """The words that start hyperball-mpi; none in a build without MPI."""
    if "HYPERBALL_MPI" not in os.environ:
        return []
    return [os.environ["HYPERBALL_MPIEXEC"], "-n", str(ranks), os.environ["HYPERBALL_MPI"]]


def mpi_environment():
    """Lets root start more ranks than there are cores."""
    return os.environ | {
        "OMPI_ALLOW_RUN_AS_ROOT": "1",
        "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
        "OMPI_MCA_rmaps_base_oversubscribe": "1",
        "PRTE_MCA_rmaps_default_mapping_policy": ":oversubscribe",
        "OMPI_MCA_mpi_yield_when_idle": "1",
    }


def nearly_full_disk():
    """Limits the size of the files that this process writes; for `preexec_fn`.

    Clang's OpenMP runtime keeps 1,024 bytes in /dev/shm, in a file named for the process's id. Under a lower limit it
    leaves that file behind, empty, and the next process with that id dies of SIGBUS when it maps the file.
    """
    resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))


def columns_of(text):
    """A tab-separated table as {column: {node: value}}."""
    header, *rows = (line.split("\t") for line in text.splitlines())
    return {name: {row[0]: float(row[i]) for row in rows} for i, name in enumerate(header) if i > 0}


class CommandTest(unittest.TestCase):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def node_measures(self):
        listed = self.call("centrality --help").stdout.partition("The measures are:\n")[2].partition("\n\n")[0]
        names = [line.split()[0] for line in listed.splitlines() if line[2] != " "]
        self.assertIn("harmonic", names)
        return [name for name in names if name not in ("edge_betweenness", "truss", "nearest", "nearest_distance")]

    def write(self, name, text):
        (self.folder / name).write_text(text)
        return name

    def arcs(self, text):
        """An edge list from "a>b b>c"."""
        return self.write("arcs.txt", "".join(arc.replace(">", " ") + "\n" for arc in text.split()))

    def command(self, *words):
        return [PROGRAM, *(part for word in words for part in (word.split() if isinstance(word, str) else [str(word)]))]

    def call(self, *words, status=0, **options):
        """Strings are split at blanks; paths and numbers are not."""
        done = subprocess.run(
            self.command(*words), cwd=self.folder, capture_output=True, text=True, check=False, **options
        )
        self.assertEqual(done.returncode, status, done.stderr)
        return done

    def scores(self, *words):
        return columns_of(self.call("centrality", *words).stdout)

    def json(self, *words):
        return json.loads(self.call(*words, "--json").stdout)

    def stats(self, *words):
        self.call(*words, "--stats stats.json")
        return json.loads((self.folder / "stats.json").read_text())

    def refused(self, status, cause, *words, **options):
        done = self.call(*words, status=status, **options)
        self.assertIn(cause, done.stderr)
        self.assertEqual(done.stdout, "")
        self.assertLessEqual(len(done.stderr.partition("error:")[2].splitlines()), 2)

    def on_terminal(self, *words):
        return self.shown_by(self.command(*words), cwd=self.folder)

    def shown_by(self, command, **options):
        ours, theirs = pty.openpty()
        with subprocess.Popen(command, stdout=theirs, stderr=theirs, **options) as process:
            os.close(theirs)
            shown = b""
            try:
                while chunk := os.read(ours, 65536):
                    shown += chunk
            except OSError:
                pass
        os.close(ours)
        self.assertEqual(process.returncode, 0, shown)
        return shown.decode()

    def assert_close(self, found, expected, tolerance=1e-9):
        """Two dictionaries or two lists, with a relative tolerance."""
        if isinstance(expected, dict):
            self.assertEqual(found.keys(), expected.keys())
            found, expected = [found[key] for key in expected], list(expected.values())
        found = list(found.values()) if isinstance(found, dict) else found
        self.assertEqual(len(found), len(expected))
        for i, (a, b) in enumerate(zip(found, expected)):
            if not abs(a - b) <= tolerance * abs(b):
                self.fail(f"entry {i}: {a} instead of {b}")
