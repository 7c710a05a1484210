"""Closed streams, the system's limits, and files that change under the program."""

import os
import resource
import subprocess

from harness import CommandTest, nearly_full_disk


class Tests(CommandTest):
    def test_a_closed_stream_does_not_leak_into_a_file(self):
        job = ["centrality", self.arcs("0>1 0>1 1>1"), "--stats stats.json"]
        expected = self.call(*job).stdout
        self.call(*job, "-o out.tsv", preexec_fn=lambda: os.close(2))
        self.assertEqual((self.folder / "out.tsv").read_text(), expected)
        self.assertNotIn("repeated arc", (self.folder / "stats.json").read_text())
        self.refused(1, "standard output", *job, preexec_fn=lambda: os.close(1))
        self.assertNotIn("node\t", (self.folder / "stats.json").read_text())

    def test_a_limit_on_file_size_is_named(self):
        self.call("generate grid --side 30 -o grid.txt")
        self.refused(1, "too large", "centrality grid.txt -o out.tsv", preexec_fn=nearly_full_disk)
        self.assertFalse((self.folder / "out.tsv").exists())

    def test_threads_that_cannot_start_are_done_without_slow(self):
        def no_room_for_stacks():
            resource.setrlimit(resource.RLIMIT_STACK, (1 << 30, 1 << 30))
            resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

        job = ["centrality --device cpu --threads 8", self.arcs("0>1 1>2")]
        environment = {name: value for name, value in os.environ.items() if name != "OMP_STACKSIZE"}
        done = self.call(*job, preexec_fn=no_room_for_stacks, env=environment)
        self.assertIn("limit on threads allows only 1", done.stderr)
        self.assertEqual(done.stdout, self.call(*job).stdout)

    def test_a_stored_graph_that_is_cut_during_a_run_is_named_slow(self):
        self.call("generate grid --side 200 -o grid.hbg")
        os.mkfifo(self.folder / "nodes")
        command = self.command("centrality grid.hbg --nodes nodes")
        with subprocess.Popen(command, cwd=self.folder, stderr=subprocess.PIPE, text=True) as process:
            # The pipe opens once the graph has been checked.
            with open(self.folder / "nodes", "w") as nodes:
                os.truncate(self.folder / "grid.hbg", 100)
                nodes.write("0\n")
            self.assertIn("cut short", process.communicate()[1])
        self.assertEqual(process.returncode, 1)
