from roadplume.graph import overview


rule settings:
    """Write out every setting that each step uses, and their digests, which are DVC's parameters."""
    localrule: True
    input:
        config=flow.files(overview.settings),
    output:
        file="results/settings.yaml",
        digests="results/digests.json",
        trail=overview.settings.trail,
    params:
        flow.fingerprint(overview.settings),
    log:
        overview.settings.log,
    run:
        flow.run(overview.settings, wildcards, input, output, log)


rule overview:
    """Gather the headline figures, which DVC takes as metrics, and every step's warnings."""
    localrule: True
    input:
        summaries=flow.every(rules.summary.output.table),
        inventories=flow.every(rules.inventory.output.csv),
        trails=flow.trails(),
    output:
        metrics="results/metrics.json",
        warnings="results/warnings.csv",
        trail=overview.overview.trail,
    params:
        flow.fingerprint(overview.overview),
    log:
        overview.overview.log,
    run:
        flow.run(overview.overview, wildcards, input, output, log)
