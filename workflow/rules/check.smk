# The artifact check, as CI runs it.


rule check:
    """Rebuild the artifacts in results/check and compare them with the committed ones."""
    log:
        "results/logs/check.log",
    conda:
        ENVIRONMENT
    threads: os.cpu_count() or 1  # Snakemake lowers this to --cores
    params:
        root=str(tracking.ROOT),
        artifacts=artifact_files(checked_artifacts()),
        settings={key: value for key, value in config.items() if key not in ("captions", "survey")},
    script:
        "../scripts/check_artifacts.py"
