from contextlib import ExitStack

import pytest

from tests.daemon.support import World


@pytest.fixture
def world_with(tmp_path):
    with ExitStack() as stack:
        yield lambda *overrides, **how: stack.enter_context(World(tmp_path, *overrides, **how))


@pytest.fixture
def world(world_with):
    return world_with()
