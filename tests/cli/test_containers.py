"""Archives, Parquet and Feather, as their own tools write them."""

import bz2
import datetime
import decimal
import gzip
import io
import lzma
import os
import random
import shutil
import subprocess
import sys
import tarfile
import unittest
import uuid
import zipfile
import zlib

from harness import PROGRAM, CommandTest, columns_of

HAS_ARROW = "HYPERBALL_PYARROW" in os.environ
needs_arrow = unittest.skipUnless(HAS_ARROW, "this build has no Arrow")

ARCS = b"10 20\n20 30\n30 10\n30 40\n"
SOURCES, TARGETS = [10, 20, 30, 30], [20, 30, 10, 40]
SCORES = {"10": 1.5, "20": 1.5, "30": 1.5, "40": 1 + 1 / 2 + 1 / 3}


def arrow():
    sys.path.insert(0, os.environ["HYPERBALL_PYARROW"])
    import pyarrow.feather
    import pyarrow.parquet

    return pyarrow


class Tests(CommandTest):
    def pack(self, name, members):
        if name.endswith(".zip"):
            with zipfile.ZipFile(self.folder / name, "w", zipfile.ZIP_DEFLATED) as archive:
                for member, content in members.items():
                    archive.writestr(member, content)
            return name
        with tarfile.open(self.folder / name, "w:" + name.partition(".tar")[2].lstrip(".")) as archive:
            for member, content in members.items():
                entry = tarfile.TarInfo(member)
                entry.size = len(content)
                archive.addfile(entry, io.BytesIO(content))
        return name

    def reads(self, *words):
        self.assert_close(self.scores(*words)["harmonic"], SCORES)

    def piped(self, name, status=0):
        with subprocess.Popen(["cat", name], cwd=self.folder, stdout=subprocess.PIPE) as cat:
            return self.call("centrality -", stdin=cat.stdout, status=status)

    def test_compressed_files_and_archives_open(self):
        for name, compress in [("g.bz2", bz2.compress), ("g.xz", lzma.compress)]:
            (self.folder / name).write_bytes(compress(ARCS[:9]) + compress(ARCS[9:]))
        members = {
            "./README.txt": b"1 2\n",
            "d/köln.txt.gz": gzip.compress(ARCS),
            "__MACOSX/d/._x": b"\0",
            "p.pdf": b"",
        }
        archives = [self.pack(f"g.{ending}", members) for ending in ["zip", "tar", "tar.gz", "tar.bz2", "tar.xz"]]
        for name in ["g.bz2", "g.xz", *archives]:
            with self.subTest(name):
                self.reads(name)
                self.assert_close(columns_of(self.piped(name).stdout)["harmonic"], SCORES)
        konect = {"n/ent.n.name": b"a\n", "n/meta.n": b"x: y\n", "n/out.n": b"% asym unweighted\n" + ARCS}
        self.reads(self.pack("n.tar.bz2", konect))
        self.reads(self.pack("parts.zip", {"e/part-1": ARCS[12:], "e/part-0": ARCS[:12], "e/_SUCCESS": b""}))

    def test_an_archive_with_several_files_lists_them(self):
        members = {"e/1.txt": ARCS[:12], "e/2.txt": ARCS[12:], "all.txt": ARCS, "names.csv": b"10,a\n"}
        for name in [self.pack("g.zip", members), self.pack("g.tar.gz", members)]:
            self.refused(1, "holds 'all.txt', 'e/1.txt', 'e/2.txt' and 'names.csv'", "info", name)
            self.reads(f"{name}/all.txt")
            self.reads(f"{name}/e")
            self.assertIn("a", self.scores(f"{name}/all.txt --labels {name}/names.csv")["harmonic"])
            self.refused(1, "holds no file 'other'", "info", f"{name}/other")
            self.refused(2, "would replace an input", f"centrality {name}/all.txt --stats", name)
            self.assertIn("holds both", self.piped(name, status=1).stderr)

    def test_damaged_nested_and_foreign_archives_are_refused(self):
        draw = random.Random(1)
        arcs = "".join(f"{draw.randrange(99)} {draw.randrange(99)}\n" for _ in range(3000)).encode()
        (self.folder / "g.bz2").write_bytes(bz2.compress(arcs))
        (self.folder / "g.xz").write_bytes(lzma.compress(arcs))
        for name in ["g.bz2", "g.xz", *(self.pack(f"g.{end}", {"e": arcs}) for end in ["zip", "tar.gz", "tar.bz2"])]:
            whole = (self.folder / name).read_bytes()
            middle = len(whole) // 2
            for damaged in [whole[:middle], whole[:middle] + bytes([whole[middle] ^ 16]) + whole[middle + 1 :]]:
                (self.folder / "damaged").write_bytes(damaged)
                self.call("info damaged", status=1)
        self.refused(1, "within an archive", "info", self.pack("n.zip", {"g": (self.folder / "g.zip").read_bytes()}))
        self.refused(1, "spreadsheet", "info", self.pack("x.zip", {"[Content_Types].xml": b"<a/>"}))
        self.refused(1, "holds no file", "info", self.pack("empty.zip", {"README": b""}))

    def test_a_cut_between_streams_or_members_is_noticed(self):
        first, second = bz2.compress(ARCS[:12]), bz2.compress(ARCS[12:])
        for damaged in [first + second[:3], first + b"X" + second[1:]]:
            (self.folder / "g.bz2").write_bytes(damaged)
            self.refused(1, "cut short or damaged", "info g.bz2")
        whole = (self.folder / self.pack("g.tar", {"part-0": ARCS[:12], "part-1": ARCS[12:]})).read_bytes()
        (self.folder / "g.tar").write_bytes(whole[:1024])
        self.refused(1, "cut short", "info g.tar")

    def test_what_is_intact_is_read_or_named(self):
        (self.folder / "part-0.deflate").write_bytes(zlib.compress(ARCS))
        self.reads("part-0.deflate")
        # A zstd frame that names a window of 2 GiB, and holds one raw block.
        frame = bytes.fromhex("28b52ffd00a8") + (len(ARCS) << 3 | 1).to_bytes(3, "little") + ARCS
        (self.folder / "long.zst").write_bytes(frame)
        self.reads("long.zst")
        whole = (self.folder / self.pack("g.zip", {"e": ARCS})).read_bytes()
        # The flags and the method stand in both of a member's headers.
        for offset, value, cause in [(6, 1, "encrypted"), (8, 9, "Deflate64")]:
            changed = bytearray(whole)
            changed[offset] = changed[whole.index(b"PK\1\2") + offset + 2] = value
            (self.folder / "g.zip").write_bytes(changed)
            self.refused(1, cause, "info g.zip")
        for name, start, cause in [("g.orc", b"ORC\x08\0\0", "ORC"), ("g.snappy", b"\0\0\0\x18\0", ".snappy,")]:
            (self.folder / name).write_bytes(start)
            self.refused(1, cause, "info", name)

    def test_parts_are_read_in_the_order_of_their_names_however_they_are_packed(self):
        parts = [(f"out/part-{i}", f"n{i} n{i + 1}\n".encode()) for i in range(30)]
        members = dict(random.Random(0).sample(parts, len(parts))) | {"out/_temporary/0/part-7": b"x y\n"}
        for name in ["g.zip", "g.tar.gz"]:
            self.assertEqual(list(self.scores(self.pack(name, members))["harmonic"]), [f"n{i}" for i in range(31)])

    def test_an_archive_past_the_limit_is_refused_slow(self):
        (self.folder / "many.tar").write_bytes(tarfile.TarInfo("e").tobuf() * 65537)
        self.refused(1, "more members than the limit", "info many.tar")

    def test_the_plain_program_loads_neither_library(self):
        self.assertNotRegex(subprocess.check_output(["ldd", PROGRAM], text=True), "libarchive|libarrow|libparquet")

    def test_a_program_without_arrow_names_the_remedy(self):
        (self.folder / "g.parquet").write_bytes(b"PAR1\x15\0PAR1")
        # Away from its folder, it finds no module.
        alone = shutil.copy(PROGRAM, self.folder / "alone")
        self.refused(1, "run make again", "info g.parquet", executable=alone)
        self.refused(1, "run make again", "centrality -o s.parquet", self.arcs("0>1"), executable=alone)

    @needs_arrow
    def test_parquet_and_feather_open_with_ids_of_any_type_slow(self):
        pa = arrow()
        forms = [pa.int8(), pa.uint16(), pa.int64(), pa.uint64(), pa.float64(), pa.string(), pa.large_string()]
        columns = [(pa.array(SOURCES).cast(form), pa.array(TARGETS).cast(form)) for form in forms]
        columns.append([column.dictionary_encode() for column in columns[-2]])
        columns.append([pa.array(map(decimal.Decimal, ends), pa.decimal128(38, 0)) for ends in (SOURCES, TARGETS)])
        days = [datetime.date(2024, 1, day) for day in range(1, 5)]
        for sources, targets in columns:
            table = pa.table({"tags": [{"a": [1], "b": 2}] * 4, "day": days, "dst": targets, "src": sources})
            pa.parquet.write_table(table, self.folder / "g.parquet", row_group_size=3)
            pa.feather.write_feather(table, self.folder / "g.feather", chunksize=3)
            with pa.ipc.new_stream(self.folder / "g.arrows", table.schema) as stream:
                stream.write_table(table)
            for name in ["g.parquet", "g.feather", "g.arrows"]:
                with self.subTest(name=name, type=sources.type):
                    self.reads(name)
        self.assertEqual(self.json("info g.parquet")["read_as"], "Parquet, with arcs from 'src' to 'dst'")
        self.assert_close(columns_of(self.piped("g.parquet").stdout)["harmonic"], SCORES)
        self.reads(self.pack("p.zip", {"g.parquet": (self.folder / "g.parquet").read_bytes()}))
        for name in ["g.parquet", "g.feather", "g.arrows"]:
            (self.folder / "cut").write_bytes((self.folder / name).read_bytes()[:-12])
            self.refused(1, "cut short", "info cut")
        (self.folder / "open").write_bytes((self.folder / "g.arrows").read_bytes()[:-8])
        self.reads("open")
        self.assertIn("no end mark", self.call("info open").stderr)

    @needs_arrow
    def test_the_types_of_arrow_are_read_for_what_they_mean_or_named_slow(self):
        pa = arrow()
        for lengths, seconds in [
            (pa.array([300_000], pa.duration("ms")), 300),
            (pa.array([(0, 1, 5 * 10**9)], pa.month_day_nano_interval()), 86_405),
            (pa.array([0.1], pa.float32()), 0.1),
            (pa.array([decimal.Decimal("2.50")]), 2.5),
        ]:
            pa.feather.write_feather(pa.table({"src": [0], "dst": [1], "length": lengths}), self.folder / "g")
            self.assertEqual(self.scores("g --lengths -m distance_sum")["distance_sum"]["1"], seconds)
        for lengths, cause in [
            (pa.array([(1, 0, 0)], pa.month_day_nano_interval()), "interval with months"),
            (pa.array([b"\x10\x00"], pa.binary(2)), "fixed_size_binary"),
        ]:
            pa.feather.write_feather(pa.table({"src": [0], "dst": [1], "length": lengths}), self.folder / "g")
            self.refused(1, cause, "distances g --lengths")

    @needs_arrow
    def test_results_keep_the_type_of_the_ids_slow(self):
        pa = arrow()
        uuids = pa.array([uuid.UUID(int=i << 100).bytes for i in (1, 2)], pa.uuid())
        for ids in [pa.array([1, 2]), pa.array(["1", "2"]), uuids]:
            pa.parquet.write_table(pa.table({"src": ids[:1], "dst": ids[1:]}), self.folder / "g.parquet")
            self.call("centrality g.parquet -o s.parquet")
            self.assertEqual(pa.parquet.read_table(self.folder / "s.parquet")["node"].chunk(0), ids)
        self.assertEqual(list(self.scores("g.parquet")["harmonic"]), [str(uuid.UUID(int=i << 100)) for i in (1, 2)])
        pa.parquet.write_table(pa.table({"src": [b"\xff\0"], "dst": [b"\xfe\0"]}), self.folder / "g.parquet")
        self.assertEqual(self.scores("g.parquet")["harmonic"], {"0xff00": 0, "0xfe00": 1})

    @needs_arrow
    def test_columnar_files_give_the_bytes_of_text_on_any_threads_slow(self):
        pa = arrow()
        draw = random.Random(2)
        rows = [(draw.randrange(900), draw.randrange(900), draw.random()) for _ in range(70_000)]
        rows[50_000] = (-3, 5, 1.0)
        self.write("g.txt", "".join(f"{u} {v} {w!r}\n" for u, v, w in rows))
        table = pa.table(dict(zip(["u", "v", "weight"], map(list, zip(*rows)))))
        (self.folder / "parts").mkdir()
        pa.parquet.write_table(table[:40_000], self.folder / "parts/0.parquet", row_group_size=9000)
        pa.parquet.write_table(table[40_000:], self.folder / "parts/1.parquet", compression="zstd")
        pa.parquet.write_table(table[:0], self.folder / "parts/2.parquet")
        pa.feather.write_feather(table, self.folder / "g.feather", chunksize=3000)
        expected = self.call("centrality g.txt --weighted -m pagerank").stdout
        for graph, threads in [("parts", 1), ("parts", 3), ("g.feather", 3)]:
            found = self.call("centrality --weighted -m pagerank", graph, "--threads", threads).stdout
            self.assertEqual(found, expected)

    @needs_arrow
    def test_bad_cells_of_parquet_are_named_slow(self):
        pa = arrow()
        for columns, flags, cause in [
            ({"a": [1, None], "b": [2, 3]}, "", "row 2: an id is missing"),
            ({"a": [1, 2.5], "b": [2, 3]}, "", "row 2: the id 2.5"),
            ({"a": [1, 2], "b": [[2], [3, 4]]}, "", "lists"),
            ({"a": [1, 2], "b": [2, 3], "weight": [1, -1]}, "--weighted", "row 2: the weight '-1' is negative"),
            ({"a": [1, 2]}, "", "only one column"),
            ({"a": [1, 2], "b": [2, 3]}, "--columns 1,7", "no column 7"),
            ({"a": [0, 1, 1], "b": [1, 0, 1], "c": [1, 1, 0]}, "", "--format matrix"),
        ]:
            pa.parquet.write_table(pa.table(columns), self.folder / "g.parquet")
            self.refused(1, cause, "info g.parquet", flags)
        self.assertEqual(self.json("info g.parquet --format matrix")["arcs"], 6)

    @needs_arrow
    def test_results_and_tables_of_nodes_go_through_arrow_slow(self):
        pa = arrow()
        pa.parquet.write_table(pa.table({"name": ["ä", "b"], "id": [0, 1]}), self.folder / "names.parquet")
        self.write("long.txt", "".join(f"{v} {v // 2}\n" for v in range(1, 20_000)))
        for graph, kind in [("long.txt", int), (self.arcs("0>1") + " --labels names.parquet", str)]:
            expected = self.scores(graph, "-m in_degree,pagerank")
            for name, read in [("s.parquet", pa.parquet.read_table), ("s.feather", pa.feather.read_table)]:
                self.call("centrality", graph, "-m in_degree,pagerank -o", name)
                found = read(self.folder / name).to_pydict()
                self.assertEqual(found.pop("node"), list(map(kind, expected["pagerank"])))
                self.assertEqual(found, {measure: list(scores.values()) for measure, scores in expected.items()})
        self.assertEqual(list(expected["pagerank"]), ["ä", "b"])
        self.refused(2, "--force", "centrality long.txt -o names.parquet")
        self.refused(2, "cannot be written as", "info long.txt -o facts.parquet")
