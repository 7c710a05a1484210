"""`cmake --install` and the Debian package, from ./build, each tried in a folder outside the checkout."""

import gzip
import re
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


def run(*words, **options):
    done = subprocess.run(words, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "--config", ROOT / "build/CPackConfig.cmake", cwd=folder)
    (made,) = folder.glob("hyperball_*.deb")
    return made


@pytest.fixture(scope="module", params=["install", "deb"])
def prefix(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    if request.param == "deb":
        run("dpkg-deb", "--extract", request.getfixturevalue("package"), folder)
    else:
        run("cmake", "--install", ROOT / "build", "--prefix", folder / "first")
        (folder / "first").rename(folder / "usr")
    return folder / "usr"


def test_the_files_are_in_place(prefix):
    assert sorted(path.name for path in prefix.glob("include/hyperball/*")) == sorted(
        path.name for path in ROOT.glob("include/hyperball/*")
    )
    assert gzip.decompress((prefix / "share/man/man1/hyperball.1.gz").read_bytes()).startswith(b".TH HYPERBALL 1")
    script = prefix / "share/bash-completion/completions/hyperball"
    assert "_hyperball" in run("bash", "-c", '. "$0" && complete -p hyperball', script)
    assert (prefix / "share/zsh/site-functions/_hyperball").read_text().startswith("#compdef hyperball")
    assert "Apache License" in (prefix / "share/doc/hyperball/copyright").read_text()
    assert [path for path in prefix.rglob("*.cmake") if str(ROOT) in path.read_text()] == []


def test_the_command_needs_no_toolkit(prefix):
    assert not re.search(r"libcu|libnv|not found", run("ldd", prefix / "bin/hyperball"))
    assert "cpu" in run(prefix / "bin/hyperball", "devices", env={})


@pytest.mark.skipif(not any(ROOT.glob("build/modules/*")), reason="this build has no Arrow")
def test_the_command_brings_its_own_arrow(prefix, tmp_path):
    (module,) = prefix.glob("lib*/**/libhyperball-arrow.so")
    assert re.search(f"libparquet.* => {prefix}", run("ldd", module))
    run(prefix / "bin/hyperball", "centrality", "-", "-o", tmp_path / "s.parquet", input="0 1\n", env={})
    assert (tmp_path / "s.parquet").read_bytes().startswith(b"PAR1")


def test_the_example_builds_and_agrees_with_the_command(prefix, tmp_path):
    examples = prefix / "share/doc/hyperball/examples"
    run("cmake", "-S", examples / "library", "-B", tmp_path, f"-DCMAKE_PREFIX_PATH={prefix}")
    assert f"hyperball_DIR:PATH={prefix}" in (tmp_path / "CMakeCache.txt").read_text()
    run("cmake", "--build", tmp_path)
    table = run(prefix / "bin/hyperball", "centrality", examples / "harbour.tsv", "--top", "5")
    rows = [line.split("\t") for line in table.splitlines()[1:]]
    assert len(rows) == 5
    assert run(tmp_path / "best_nodes", examples / "harbour.tsv") == "".join(f"{n}\t{float(s):.6g}\n" for n, s in rows)


def test_apt_can_install_the_package_without_cuda_or_mpi(package):
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert "libgomp1" in depends
    assert not re.search("cuda|nvidia|mpi", depends)
    assert "Inst hyperball" in run("apt-get", "install", "--simulate", "--reinstall", package)
