"""roadplume: from raw instrument files to emission factors and inventories.

The campaign is the working directory, and its settings are in config/config.yaml. roadplume reads that
file itself, because Snakemake's loader would take the species NO for `false`.
"""

from roadplume.graph.wiring import Wiring
from roadplume.provenance.hooks import Hooks

# `dvc repro` asks for one stage at a time.
flow = Wiring(checkpoints, only=config.get("stage"))
hooks = Hooks(flow, workflow)


wildcard_constraints:
    station="[^/]+",
    study="[^/]+",
    stated="[^/]+",
    inventory="[^/]+",
    comparison="[^/]+",
    case="[^/]+",
    source="[^/]+/[^/]+",
    block=r"\d{4}-\d\d-\d\d_\d{4}-\d\d-\d\d",


include: "rules/read.smk"
include: "rules/series.smk"
include: "rules/plumes.smk"
include: "rules/fleet.smk"
include: "rules/chase.smk"
include: "rules/roadside.smk"
include: "rules/tunnel.smk"
include: "rules/table.smk"
include: "rules/results.smk"
include: "rules/sensitivity.smk"
include: "rules/inventories.smk"
include: "rules/overview.smk"
include: "rules/report.smk"


rule all:
    default_target: True
    localrule: True
    input:
        flow.targets(rules),


onstart:
    hooks.start()


onsuccess:
    hooks.succeed()


onerror:
    hooks.fail()
