"""Every stage, each after those that it reads."""

from typing import TYPE_CHECKING

from roadplume.config.base import DataFile
from roadplume.config.loading import CONFIG_FILE
from roadplume.graph import methods, report, results, stations
from roadplume.graph.stage import CAMPAIGN, Arguments, Stage
from roadplume.graph.trail import plain
from roadplume.report.outline import FIGURES, PAGE, TABLES

if TYPE_CHECKING:
    from roadplume.graph.plan import Plan

SETTINGS_FILE = "results/settings.yaml"
DIGESTS_FILE = "results/digests.json"
METRICS_FILE = "results/metrics.json"
WARNINGS_FILE = "results/warnings.csv"

ANALYSIS = (*stations.STAGES, *methods.STAGES, *results.STAGES)


def _settings(plan: "Plan") -> dict[str, Arguments]:
    later = {
        name: plain(plan.settings(name)) for name in STAGES if name != "settings" and plan.settings(name)
    }
    return {CAMPAIGN: {"source": DataFile(CONFIG_FILE), "everything": {"code": plan.code, **later}}}


STAGES: dict[str, Stage] = {
    stage.name: stage
    for stage in (
        Stage("settings", "overview.settings", None, _settings, (), (SETTINGS_FILE, DIGESTS_FILE)),
        *ANALYSIS,
        Stage(
            "overview",
            "overview.overview",
            None,
            lambda plan: {CAMPAIGN: {}},
            after=("summary", "inventory"),
            outs=(METRICS_FILE, WARNINGS_FILE),
            reads_trails=True,
        ),
        Stage(
            "report",
            "report.report",
            None,
            report.arguments,
            after=(*report.READS, "overview"),
            outs=(PAGE, FIGURES, TABLES),
            reads_trails=True,
        ),
    )
}
