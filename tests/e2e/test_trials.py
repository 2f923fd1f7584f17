"""The cases in the shared folder's trials/, each with the right answer that its expected.md gives."""

import shutil

import pytest
from pytest import approx

from tests.campaigns import Campaign


@pytest.fixture
def trial(shared, tmp_path):
    def copy(name, set_up="true"):
        shutil.copytree(shared / "trials" / name, tmp_path / "trial", copy_function=shutil.copyfile)
        campaign = Campaign(tmp_path / "trial")
        campaign.command("bash", "-ec", f"chmod -R u+w .; {set_up}")
        return campaign

    return copy


@pytest.mark.parametrize(
    ("name", "set_up", "pooled"),
    [
        ("empty-file", "true", 13.02),
        ("future-mtime", "touch -d '+2 hours' data/rack.csv", 13.02),
        ("zone-identifier", "echo [ZoneTransfer] > data/day1.csv:Zone.Identifier", 13.02),
        ("dangling-link", "ln -s ../disk/day2.csv data/day2.csv", 17.5),
    ],
)
def test_files(trial, name, set_up, pooled):
    assert trial(f"files/{name}", set_up).run().summary("NOx")["pooled"] == approx(pooled, rel=0.003)


def test_a_lag_is_right_where_co2_has_gaps(trial):
    campaign = trial("air/lag-through-gaps").run()
    for study in ("long", "cut"):
        assert campaign.csv(f"stations/{study}/alignment.csv").filter(instrument="nox")["lag_s"].item() == 0
        assert campaign.summary("NOx", "ppb/ppm", study)["recommended"] == approx(5, rel=0.01)


def test_a_chases_log_can_exclude_it(trial):
    row = trial("vehicles/exclude-column").run().summary("NOx", study="buses")
    assert (row["n"], row["mean"]) == (2, approx(16.7, abs=0.05))
