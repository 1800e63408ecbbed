import shutil
import subprocess

import pytest

from tests.support import ROOT

UNIT = ROOT / "systemd/solard.service"


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
@pytest.mark.parametrize(
    "check", [("verify", "--recursive-errors=no"), ("security", "--offline=true", "--threshold=29")]
)
def test_systemd_accepts_the_unit_and_finds_it_confined(check):
    result = subprocess.run(["systemd-analyze", *check, UNIT], capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr


def test_the_unit_is_watched_and_stops_the_motors():
    lines = UNIT.read_text().splitlines()
    settings = dict(line.split("=", 1) for line in lines if "=" in line and line[0] != "#")
    assert settings["Type"] == "notify"
    assert int(settings["WatchdogSec"]) > 0
    assert settings["ExecStopPost"].endswith("solard motor off")
    assert (settings["Restart"], settings["StartLimitIntervalSec"]) == ("always", "0")
