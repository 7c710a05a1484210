"""For an environment with nothing but the wheel: uses all that loads a library, and looks at what was loaded."""

import bz2
import os
import re
import subprocess
import sys
import tempfile
from importlib.metadata import files
from pathlib import Path

# What every manylinux system has.
EVERYWHERE = r"(ld-linux.*|lib(c|m|dl|rt|pthread|util|gcc_s|stdc\+\+|z|expat))\.so"


def foreign(paths):
    return {path for path in paths if not (path.startswith(sys.prefix) or re.match(EVERYWHERE, os.path.basename(path)))}


def mapped():
    return set(re.findall(r"/\S+\.so\S*$", Path("/proc/self/maps").read_text(), re.MULTILINE))


with tempfile.TemporaryDirectory() as folder:
    graph = Path(folder, "g.txt.bz2")
    graph.write_bytes(bz2.compress(b"0 1\n1 2\n"))

    import numpy  # noqa: F401

    before = mapped()
    import hyperball

    assert hyperball.centrality(graph)["harmonic"][2] == 1.5
    ours = {path for path in mapped() - before if "lib-dynload" not in path}
    assert any("libarchive" in path for path in ours) and not foreign(ours), ours

    words = [Path(sys.prefix, "bin/hyperball"), "centrality", graph, "--top", "1"]
    done = subprocess.run(words, env={"LD_DEBUG": "libs"}, capture_output=True, text=True, check=True)
    assert done.stdout == "node\tharmonic\n2\t1.5\n"
    # The command is started by a few lines of Python.
    ours = {
        os.path.realpath(path)
        for path in re.findall(
            r"calling init: (\S+)", done.stderr.rpartition("initialize program: " + sys.prefix + "/bin/python")[2]
        )
    }
    assert any("libgomp" in path for path in ours) and not foreign(ours), ours

listed = "\n".join(map(str, files("hyperball")))
copies = re.findall(r"^hyperball\.libs/(.+)-[0-9a-f]{8}\.so", listed, re.MULTILINE)
assert "libarchive" in copies and "/licenses/libgomp/GPL" in listed, listed
for name in copies:
    assert f"/licenses/{name}/copyright" in listed, name
