"""The GIL, Ctrl-C, the progress callback and the options for the machine."""

import os
import signal
import subprocess
import sys
import threading

import numpy as np
import pytest
from IPython.core.interactiveshell import InteractiveShell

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


def test_ctrl_c_does_not_wait_for_a_step_that_cannot_look_up(tmp_path):
    """The library is stuck in opening a pipe, as it might be in a long round, until the call has ended."""
    os.mkfifo(tmp_path / "pipe")
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
    watchdog = threading.Timer(60, (tmp_path / "pipe").write_text, ["0 1\n"])
    watchdog.start()
    with pytest.raises(KeyboardInterrupt):
        hyperball.Graph(tmp_path / "pipe")
    signal.signal(signal.SIGINT, before)
    (worker,) = (thread for thread in threading.enumerate() if thread.name == "hyperball")
    watchdog.cancel()
    (tmp_path / "pipe").write_text("0 1\n")
    worker.join()


def test_a_notebook_shows_a_bar_while_a_call_is_long(monkeypatch):
    shell = InteractiveShell.instance()
    monkeypatch.setattr(shell, "kernel", object(), raising=False)
    shown = []

    def publish(data, update=False, **_):
        shown.append((data, update))
        if len(shown) == 2:
            raise LookupError("enough")

    monkeypatch.setattr(shell.display_pub, "publish", publish)
    monkeypatch.setattr("hyperball._running._QUIET_START", 0)
    path = hyperball.Graph(np.arange(300_000)[:, None] + [0, 1], progress=False)
    with pytest.raises(LookupError):
        hyperball.centrality(path, counter="deck", runs=10**6)
    assert shown[0][0]["text/html"].startswith("<progress") and not shown[0][1]
    assert shown[-1] == ({"text/plain": ""}, True)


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
