"""Runs the library's calls on a thread of their own, so that Ctrl-C need not wait for the end of a round.

The calling thread waits, and makes the callbacks for it.
"""

import html
import queue
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from . import _core
from ._errors import notify

T = TypeVar("T")
_TICK = 0.1
# How long an interrupted call waits for the library to stop. After that, it stops in the background.
_GRACE = 0.3
_QUIET_START = 0.5


@dataclass(frozen=True)
class Progress:
    """What a progress callback gets. `changing` and `done` are shares, where they are known."""

    phase: str
    round: int
    changing: float | None
    done: float | None
    detail: str


ProgressChoice = Callable[[Progress], object] | Literal[False] | None


def _in_notebook() -> bool:
    return "IPython" in sys.modules and hasattr(sys.modules["IPython"].get_ipython(), "kernel")


class _Bar:
    """A line in a notebook's cell, which appears if a call takes long and goes when it ends."""

    def __init__(self) -> None:
        self._start = time.monotonic()
        self._handle: Any = None

    def show(self, state: Progress) -> None:
        if time.monotonic() < self._start + _QUIET_START:
            return
        words = [state.phase, f"round {state.round:,}" if state.round else "", state.detail]
        text = ", ".join(filter(None, words))
        bar = "<progress></progress>" if state.done is None else f'<progress value="{state.done:.3f}"></progress>'
        forms = {"text/html": f"{bar} {html.escape(text)}", "text/plain": text}
        if self._handle is None:
            self._handle = sys.modules["IPython"].display.display(forms, raw=True, display_id=True)
        else:
            self._handle.update(forms, raw=True)

    def close(self) -> None:
        if self._handle is not None:
            self._handle.update({"text/plain": ""}, raw=True)


class _Mailbox:
    """Carries callbacks from the library's thread to the calling one."""

    def __init__(self) -> None:
        self.caller = threading.current_thread()
        self.calls: queue.SimpleQueue[tuple[Callable[[], object], threading.Event] | None] = queue.SimpleQueue()
        self.latest: Progress | None = None
        self.stopping = self.abandoned = False

    def deliver(self, call: Callable[[], object]) -> None:
        if threading.current_thread() is self.caller:
            call()
            return
        made = threading.Event()
        self.calls.put((call, made))
        while not self.abandoned and not made.wait(_TICK):
            pass


class Job:
    """The library's options for one call from Python, and the way to run its steps."""

    def __init__(self, progress: ProgressChoice, saves_when_stopped: bool) -> None:
        # The callbacks refer to this and not to the job, which would make a cycle that Python cannot see.
        mailbox = self._mailbox = _Mailbox()
        self._shows_bar = progress is None and _in_notebook()
        self._saves = saves_when_stopped

        def on_progress(*fields: Any) -> None:
            state = mailbox.latest = Progress(*fields)
            if callable(progress) and not mailbox.stopping:
                mailbox.deliver(lambda: progress(state))

        wanted = callable(progress) or self._shows_bar
        self.core = _core.Job(
            on_progress if wanted else None, lambda line, of_results: mailbox.deliver(lambda: notify(line, of_results))
        )

    def run(self, step: Callable[..., T], *arguments: Any) -> T:
        """Calls a method of `core` that may take long."""
        outcome: Future[T] = Future()

        def work() -> None:
            try:
                outcome.set_result(step(*arguments))
            except BaseException as problem:
                outcome.set_exception(problem)
            self._mailbox.calls.put(None)

        worker = threading.Thread(target=work, name="hyperball")
        try:
            worker.start()
        except RuntimeError:  # Python starts no thread while it shuts down.
            return step(*arguments)
        bar = _Bar()
        try:
            self._serve(bar, None)
        except BaseException as problem:
            self._stop()
            hurried = isinstance(problem, KeyboardInterrupt) and not self._saves
            try:
                if not outcome.done():
                    self._serve(bar, time.monotonic() + _GRACE if hurried else None)
            finally:
                self._mailbox.abandoned = True
            raise
        finally:
            bar.close()
        worker.join()
        return outcome.result()

    def _stop(self) -> None:
        self._mailbox.stopping = True
        self.core.stop()

    def _serve(self, bar: _Bar, deadline: float | None) -> None:
        while deadline is None or time.monotonic() < deadline:
            try:
                request = self._mailbox.calls.get(timeout=_TICK)
            except queue.Empty:
                if self._shows_bar and self._mailbox.latest:
                    bar.show(self._mailbox.latest)
                continue
            if request is None:
                return
            call, made = request
            try:
                call()
            except BaseException:
                self._stop()  # Before the library goes on.
                raise
            finally:
                made.set()
