"""Helpers for every test."""

from datetime import datetime
from pathlib import Path

import pytest

from solard.config import Site, load_config

ROOT = Path(__file__).parent.parent
DNIPRO = Site(latitude=48.45, longitude=35.05, altitude=100, timezone="Europe/Kyiv")


def make_config(*overrides):
    """The reference rig at Dnipro, changed by `key.path=value`."""
    return load_config(None, [f"site={DNIPRO.model_dump_json()}", *overrides])


def at(iso):
    return datetime.fromisoformat(iso).timestamp()


def shared(name):
    """A file of the public data kept beside the checkout; the test skips without it."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"needs ../shared/{name}")
    return path
