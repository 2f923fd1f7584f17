"""The step that cuts a block of a drive into windows."""

from roadplume.job import Job
from roadplume.methods.fleet.settings import Fleet
from roadplume.methods.fleet.windows import WHEREABOUTS, cut
from roadplume.signals.records import Records, Site
from roadplume.species import Species
from roadplume.study.studies import method_step


@method_step(Fleet, split="block")
def windows(job: Job, study: Fleet, sites: dict[str, Site], species: dict[str, Species]) -> None:
    site, length = sites[study.station], round(study.window)
    margin = length if any(edge % length for edge in job.span) else 0
    record = Records(job, site, ["CO2", *site.pollutants, *WHEREABOUTS]).block(job.span, margin)
    # A window belongs to the block in which it starts.
    start, end = max(record.grid.start, job.span[0]), min(record.grid.end, job.span[1] + length - 1)
    table, observations = cut(record.between(start, end), site.pollutants, length, study.exhaust_share)
    job.write("windows", table)
    job.write("observations", observations)
