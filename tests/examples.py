"""Run the examples of a Markdown page. It needs no test extras: python examples.py PAGE"""

import contextlib
import doctest
import io
import re
import shlex
import sys
from pathlib import Path

from sktime_period._cli.main import main

BLOCK = re.compile(r"^```(python|pycon|console)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def run_page(path):
    """Run the blocks in order, in one namespace, and return how many there were."""
    blocks, names = BLOCK.findall(Path(path).read_text(encoding="utf-8")), {}
    for language, code in blocks:
        if language == "python":
            exec(code, names)
        elif language == "pycon":
            test = doctest.DocTestParser().get_doctest(code, names, str(path), None, 0)
            runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
            assert not runner.run(test, clear_globs=False).failed
            names.update(test.globs)
        else:
            _run_commands(code)
    return len(blocks)


def _run_commands(transcript):
    for entry in re.split(r"^\$ ", transcript, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            assert main(shlex.split(command)[1:]) == 0
        matches = doctest.OutputChecker().check_output(
            expected, printed.getvalue(), doctest.ELLIPSIS
        )
        assert matches, printed.getvalue()


if __name__ == "__main__":
    print(f"{run_page(sys.argv[1])} examples ran")
