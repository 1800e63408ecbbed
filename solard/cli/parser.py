"""An argument parser whose errors are one line."""

from __future__ import annotations

import argparse

TYPE_CHECKING = False  # as in ctl.py
if TYPE_CHECKING:
    from typing import NoReturn


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: {message} (see {self.prog} --help)\n")
