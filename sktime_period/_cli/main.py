"""The `sktime-period` command: its start, and how it ends. Nothing heavy loads before it must."""

import io
import os
import signal
import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from sktime_period._cli.arguments import PROGRAM, parse
from sktime_period._cli.terminal import printable

FAILED = 1
INTERRUPTED = 130


def main(arguments: list[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # those that bear on a result become notes
            with _leaving_at_ctrl_c():
                options = parse(arguments)
                from sktime_period._cli.run import run  # noqa: PLC0415
            run(options)
    except BrokenPipeError:
        # The reader has left, as `head` does; keep Python's last flush from complaining.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Exception, KeyboardInterrupt) as error:
        return _report(error)
    return 0


@contextmanager
def _leaving_at_ctrl_c() -> Iterator[None]:
    """Leave at once, since a library that is being imported may swallow the exception."""
    with ExitStack() as stack:
        with suppress(ValueError):  # only the main thread receives signals
            usual = signal.signal(signal.SIGINT, lambda *_: os._exit(_report(KeyboardInterrupt())))
            stack.callback(signal.signal, signal.SIGINT, usual)
        yield


def _report(error: BaseException) -> int:
    print(f"{PROGRAM}: {printable(_reason(error))}", file=sys.stderr, flush=True)
    return INTERRUPTED if isinstance(error, KeyboardInterrupt) else FAILED


def _reason(error: BaseException) -> str:
    if isinstance(error, KeyboardInterrupt):
        return "Interrupted."
    if isinstance(error, MemoryError):
        return "Out of memory. Split the file, or resample it to a longer step."
    if isinstance(error, OSError) and error.filename:
        return f"Cannot read {error.filename}: {error.strerror}."
    if isinstance(error, ValueError | TypeError):
        return str(error)
    return f"{type(error).__name__}: {error}"
