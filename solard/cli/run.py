"""`solard run`"""

import argparse

from solard.cli.options import add_config_options


def configure(parser: argparse.ArgumentParser) -> None:
    add_config_options(parser, installed=True)


def run(args: argparse.Namespace) -> int:
    from functools import partial

    from solard.config import load_config
    from solard.daemon.real import run_on_hardware
    from solard.remote.links import open_links

    run_on_hardware(partial(load_config, args.config, args.overrides), open_links)
    return 0
