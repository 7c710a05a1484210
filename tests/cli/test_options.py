"""Every option either changes a measure, or a notice says that it does not."""

import re

from harness import CommandTest, columns_of

# Options that choose rows, or how the same scores are computed or checked.
NEUTRAL = {"measures", "top", "nodes", "check", "checkpoint", "checkpoint-every", "spill", "searches"}
# These shape the first bounds of the eccentricities, which searches then make exact.
FIRST_BOUNDS = {"refine", "counter", "registers", "runs", "error", "seed", "threshold"}
# The flags for each other option, and those that both runs have.
FLAGS = {
    "weighted": ("--weighted", ""),
    "lengths": ("--lengths", ""),
    "radius": ("--radius 2", ""),
    "refine": ("--refine", "--top 200"),
    "normalize": ("--normalize", ""),
    "discount": ("--discount quadratic", ""),
    "damping": ("--damping 0.5", ""),
    "preference": ("--preference values.txt", ""),
    "attenuation": ("--attenuation 0.01", ""),
    "tolerance": ("--tolerance 0.1", ""),
    "iterations": ("--iterations 1", ""),
    "keep-loops": ("--keep-loops", ""),
    "samples": ("--samples 5", ""),
    "uniform": ("--uniform", "--samples 50"),
    "adaptive": ("--adaptive 0.1", "--top 200"),
    "direction": ("--direction out", ""),
    "counter": ("--counter hll", ""),
    "registers": ("--registers 256", ""),
    "runs": ("--runs 3", ""),
    "error": ("--error 5%", ""),
    "seed": ("--seed 1", "--samples 50"),
    "max-distance": ("--max-distance 2", ""),
    "threshold": ("--threshold 0.9", ""),
    "sources": ("--sources values.txt", "--counter exact"),
    "targets": ("--targets values.txt", "--counter exact --direction out"),
    "demand": ("--demand trips.txt", ""),
    "node-weights": ("--node-weights values.txt", "--counter exact"),
}


class Tests(CommandTest):
    def test_every_pair_of_option_and_measure_slow(self):
        usage = self.call("centrality --help").stdout
        measures = self.node_measures()
        listed = re.findall(
            r"^ .{4} --([a-z-]+)", usage[usage.index("Measures:") : usage.index("Input:")], re.MULTILINE
        )
        self.assertEqual({*listed, "weighted", "lengths"}, NEUTRAL | FLAGS.keys())

        # Too dense for elimination to go first, which would leave the tolerance nothing to do.
        self.call("generate kronecker --scale 10 --degree 8 -o k.txt")
        rows = [line for line in (self.folder / "k.txt").read_text().splitlines() if line[0] != "#"]
        self.write("g.txt", "".join(f"{row}\t{1 + i % 5}\n" for i, row in enumerate(rows)))
        self.write("values.txt", f"{rows[0].split()[0]} 90\n")
        self.write("trips.txt", f"{rows[0]}\t3\n")
        for option, (flags, common) in FLAGS.items():
            job = ["centrality g.txt -q --device cpu --counter strata --registers 32 -m", ",".join(measures), common]
            # With --top, the first measure alone picks the rows.
            job[1] = "in_degree," + job[1].replace(",in_degree", "")
            plain, done = columns_of(self.call(*job).stdout), self.call(*job, flags)
            notice = re.search(rf"--{option} has no effect on (.*)", done.stderr)
            skipped = set(re.findall(r"\w+", notice[1])) - {"or"} if notice else set()
            changed = {name.replace("_2", ""): column for name, column in columns_of(done.stdout).items()}
            for measure in measures:
                with self.subTest(option=option, measure=measure):
                    same = all(abs(changed[measure][v] - x) <= 1e-13 * x for v, x in plain[measure].items())
                    self.assertEqual(same, measure in skipped or (measure == "eccentricity" and option in FIRST_BOUNDS))

    def test_kept_loops_are_not_said_to_be_dropped(self):
        graph = self.arcs("0>1 1>1 1>0")
        self.assertIn("dropped 1 self-loop", self.call("centrality -q -m pagerank", graph).stderr)
        self.assertEqual(self.call("centrality -q -m pagerank,degree --keep-loops", graph).stderr, "")
