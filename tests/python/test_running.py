"""The GIL, Ctrl-C, the progress callback and the options for the machine."""

import signal
import subprocess
import sys
import threading

import numpy as np
import pytest

import hyperball

# Hours of work, in rounds that are short.
ENDLESS = """
import os, signal, sys, threading, time, hyperball, numpy as np
# A job that a shell starts in the background inherits an ignored SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
path = hyperball.Graph(np.arange(300_000)[:, None] + [0, 1])

def announce():
    start = time.process_time()
    while time.process_time() < start + 0.3:
        time.sleep(0.01)
    print("working", flush=True)

threading.Thread(target=announce).start()
try:
    hyperball.centrality(path, sys.argv[1], counter="deck", runs=10**6)
except KeyboardInterrupt:
    print("interrupted", hyperball.centrality([(0, 1)])["harmonic"])
"""


@pytest.mark.parametrize("measure", ["harmonic", "betweenness"])
def test_other_threads_run_and_ctrl_c_interrupts(measure):
    """The announcement comes from a second thread, so it needs the GIL while the job runs."""
    words = [sys.executable, "-W", "ignore", "-c", ENDLESS, measure]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as child:
        watchdog = threading.Timer(60, child.kill)
        watchdog.start()
        first = child.stdout.readline()
        child.send_signal(signal.SIGINT)
        rest = child.stdout.read()
        watchdog.cancel()
    assert (first, rest) == ("working\n", "interrupted [0. 1.]\n")


def test_a_callback_sees_each_round_and_can_stop_a_job_that_then_resumes(tmp_path):
    path = hyperball.Graph(np.arange(30)[:, None] + [0, 1])
    rounds = []

    def watch(state):
        if state.changing is not None:
            rounds.append(state.round)
            if len(rounds) == 10:
                raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"), pytest.warns(hyperball.Notice, match="saved"):
        hyperball.centrality(path, counter="hll", checkpoint=tmp_path, progress=watch)
    assert rounds == list(range(1, 11))
    with pytest.warns(hyperball.Notice, match="resum"):
        resumed = hyperball.centrality(path, counter="hll", checkpoint=tmp_path, progress=watch)
    assert rounds[10] >= 10
    assert resumed.to_dict() == hyperball.centrality(path, counter="hll").to_dict()


def test_a_graph_keeps_its_machine_options_as_defaults():
    graph = hyperball.Graph([(0, 1)], threads=3, simd="portable")
    for analysis in (hyperball.centrality, hyperball.distances):
        kept, changed = analysis(graph).stats, analysis(graph, threads=1).stats
        assert (kept["threads"], changed["threads"], changed["simd"]) == (3, 1, "portable")
