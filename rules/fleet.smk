from roadplume.methods.fleet import steps as fleet


rule windows:
    """Cut a drive into short windows, and take each species' ratio to CO2 in those with exhaust."""
    input:
        series=flow.near(rules.series.output.table, lambda study: study.window),
        baselines=flow.near(rules.baselines.output.table, lambda study: study.window),
        markers=flow.near(rules.markers.output.table, lambda study: study.window),
    output:
        windows="results/studies/{study}/windows/{block}.parquet",
        observations="results/studies/{study}/observations/{block}.parquet",
        trail=fleet.windows.trail,
    params:
        flow.fingerprint(fleet.windows),
    log:
        fleet.windows.log,
    run:
        flow.run(fleet.windows, wildcards, input, output, log)
