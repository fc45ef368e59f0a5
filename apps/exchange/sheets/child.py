"""The process that parses XLS and ODS, since a small file can make their parsers abort, hang or fill the memory.

One child serves file after file. It is ended after any fault, and when it has stood idle for a while.
"""

import atexit
import json
import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import psutil

from apps.core.errors import BusyError

MOST_MEMORY_MB = 400
MOST_SECONDS = 30
_IDLE_SECONDS = 10
_WATCH_EVERY_SECONDS = 0.02
_PROGRAM = Path(__file__).with_name("xls_and_ods.py")


class _Child:
    def __init__(self) -> None:
        # Without -P this folder would come first on its path, and numbers.py would hide Python's own.
        command = [sys.executable, "-P", str(_PROGRAM), str(MOST_MEMORY_MB * 2**20), str(MOST_SECONDS)]
        pipe, no_window = subprocess.PIPE, getattr(subprocess, "CREATE_NO_WINDOW", 0)
        self.process = psutil.Popen(
            command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL, creationflags=no_window
        )
        self.used_at = time.monotonic()

    def ask(self, request: bytes) -> dict[str, Any]:
        lines: list[bytes] = []

        def talk() -> None:
            with suppress(OSError, ValueError):  # it has died, or was ended
                self.process.stdin.write(request)
                self.process.stdin.flush()
                lines.append(self.process.stdout.readline(MOST_MEMORY_MB * 2**20 // 4))

        talking, deadline = threading.Thread(target=talk, daemon=True), time.monotonic() + MOST_SECONDS
        talking.start()
        talking.join(_WATCH_EVERY_SECONDS)
        while talking.is_alive():
            if self._memory() > MOST_MEMORY_MB * 2**20:
                return {"fault": "memory"}
            if time.monotonic() > deadline:
                return {"fault": "time"}
            talking.join(_WATCH_EVERY_SECONDS)
        self.used_at = time.monotonic()
        return json.loads(lines[0]) if lines and lines[0].endswith(b"\n") else {"fault": "aborted"}

    def _family(self) -> list[psutil.Process]:
        """On Windows, the python.exe of a virtual environment only launches the real one."""
        return [*(self.process.children() if sys.platform == "win32" else ()), self.process]

    def _memory(self) -> int:
        try:
            return sum(each.memory_info().rss for each in self._family())
        except psutil.Error:
            return 0

    def end(self) -> None:
        with suppress(psutil.Error):
            for each in self._family():
                each.kill()
        self.process.wait()
        for pipe in (self.process.stdin, self.process.stdout):
            with suppress(OSError):
                pipe.close()


_turn = threading.Lock()
_children: dict[int, _Child] = {}  # by their parent's id, so that a forked worker starts its own


def parse(content: bytes, format_: str, limits: tuple[int, int, int]) -> dict[str, Any]:
    """Return the reply of `xls_and_ods.py`. Its `fault` may also be "time" or "aborted"."""
    head = json.dumps({"format": format_, "limits": limits, "bytes": len(content)})
    if not _turn.acquire(timeout=MOST_SECONDS):
        raise BusyError("Other workbooks are being opened. Try again in a moment.")
    reply: dict[str, Any] = {}
    try:
        child = _children.get(os.getpid())
        if not child or child.process.poll() is not None:
            end_child()
            child = _children[os.getpid()] = _Child()
            threading.Thread(target=_end_when_idle, args=(child,), daemon=True).start()
        reply = child.ask(head.encode() + b"\n" + content)
        return reply
    finally:
        if not reply or "fault" in reply:
            end_child()
        _turn.release()


def _end_when_idle(child: _Child) -> None:
    while _children.get(os.getpid()) is child:
        time.sleep(_IDLE_SECONDS)
        with _turn:
            if _children.get(os.getpid()) is child and time.monotonic() - child.used_at >= _IDLE_SECONDS:
                end_child()


@atexit.register
def end_child() -> None:
    if child := _children.pop(os.getpid(), None):
        child.end()
