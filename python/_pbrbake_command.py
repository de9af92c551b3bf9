"""The `pbrbake` command that pip installs. It starts the program without loading the module."""

import os
import sys


def main() -> None:
    program = os.path.join(os.path.dirname(__file__), "pbrbake", "bin", "pbrbake")
    os.execv(program, [program, *sys.argv[1:]])
