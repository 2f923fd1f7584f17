"""A repair for Snakemake 9.27, which regroups jobs at every checkpoint, even those that Slurm is running.

That changes a running group's hash, and the scheduler fails when the group ends. `make test-slurm` shows it.
"""

from typing import Any

_PRIVATE = ("_running", "_ready_jobs", "_group", "needrun_jobs")


def leave_running_groups_alone() -> None:
    """This leans on private names. Where they are gone, Snakemake is left as it is."""
    try:
        from snakemake.dag import DAG

        regroup = DAG.update_groups
    except (ImportError, AttributeError):
        return
    if regroup.__module__ == __name__:
        return

    def update_groups(dag: Any) -> None:
        factory = getattr(dag, "group_job_factory", None)
        if not (hasattr(factory, "cache") and all(hasattr(dag, name) for name in _PRIVATE)):
            regroup(dag)
            return
        running = {job: group for group in dag._running if group.is_group() for job in group}
        # The others are made anew, and Snakemake then finds again which of them are ready.
        dag._ready_jobs = {job for job in dag._ready_jobs if not job.is_group()}
        dag.group_job_factory.cache.clear()
        waiting = [job for job in dag.needrun_jobs() if job not in running]
        dag.needrun_jobs = lambda: waiting
        try:
            regroup(dag)
        finally:
            del dag.needrun_jobs
        dag._group.update(running)

    DAG.update_groups = update_groups
