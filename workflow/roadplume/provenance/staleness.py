"""Whether a result still follows from the campaign's files and settings, and saying so where it does not."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from roadplume import files, tables
from roadplume.errors import InputError
from roadplume.graph.hashes import Hashes
from roadplume.graph.plan import Plan
from roadplume.graph.steps import STEPS
from roadplume.graph.trail import Trail, written
from roadplume.provenance import exclusion, formats, inspection, ownership, tracing
from roadplume.report.outline import PAGE

_BANNER = (
    b'\n<p id="out-of-date" role="alert" style="position: sticky; top: 0; z-index: 9; max-width: none; '
    b'margin: 0; padding: 14px 18px; background: #9a1b00; color: #fff; font-size: 17px">'
    b"<b>This report is out of date.</b> Raw files or settings have changed since it was written, and the "
    b"run that followed did not finish. Do not quote it: use <code>roadplume run</code> again.</p>"
)


def reasons(result: str, plan: Plan | None = None) -> list[str]:
    """Why a result file or folder is out of date; nothing if it is current. Other code is no reason."""
    try:
        plan = plan or Plan()
        plan.check_files()
        found = tracing.ancestry(result)
    except InputError as error:
        return [str(error)]
    stations = {trail.subject for trail in found.values() if trail.step == "read"}
    calendars = [STEPS["calendar"].trail.format(station=name) for name in sorted(stations)]
    # Another version may have other settings and defaults; then only the configuration's hash can tell.
    other_code = any(trail.code != plan.code for trail in found.values())
    for path in (*calendars, *([STEPS["settings"].trail] if other_code else [])):
        if (trail := Trail.read(path)) is None:
            return [f"{path} is missing"]
        found[path] = trail
    problems = inspection.problems(inspection.examine(plan, found, forgiving=True))
    return problems or _left_out(plan, found, stations)


def _left_out(plan: Plan, found: dict[str, Trail], stations: set[str]) -> list[str]:
    """Raw files that have come since, whether a failed run has read them or not."""
    read = {path for trail in found.values() if trail.step == "read" for path in trail.inputs}
    for station in sorted(stations):
        with_rows = set(tables.read(written(STEPS["calendar"], ".parquet", station=station))["file"])
        for source, file in ((key, own["file"]) for key, own in plan.parts("read", station).items()):
            known = Path(STEPS["read"].trail.format(station=station, source=source)).exists()
            if file not in read and (file in with_rows or not known):
                return [f"{file} is new"]
    return []


def is_marked() -> bool:
    return Path(PAGE).is_file() and _BANNER in Path(PAGE).read_bytes()


@contextlib.contextmanager
def marking_on_failure(plan: Plan | None = None) -> Iterator[None]:
    try:
        yield
    except Exception:
        if Path(PAGE).exists():
            formats.check()
            exclusion.take_lock()
            mark_report(plan)
        raise


def mark_report(plan: Plan | None) -> None:
    """Put a banner on a report that is out of date. Without a plan, the configuration itself is at fault."""
    if not Path(PAGE).is_file() or is_marked():
        return
    findings = inspection.outputs_only(plan.hashes if plan else Hashes(), [STEPS["report"].trail])
    # A page that has merely lost a figure still has the right numbers.
    own = tuple(path for finding in findings for path in (*finding.missing, *finding.edited))
    if plan and all(text.startswith(own) for text in reasons(PAGE, plan)):
        return
    ownership.adopt(findings)
    if files.is_own(PAGE):
        page = Path(PAGE).read_bytes().replace(b"<title>", b"<title>Out of date: ", 1)
        with contextlib.suppress(OSError):  # a full disk, which the run is about to name
            files.write(PAGE, page.replace(b"<body>", b"<body>" + _BANNER, 1))
        # Without its trail, any kind of run writes the report anew.
        for finding in (finding for finding in findings if finding.trail):
            files.claim(finding.path)
            files.clear(finding.path)
