"""Runs one user's script for a python-function node. It needs Python 3.8 and nothing else.

Each line of JSON that comes in is answered by one line, in order. protocol.ts describes them.
"""

from __future__ import annotations

import itertools
import json
import linecache
import os
import select
import signal
import sys
import threading
import time
import traceback
import types
from typing import Any, BinaryIO, Iterator

GREETING = b"tutti-bridge 1"
LIFELINE_FD = 3
# Python names this only from 3.11. See fcntl(2).
F_SETSIG = 10


def end_with_parent() -> None:
    """The lifeline closes when Node-RED ends. On Windows, Node's job object does this work."""
    if sys.platform == "win32":
        return
    os.set_inheritable(LIFELINE_FD, False)
    if sys.platform == "linux":
        import fcntl

        # The kernel does the killing, so it works even while a script's C code keeps other threads from running.
        fcntl.fcntl(LIFELINE_FD, fcntl.F_SETOWN, -os.getpgrp())
        fcntl.fcntl(LIFELINE_FD, F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(LIFELINE_FD, fcntl.F_SETFL, os.O_ASYNC)

    def watch() -> None:
        # Linux sends no signal for a socket that has a reader waiting, so this must not be a read.
        select.select([LIFELINE_FD], [], [])
        os.killpg(0, signal.SIGKILL)

    threading.Thread(target=watch, daemon=True).start()


def take_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Moves the protocol off the standard descriptors, so that not even a C library or a subprocess can touch it."""
    requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    return requests, answers


def as_json(value: Any) -> Any:
    if isinstance(value, (bytes, bytearray)):
        return list(value)
    # NumPy's numbers and arrays.
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"The script returned a {type(value).__name__}. Return numbers, text, lists and dicts.")


def explain(error: BaseException, filename: str) -> str:
    """The error with the script's own line, then its traceback without the bridge's frames."""
    trace = error.__traceback__
    while trace and trace.tb_frame.f_code.co_filename != filename:
        trace = trace.tb_next
    lines = [frame.lineno for frame in traceback.extract_tb(trace) if frame.filename == filename]
    if isinstance(error, SyntaxError) and error.filename == filename:
        lines.append(error.lineno)
    said = error.msg if isinstance(error, SyntaxError) else str(error)
    summary = type(error).__name__ + (f": {said[:500]}" if said else "")
    if not lines:
        return summary
    detail = "".join(traceback.format_exception(type(error), error, trace))
    return f"Line {lines[-1]}: {summary}\n{detail[-8000:].rstrip()}"


class Script:
    def __init__(self) -> None:
        self.module = types.ModuleType("script")
        self.filename = ""
        self.most_results = 0

    def load(self, request: dict[str, Any]) -> str | None:
        """Gives the name of the function that takes messages."""
        code, self.filename, self.most_results = request["code"], request["filename"], request["mostResults"]
        # Tracebacks quote the code that runs, whether it has no file or its file has since changed.
        linecache.cache[self.filename] = (len(code), None, [f"{line}\n" for line in code.split("\n")], self.filename)
        sys.path[:] = [*request["importFrom"], *(path for path in sys.path if path != os.path.dirname(__file__))]
        if os.path.isabs(self.filename):
            self.module.__file__ = self.filename
        sys.modules[self.module.__name__] = self.module
        exec(compile(code, self.filename, "exec", dont_inherit=True), vars(self.module))
        # A MechSync script may well have an on_message of its own, for MQTT or OSC.
        return next((name for name in ("call", "on_message") if callable(getattr(self.module, name, None))), None)

    def run(self, verb: str, argument: Any) -> Any:
        if verb == "call":
            return self.module.call(*argument)
        if verb == "on_message":
            result = self.module.on_message(argument)
            return self.collect(result) if isinstance(result, types.GeneratorType) else result
        if verb == "load":
            return self.load(argument)
        if verb == "on_stop" and hasattr(self.module, "on_stop"):
            self.module.on_stop()
        return None

    def collect(self, results: Iterator[Any]) -> list[Any]:
        """Each is copied as it is yielded, because a loop often changes one message and yields it again."""
        return [json.loads(encode(result)) for result in itertools.islice(results, self.most_results + 1)]


encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False, default=as_json).encode


def main() -> None:
    end_with_parent()
    requests, answers = take_pipes()
    answers.write(b"\n" + GREETING + b"\n")
    answers.flush()
    script = Script()
    decode, now_ns = json.JSONDecoder().raw_decode, time.perf_counter_ns
    for line in requests:
        start_ns = now_ns()
        try:
            (verb, argument), _ = decode(line.decode())
            result = script.run(verb, argument)
            answer = encode((now_ns() - start_ns, result))
        except BaseException as error:
            answer = encode((now_ns() - start_ns, None, explain(error, script.filename)))
        answers.write(answer.encode() + b"\n")
        answers.flush()


if __name__ == "__main__":
    main()
