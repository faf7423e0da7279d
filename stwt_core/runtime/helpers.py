"""Helper processes that work through named tasks, whose results reach this process through a store.

They only save time, so a task counts as over whether its helper did it, failed, or could not be started.
"""

import os
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from queue import SimpleQueue

from stwt_core.runtime.store import PACKAGE

_NICENESS = 5  # a page goes first, but a busy machine does not starve them


class Helpers:
    """Each helper runs `python -m module`, which must call `serve`. It ends when no task is left for it."""

    def __init__(self, module: str) -> None:
        self._command = [sys.executable, "-P", "-m", module]
        self._lock = threading.Lock()
        self._over: dict[str, threading.Event] = {}
        self._urgent: deque[str] = deque()
        self._later: deque[str] = deque()
        self._count = 0
        self._later_task: str | None = None

    def do_now(self, tasks: Iterable[str], most_helpers: int) -> list[threading.Event]:
        """Put these before all that can wait. Returns, for each, the event that is set when it is over."""
        events = []
        with self._lock:
            for task in tasks:
                if task in self._later:
                    self._later.remove(task)
                    self._urgent.append(task)
                elif task not in self._over:
                    self._over[task] = threading.Event()
                    self._urgent.append(task)
                events.append(self._over[task])
            for _ in range(min(len(self._urgent), most_helpers - self._count)):
                self._add_helper()
        return events

    def do_later(self, tasks: Iterable[str]) -> None:
        """These take one helper between them, which leaves the other cores to whoever waits."""
        with self._lock:
            for task in tasks:
                if task not in self._over:
                    self._over[task] = threading.Event()
                    self._later.append(task)
            if self._later and not self._count:
                self._add_helper()

    def _add_helper(self) -> None:
        self._count += 1
        threading.Thread(target=self._feed_helper, name="stwt-helper", daemon=True).start()

    def _feed_helper(self) -> None:
        process = self._start_process()
        task = self._next_task(None)
        while task is not None:
            if process and process.stdin and process.stdout:
                with suppress(OSError):
                    process.stdin.write(f"{task}\n".encode())
                    process.stdout.readline()
            task = self._next_task(task)
        if process:
            process.kill()
            process.communicate()

    def _next_task(self, finished: str | None) -> str | None:
        with self._lock:
            if finished is not None:
                self._over[finished].set()
            if finished == self._later_task:
                self._later_task = None
            if self._urgent:
                return self._urgent.popleft()
            if self._later and self._later_task is None:
                self._later_task = self._later.popleft()
                return self._later_task
            self._count -= 1
            return None

    def _start_process(self) -> subprocess.Popen | None:
        search_path = os.pathsep.join(filter(None, [str(PACKAGE.parent), os.environ.get("PYTHONPATH")]))
        try:
            process = subprocess.Popen(
                self._command,
                bufsize=0,
                env=os.environ | {"PYTHONPATH": search_path},
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "BELOW_NORMAL_PRIORITY_CLASS", 0),
            )
        except OSError:
            return None
        if hasattr(os, "setpriority"):
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, os.getpriority(os.PRIO_PROCESS, 0) + _NICENESS)
        return process


def serve(do_task: Callable[[str], None]) -> None:
    """Be a helper: do each task that is named on stdin, and answer with a line."""
    tasks: SimpleQueue[str] = SimpleQueue()

    def listen() -> None:
        for line in sys.stdin:
            tasks.put(line.strip())
        os._exit(0)  # the process that asked is gone, however it ended

    threading.Thread(target=listen, daemon=True).start()
    while True:
        do_task(tasks.get())
        print(flush=True)
