"""`solard completion`"""

import argparse


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=("bash", "zsh"))
    parser.add_argument("--ctl", action="store_true", help="for solard-ctl instead")


def run(args: argparse.Namespace) -> int:
    import shtab

    from solard.cli import ctl, main

    parser = ctl.build_parser() if args.ctl else main.build_parser()
    _complete_paths(parser, shtab.FILE)
    print(shtab.complete(parser, args.shell))
    return 0


def _complete_paths(parser: argparse.ArgumentParser, files: object) -> None:
    from pathlib import Path

    for action in parser._actions:  # argparse has no public way in, and shtab does the same
        if action.type is Path or action.metavar in ("FILE", "PATH", "PORT"):
            vars(action)["complete"] = files
        if isinstance(action.choices, dict):
            for command in action.choices.values():
                _complete_paths(command, files)
