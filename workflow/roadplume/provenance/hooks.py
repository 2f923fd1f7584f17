"""What the Snakefile calls, so that plain `snakemake` and `dvc repro` take the care of `roadplume run`."""

from typing import Any, ClassVar

from roadplume import files
from roadplume.errors import InputError
from roadplume.graph.plan import Plan
from roadplume.graph.stages import SETTINGS_FILE, STAGES
from roadplume.graph.trail import Trail, existing
from roadplume.graph.wiring import Wiring, reported
from roadplume.provenance import formats, guard, inspection, lock, ownership, pipeline, scaffold, staleness


class Hooks:
    escorted: ClassVar[bool] = False
    """Set by a command that runs Snakemake in its own process, and does all this itself."""
    latest: ClassVar["Hooks | None"] = None
    """By which that command learns what the Snakefile did."""

    def __init__(self, flow: Wiring, workflow: Any) -> None:
        """It checks as the Snakefile is read, because a module, and a run with --no-hooks, have no hooks."""
        self._flow, self._workflow = flow, workflow
        Hooks.latest = self
        if Hooks.escorted or not workflow.is_main_process:
            return
        with reported():
            formats.check()
            if flow.only:
                _start_stage(flow.plan, flow.only)
            else:
                _refuse_obstacles(flow.on_disk())

    @property
    def asked_for_all(self) -> bool:
        limits = ("until", "omit_from", "allowed_rules", "batch")
        settings = getattr(self._workflow, "dag_settings", None)
        return self._flow.wants_all and not any(getattr(settings, key, None) for key in limits)

    def start(self) -> None:
        plan = self._flow.on_disk()
        with reported():
            guard.take_over()
            scaffold.write(plan)
            ownership.adopt(inspection.outputs_only(plan.hashes))
            guard.make_ordinary(read_only=False)
            staleness.mark_report(plan)
        self._raw = plan.hashes.of_files(plan.files())

    def succeed(self) -> None:
        plan = self._flow.on_disk()
        with reported():
            if left := guard.record(plan):
                self.fail()
                plan.check_unchanged(getattr(self, "_raw", {}))
                if self.asked_for_all:
                    raise InputError(f"{left[0]}, so DVC has recorded nothing. `roadplume run` mends this")
                files.note("Not every result is current, so DVC has recorded none.")

    def fail(self) -> None:
        staleness.mark_report(self._flow.on_disk())


def _refuse_obstacles(plan: Plan) -> None:
    """This may be a dry run, so nothing is moved."""
    findings = inspection.outputs_only(plan.hashes)
    for path, why in ownership.in_the_way(plan, findings).items():
        cause = "changed after its step wrote it" if why == ownership.EDITED else "not written by roadplume"
        raise InputError(f"{cause}, and Snakemake could delete it. `roadplume run` sets it aside", path)


def _start_stage(plan: Plan, stage: str) -> None:
    """For `dvc repro`, which goes by a dvc.yaml and by settings that may have fallen behind."""
    guard.take_over()
    if not pipeline.in_step(plan):
        pipeline.write(plan, lock.read)
        cause = "was out of step with the configuration, and is rewritten. Run again"
        raise InputError(cause, pipeline.PIPELINE)
    written = Trail.read(STAGES["settings"].trail)
    if stage != "settings" and (written is None or written.code != plan.code):
        raise InputError(
            "written by another version of the code. Use `roadplume run` or `dvc repro -f`", SETTINGS_FILE
        )
    staleness.mark_report(plan)
    findings = inspection.outputs_only(plan.hashes, [p for p in existing() if p.split("/")[2] == stage])
    guard.clear_the_way(plan, findings, stage)
    for finding in findings:
        guard.discard(finding)
    for path in ownership.occupants(ownership.places(plan, stage)):
        files.clear(path)
