"""docs/tutorial.md, with its commands run and its edits made."""

import re

import polars as pl
from pytest import approx

from roadplume.simulate import city
from tests.campaigns import BIN, ROOT, Campaign


def test_the_tutorial_leads_to_the_simulated_truth(tmp_path):
    van = city.part()
    files = {f"data/{name}": content for name, content in van.files.items()}
    identity = "export GIT_{0}_NAME=test GIT_{0}_EMAIL=test@example.org\n"
    files[".venv/bin/activate"] = (
        f'PATH="{BIN}:$PATH"\n' + identity.format("AUTHOR") + identity.format("COMMITTER")
    )
    here, mine = Campaign(tmp_path / "checkout", files=files), Campaign(tmp_path / "my-campaign")
    for kind, block in re.findall(r"(?s)```(\w+)\n(.*?)```", (ROOT / "docs/tutorial.md").read_text()):
        if kind == "sh":
            here.command("bash", "-ec", f"source {tmp_path}/checkout/.venv/bin/activate\n{block}")
            here = mine
            continue
        old, new = ([line[1:] for line in block.splitlines() if line[0] == sign] for sign in "-+")
        for pair in zip(old, new, strict=True):
            mine.edit("config/config.yaml", *pair)
    # The tutorial leaves VOC out of the balance, and VOC has 4 % of this fleet's carbon.
    truth = {own.species: own.value for own in van.truths}
    voc_share = truth["VOC"] / 14 * 12.011 / 850
    for species in ("BC", "PM2.5", "PN", "NOx"):
        assert mine.summary(species, study="fleet")["recommended"] == approx(
            truth[species] / (1 - voc_share), rel=0.03
        )
    assert pl.read_csv(mine.folder / "results/inventories/region.csv")["total"].min() > 0
    assert (mine.folder / "results/report.html").is_file()
    assert not mine.command("git", "status", "--porcelain").stdout
    assert "data/" not in mine.command("git", "ls-files").stdout
