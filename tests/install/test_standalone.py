"""The standalone folder, packed from ./build and moved, in a root that has no C library of its own."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    work = tmp_path_factory.mktemp("standalone")
    subprocess.run(["sh", ROOT / "cmake/standalone.sh", ROOT / "build", work / "packed"], check=True)
    return (work / "packed").rename(work / "a copy")


def run(*words, **options):
    return subprocess.run(words, capture_output=True, text=True, **options)


def test_it_is_small_and_has_the_licences(folder):
    assert sum(path.stat().st_size for path in folder.rglob("*")) <= 50_000_000
    assert not list(folder.rglob("libcuda.*"))
    if shutil.which("dpkg-query"):
        for library in (folder / "lib").iterdir():
            assert (folder / "licences" / library.name.split(".so")[0] / "copyright").exists()


def test_its_scripts_load_its_own_libraries(folder, tmp_path):
    (tmp_path / "link").symlink_to(folder / "hyperball")
    done = run(tmp_path / "link", "centrality", ROOT / "examples/harbour.tsv", env={**os.environ, "LD_DEBUG": "libs"})
    assert "Midwater Island\t9.58333333" in done.stdout
    loaded = re.findall(r"calling init: (.*)", done.stderr[done.stderr.index(f"calling init: {folder}") :])
    assert len(loaded) > 5 and all(path.startswith(str(folder)) for path in loaded), loaded


def test_the_check_starts(folder, tmp_path):
    assert run(folder / "gpu-check").returncode == 2
    done = run(folder / "gpu-check", tmp_path / "report", env={**os.environ, "CUDA_VISIBLE_DEVICES": ""})
    assert done.returncode == 1 and "no usable GPU" in done.stderr


def test_the_programs_need_nothing_outside_it(folder):
    if run("chroot", "/", "true").returncode != 0:
        pytest.skip("chroot is not allowed")
    (loader,) = (f"/lib/{path.name}" for path in folder.glob("lib/ld-*"))
    inside = ["chroot", folder, loader, "--library-path", "/lib"]
    done = run(*inside, "/libexec/hyperball", "centrality", "-", "--top", "1", input="a b\nb c\n")
    assert done.stdout.split()[-2:] == ["c", "1.5"], done.stderr
    if (folder / "cuda_kernels").exists():
        assert "--row-bytes" in run(*inside, "/libexec/cuda_kernels", "--help").stdout
