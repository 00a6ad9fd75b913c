"""HiGHS in a process of its own. It overruns its time limit and ignores signals, so it is killed instead."""

import json
import queue
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

from gpu_aco.backends.machine import child_environment


class Highs:
    def __init__(self, threads: int) -> None:
        self._threads = threads
        self._process: subprocess.Popen[bytes] | None = None

    def start(self) -> subprocess.Popen[bytes]:
        """Calling it early hides the start-up, which takes as long as a small proof."""
        self._process = self._process or subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("highs_process.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=child_environment(),
            start_new_session=True,
        )
        return self._process

    def answers(
        self, problems: list[dict[str, Any]], nodes: int | None, go_on: Callable[[], bool]
    ) -> Iterator[dict[str, Any]]:
        """As they are done, each with its problem's `number`. Call `stop` afterwards."""
        process, lines = self.start(), queue.SimpleQueue[bytes]()
        task = {"problems": problems, "nodes": nodes, "threads": self._threads}

        def talk() -> None:
            assert process.stdin and process.stdout
            with suppress(OSError, ValueError):
                process.stdin.write(json.dumps(task).encode() + b"\n")
                process.stdin.flush()
                for line in process.stdout:
                    lines.put(line)
            lines.put(b"")

        try:
            threading.Thread(target=talk, daemon=True).start()
        except RuntimeError as error:
            raise ChildProcessError(error) from None
        answered = 0
        while answered < len(problems) and go_on():
            with suppress(queue.Empty):
                if not (line := lines.get(timeout=0.05)).endswith(b"\n"):
                    raise ChildProcessError(f"it ended with status {process.wait()}")
                answered += 1
                yield json.loads(line)

    def stop(self) -> None:
        if process := self._process:
            self._process = None
            with suppress(OSError), process:
                process.kill()
