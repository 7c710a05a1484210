"""The memory budget, spilling, checkpoints and MPI, as a user meets them."""

import json
import os
import random
import resource
import shutil
import signal
import subprocess
import sys
import time
import unittest
from functools import partial

from harness import ROOT, CommandTest, columns_of, mpi_command, mpi_environment, nearly_full_disk

JOB = "-m harmonic,lin,eccentricity --counter deck --device cpu"


class Tests(CommandTest):
    def plan(self, *words):
        return dict(
            line.split("\t")
            for line in self.call("centrality --plan --device cpu --threads 2", *words).stdout.splitlines()
        )

    def test_text_stored_and_spilled_give_the_same_bytes(self):
        self.call("generate kronecker --scale 11 --degree 6 -o k.txt")
        self.call("convert k.txt k.hbg")
        for job in [
            JOB,
            "--counter hll --runs 2 --direction out",
            "--counter deck --top 9 --refine",
            "--counter strata --registers 64 --runs 2 -m harmonic,lin,eccentricity",
            "-m pagerank,degree",
        ]:
            expected = self.call("centrality k.txt --device cpu", job).stdout
            for way in ["k.hbg", "k.txt --spill", "k.hbg --spill"]:
                self.assertEqual(self.call("centrality --device cpu", way, job).stdout, expected)
        self.assertTrue(self.stats("distances k.hbg --spill")["spilled"])
        self.assertEqual(self.json("info k.hbg"), self.json("info k.txt"))
        self.refused(1, "--scratch", "distances k.hbg --spill --scratch nowhere")

    def test_the_plan_narrows_rows_and_then_spills(self):
        size = "--node-count 262000000 --arc-count 8100000000 --sink-count 199000000"
        plans = [self.plan(size, "--memory", memory) for memory in ["128G", "64G", "30G", "20G", "14G", "5G"]]
        chosen = [" ".join(plan[key] for key in ["registers", "runs", "sink_rows", "spill"]) for plan in plans]
        in_memory = ["512 1 true false", "512 1 false false", "256 2 false false", "128 4 false false"]
        self.assertEqual(chosen, [*in_memory, "256 2 false true", "64 8 false true"])
        self.assertEqual(len({plan["expected_error"] for plan in plans}), 1)
        wide = self.plan(size, "--memory 1T -m harmonic,pagerank")["memory_bytes"]
        self.assertEqual(int(wide) - int(plans[0]["memory_bytes"]), 8 * 262_000_000)
        self.refused(1, "needs at least 3.", "centrality --plan --device cpu --memory 1G", size)
        smallest = self.plan(
            "--node-count 4000000000 --arc-count 8000000000 --counter hll --registers 16 --spill --memory 1T"
        )
        self.assertLessEqual(int(smallest["memory_bytes"]), 24 * 4e9)

    def test_a_stored_graph_runs_within_an_enforced_budget_slow(self):
        self.call("generate kronecker --scale 20 --degree 16 -o k.hbg")
        limit = partial(resource.setrlimit, resource.RLIMIT_DATA, (128 << 20, 128 << 20))
        done = self.call(
            "centrality k.hbg --memory 128M --threads 2 --device cpu --top 5 --stats s.json", preexec_fn=limit
        )
        self.assertIn("to fit in memory", done.stderr)
        stats = json.loads((self.folder / "s.json").read_text())
        self.assertEqual(stats["registers"] * stats["runs"], 512)
        found = columns_of(done.stdout)["harmonic"]
        self.write("nodes.txt", "\n".join(found))
        self.assert_close(found, self.scores("k.hbg --nodes nodes.txt")["harmonic"], 3 * stats["expected_error"])

    def start_and_wait_for_a_save(self, *words):
        state = self.folder / "saved/state-0"
        before = state.stat().st_mtime_ns if state.exists() else None
        process = subprocess.Popen(self.command(*words), cwd=self.folder, stderr=subprocess.PIPE, text=True)
        while process.poll() is None and (not state.exists() or state.stat().st_mtime_ns == before):
            time.sleep(0.001)
        return process

    def test_a_killed_run_resumes_to_the_same_bytes(self):
        self.call("generate grid --side 40 -o grid.txt")
        job = f"centrality grid.txt {JOB} --registers 64 --runs 4"
        expected = self.call(job).stdout
        draw = random.Random(1)
        for stop in [signal.SIGINT, signal.SIGKILL, signal.SIGTERM] + [signal.SIGKILL] * 5:
            # It saves after every round, so a kill most likely falls in the middle of saving.
            process = self.start_and_wait_for_a_save(job, "--checkpoint saved --checkpoint-every 0s -o out.tsv")
            time.sleep(draw.random() * 0.002)
            process.send_signal(stop)
            said = process.communicate()[1]
            if stop == signal.SIGINT:
                self.assertEqual(process.returncode, 1)
                self.assertIn("saved to", said)
                self.assertFalse((self.folder / "out.tsv").exists())
        done = self.call(job, "--checkpoint saved")
        self.assertIn("resuming", done.stderr)
        self.assertEqual(done.stdout, expected)

    def test_a_foreign_or_damaged_checkpoint_is_refused(self):
        self.arcs("0>1 1>2 2>0")
        job = f"centrality arcs.txt {JOB} --checkpoint saved"
        self.call(job)
        self.refused(1, "other options (--counter deck --registers 512 --runs 1 --seed 0", job, "--seed 1")
        self.refused(1, "other options", job, "-m discounted")
        self.refused(1, "another graph", job, "--direction out")
        state = self.folder / "saved/state-0"
        good = state.read_bytes()
        for bad in [good[:-1], good[:20], good[:-30] + bytes([good[-30] ^ 1]) + good[-29:], good + b"x"]:
            state.write_bytes(bad)
            self.refused(1, "damaged", job)
        state.write_bytes(good[:8] + b"\5" + good[9:])
        self.refused(1, "version 5", job)

    def test_a_full_disk_leaves_the_last_good_checkpoint_slow(self):
        self.call("generate grid --side 40 -o grid.txt")
        job = f"centrality grid.txt {JOB} --runs 3 --checkpoint saved"
        process = self.start_and_wait_for_a_save(job, "--checkpoint-every 0s -o out.tsv")
        process.terminate()
        process.communicate()
        good = (self.folder / "saved/state-0").read_bytes()
        self.refused(1, "cannot write the checkpoint", job, "--checkpoint-every 0s", preexec_fn=nearly_full_disk)
        self.assertEqual((self.folder / "saved/state-0").read_bytes(), good)
        self.assertEqual(self.call(job).stdout, self.call(f"centrality grid.txt {JOB} --runs 3").stdout)

    def test_results_outlive_a_last_checkpoint_that_finds_no_room(self):
        self.call("generate grid --side 30 -o grid.txt")
        done = self.call("centrality grid.txt --checkpoint saved", JOB, preexec_fn=nearly_full_disk)
        self.assertIn("cannot write the checkpoint", done.stderr)
        self.assertEqual(done.stdout, self.call("centrality grid.txt", JOB).stdout)

    def test_names_and_radii_keep_to_the_budget_slow(self):
        self.write("named.txt", "".join(f"page-number-{i} page-number-{i // 2}\n" for i in range(700_000)))
        self.call("generate grid --side 500 -o grid.hbg")
        radii = "grid.hbg -m harmonic,closeness,lin,reach --counter deck --radius 1,2,3,4,5,6,7,8"
        for job, budgets in [("named.txt -m in_degree", [40, 130]), (radii, [60, 150])]:
            self.refused(1, "--memory", f"centrality {job} --threads 2 --device cpu --memory {budgets[0]}M")
            stats = self.stats(f"centrality {job} --threads 2 --device cpu --memory {budgets[1]}M -o scores.npy")
            self.assertLessEqual(stats["peak_bytes"], budgets[1] << 20)

    def test_a_checkpoint_of_version_1_resumes(self):
        # Saved in round 3 of the second run of this job.
        job = [
            "centrality",
            ROOT / "examples/harbour.tsv",
            "-m harmonic,lin,eccentricity --counter hll --registers 16 --runs 3",
        ]
        shutil.copytree(ROOT / "tests/cli/checkpoint-v1", self.folder / "saved")
        done = self.call(*job, "--checkpoint saved")
        self.assertIn("after 1 full run and 3 rounds", done.stderr)
        # What the release that wrote it gives for the whole job.
        for name, expected in columns_of((ROOT / "tests/cli/checkpoint-v1.tsv").read_text()).items():
            self.assert_close(columns_of(done.stdout)[name], expected)

    def test_a_checkpoint_of_version_2_resumes(self):
        self.call("generate grid --side 6 -o grid.txt")
        job = "centrality grid.txt -m harmonic,lin --counter deck --registers 32 --runs 3"
        shutil.copytree(ROOT / "tests/cli/checkpoint-v2", self.folder / "saved")
        self.assertEqual((self.folder / "saved/state-0").read_bytes()[8], 2)
        done = self.call(job, "--checkpoint saved")
        self.assertRegex(done.stderr, "after 1 full run and [1-9] round")
        self.assertEqual(done.stdout, self.call(job).stdout)

    def test_a_checkpoint_of_version_3_resumes(self):
        # Saved in the second run, with merged twins and with some small balls exact.
        arcs = [(u, v) for u in range(1, 121) for v in (u * u % 120 + 1, u * 7 % 120 + 1) if u != v]
        arcs += [(u, 200 + u % 3) for u in range(300, 5300)] + [(200, 1), (2, 201)]
        arcs += [(6000 + u // 4, 6001 + u) for u in range(40)]
        lines = "".join(f"{u} {v}\n" for u, v in sorted(set(arcs)))
        header = f"%%MatrixMarket matrix coordinate pattern general\n100001 100001 {len(set(arcs))}\n"
        (self.folder / "twins.mtx").write_text(header + lines)
        shutil.copytree(ROOT / "tests/cli/checkpoint-v3", self.folder / "saved")
        done = self.call("centrality twins.mtx --registers 32 --runs 3 --top 170 --checkpoint saved")
        self.assertRegex(done.stderr, "after 1 full run and [1-9] round")
        for name, expected in columns_of((ROOT / "tests/cli/checkpoint-v3.tsv").read_text()).items():
            self.assert_close(columns_of(done.stdout)[name], expected)

    def test_a_checkpoint_of_version_4_resumes(self):
        # Saved in the second of the four parts of a run, with sinks that have no rows.
        arcs = {(u, v) for u in range(400) for v in ((u + 1) % 400, u * 7 % 400, 400 + u * 3 % 350) if u != v}
        self.write("arcs.txt", "".join(f"{u} {v}\n" for u, v in sorted(arcs)))
        shutil.copytree(ROOT / "tests/cli/checkpoint-v4", self.folder / "saved")
        done = self.call("centrality arcs.txt --counter strata --checkpoint saved")
        self.assertRegex(done.stderr, "(?s)4 runs, sinks without rows.*after 1 full run and 5 rounds")
        own_runs = "centrality arcs.txt --counter strata --registers 128 --runs 4 --checkpoint"
        self.refused(1, "other options", own_runs, "saved")
        self.call(own_runs, "own")
        self.refused(1, "other options", "centrality arcs.txt --counter strata --checkpoint own")
        expected = columns_of((ROOT / "tests/cli/checkpoint-v4.tsv").read_text())["harmonic"]
        self.assert_close({node: columns_of(done.stdout)["harmonic"][node] for node in expected}, expected)

    def test_each_kind_of_saved_searches_resumes(self):
        shutil.copytree(ROOT / "tests/cli/checkpoint-v4-searches", self.folder / "saved")
        shutil.copytree(ROOT / "examples", self.folder / "examples")
        stages = sorted((self.folder / "saved").iterdir())
        self.write("ring.txt", "".join(f"{u} {(u + k) % 60} {1 + u * k % 5}\n" for u in range(60) for k in (1, 7)))
        streets = "examples/streets.csv --undirected"
        for job in [
            f"centrality {streets} -m betweenness",
            f"centrality {streets} --lengths -m edge_betweenness",
            f"centrality {streets} --lengths",
            f"centrality {streets} --lengths --sources examples/jobs.csv",
            f"distances {streets} --lengths",
            "centrality ring.txt --lengths --registers 32 --runs 2",
        ]:
            done = self.call(job, "--checkpoint saved --checkpoint-every 0s")
            self.assertIn("resuming searches", done.stderr)
            self.assertEqual(done.stdout, self.call(job).stdout)
        self.assertEqual(sorted((self.folder / "saved").iterdir()), stages)
        both = "centrality ring.txt --lengths -m harmonic,betweenness --checkpoint new --checkpoint-every 0s"
        self.assertNotIn("anew", self.call(both).stderr)

    def test_a_checkpoint_of_the_strata_counter_resumes(self):
        # Saved in round 8 of this job, when some rows had settled.
        self.call("generate grid --side 12 -o grid.txt")
        job = "centrality grid.txt --counter strata --registers 32"
        shutil.copytree(ROOT / "tests/cli/checkpoint-v1-strata", self.folder / "saved")
        done = self.call(job, "--checkpoint saved")
        self.assertIn("after 0 full runs and 8 rounds", done.stderr)
        self.assertEqual(done.stdout, self.call(job).stdout)

    def test_auto_goes_on_with_deck_from_a_checkpoint_of_deck_slow(self):
        self.call("generate kronecker --scale 16 --degree 4 -o k.txt")
        job = "centrality k.txt --registers 32 --runs 20 --device cpu"
        process = self.start_and_wait_for_a_save(
            job, "--counter deck --checkpoint saved --checkpoint-every 0s -o o.tsv"
        )
        process.terminate()
        process.communicate()
        done = self.call(job, "--checkpoint saved")
        self.assertIn("resuming", done.stderr)
        self.assertEqual(done.stdout, self.call(job, "--counter deck").stdout)
        self.assertEqual(self.stats(job, "--checkpoint fresh")["counter"], "strata")

    def test_the_order_is_planned_and_auto_keeps_deck_if_only_that_fits(self):
        size = "--node-count 100000000 --arc-count 8000000000 --registers 64 --spill"
        least = {
            name: int(self.plan(size, "--memory 1T --counter", name)["memory_bytes"]) for name in ["deck", "strata"]
        }
        self.assertIn(least["strata"] - least["deck"], [4 * 100_000_000, 8 * 100_000_000])
        for name, memory in least.items():
            self.assertEqual(self.plan(size, "--memory", memory)["counter"], name)
        self.refused(1, "needs at least", "centrality --plan --counter strata", size, "--memory", least["deck"])

    def launch(self, *jobs, graph=ROOT / "examples/harbour.tsv"):
        """One rank for each list of words, which comes before the program and after it."""
        if not mpi_command(1):
            raise unittest.SkipTest("built without MPI")
        launcher, *_, program = mpi_command(1)
        job = ["centrality", graph, "-m", "harmonic,pagerank", "--stats", "s.json"]
        words = [word for before, after in jobs for word in [":", "-n", "1", *before, program, *job, *after]]
        return subprocess.run(
            [launcher, *words[1:]],
            cwd=self.folder,
            env=mpi_environment(),
            capture_output=True,
            text=True,
            check=False,
            timeout=60,
        )

    def test_a_closed_pipe_on_one_rank_ends_all_slow(self):
        # The ranks would still meet for --stats once the table is written.
        closed = "from os import *; import signal, sys; r, w = pipe(); close(r); dup2(w, 1); "
        closed += "signal.signal(signal.SIGPIPE, signal.SIG_DFL); execv(sys.argv[1], sys.argv[1:])"
        done = self.launch(([sys.executable, "-c", closed], []), ([], []))
        self.assertEqual(done.returncode, 0, done.stderr)

    def test_ranks_may_differ_in_their_device_but_need_threads_slow(self):
        done = self.launch(([], ["--device", "auto"]), ([], ["--device", "cpu"]))
        self.assertEqual(done.returncode, 0, done.stderr)
        done = self.launch(([], []), (["env", "LD_PRELOAD=" + os.environ["HYPERBALL_SINGLE_THREAD_MPI"]], []))
        self.assertEqual((done.returncode, done.stderr.count("MPI_THREAD_FUNNELED")), (1, 1), done.stderr)

    def test_ranks_that_disagree_are_stopped_slow(self):
        done = self.launch(([], ["--seed", "1"]), ([], ["--seed", "2"]))
        self.assertEqual((done.returncode, done.stderr.count("differ in their command")), (1, 1), done.stderr)
        for folder, side in [("a", 5), ("b", 6)]:
            (self.folder / folder).mkdir()
            self.call(f"generate grid --side {side} -o {folder}/g.hbg")
        done = self.launch((["env", "-C", "a"], []), (["env", "-C", "b"], []), graph="g.hbg")
        self.assertEqual((done.returncode, done.stderr.count("differ in their graph")), (1, 1), done.stderr)

    def mpi(self, ranks, words):
        if not mpi_command(ranks):
            raise unittest.SkipTest("built without MPI")
        command = [*mpi_command(ranks), *words.split()]
        return subprocess.run(
            command, cwd=self.folder, env=mpi_environment(), capture_output=True, text=True, check=False, timeout=120
        )

    def test_one_to_four_ranks_give_the_same_bytes_slow(self):
        self.call("generate kronecker --scale 13 --degree 6 -o k.txt")
        self.call("convert k.txt k.hbg")
        (self.folder / "scratch").mkdir()
        job = "-m harmonic,lin,pagerank,linerank --counter deck --runs 2 --device cpu --scratch scratch"
        expected = self.call("centrality k.txt", job).stdout
        for ranks, graph in [(1, "k.txt"), (2, "k.hbg"), (3, "k.txt"), (4, "k.hbg")]:
            done = self.mpi(ranks, f"centrality {graph} {job}")
            self.assertEqual(done.stdout, expected, done.stderr)
        self.assertEqual(list((self.folder / "scratch").iterdir()), [])
        self.assertEqual(self.mpi(3, "distances k.hbg").stdout, self.call("distances k.txt").stdout)
        job = "centrality k.hbg -m betweenness --samples 100 --device cpu"
        self.assertEqual(self.mpi(3, job).stdout, self.call(job).stdout)
        job = f"centrality {ROOT}/examples/streets.csv --lengths -m closeness,betweenness --scratch scratch"
        self.assertEqual(self.mpi(2, job).stdout, self.call(job).stdout)
        job = "centrality k.hbg --counter strata --check 50 --device cpu"
        together, alone = self.mpi(3, job), self.call(job)
        self.assertEqual(together.stdout, alone.stdout)
        self.assertEqual(together.stderr.splitlines()[:-1], alone.stderr.splitlines()[:-1])

    def test_ranks_keep_the_type_of_ids_and_the_notices_slow(self):
        arcs = [(1, 1), (1, 2), (1, 2), (2, 3)]
        self.write("g.jsonl", "".join(json.dumps({"source": str(u), "target": str(v)}) + "\n" for u, v in arcs))
        job = "centrality g.jsonl --output-format jsonl --quiet"
        together = self.mpi(2, job)
        self.assertEqual(together.stdout, self.call(job).stdout)
        self.assertEqual(json.loads(together.stdout.splitlines()[0])["node"], "1")
        self.assertIn("dropped 1 self-loop and merged 1 repeated arc", together.stderr)

    def test_ranks_heed_zones_as_one_process_does_slow(self):
        draw = random.Random(0)
        links = {(u, v): draw.randint(1, 9) for u in range(1, 201) for v in draw.sample(range(1, 201), 3) if u != v}
        rows = "".join(f"{u} {v} 9 {length};\n" for (u, v), length in links.items())
        for name, first in [("zones", 41), ("plain", 1)]:
            head = f"<NUMBER OF NODES> 200\n<FIRST THRU NODE> {first}\n<NUMBER OF LINKS> {len(links)}\n"
            self.write(f"{name}.tntp", f"{head}<END OF METADATA>\n{rows}")
        self.write("trips.tntp", "<END OF METADATA>\nOrigin 1\n2 : 5; 30 : 8;\nOrigin 40\n1 : 4;\n")
        for job in [
            "centrality {} -m harmonic,eccentricity,betweenness",
            "centrality {} -m closeness,betweenness --lengths",
            "centrality {} -m edge_betweenness --lengths --demand trips.tntp",
            "distances {} --lengths",
        ]:
            alone, together = self.call(job.format("zones.tntp")), self.mpi(3, job.format("zones.tntp"))
            self.assertEqual(together.stdout, alone.stdout, together.stderr)
            self.assertEqual(together.stderr.splitlines()[:-1], alone.stderr.splitlines()[:-1])
            self.assertNotEqual(alone.stdout, self.call(job.format("plain.tntp")).stdout, job)

    def test_an_error_on_one_rank_ends_all_with_one_message_slow(self):
        self.call("generate grid --side 30 -o grid.hbg")
        (self.folder / "saved").mkdir()
        self.write("saved/state-2", "not a checkpoint")
        for words, status, cause in [
            ("centrality grid.hbg --checkpoint saved", 1, "state-2 is damaged"),
            ("centrality missing.txt", 1, "missing.txt"),
            ("centrality grid.hbg --tpo 3", 2, "--tpo"),
        ]:
            done = self.mpi(3, words)
            self.assertEqual((done.returncode, done.stderr.count("hyperball: error")), (status, 1), done.stderr)
            self.assertIn(cause, done.stderr)
