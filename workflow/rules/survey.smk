# A file or a grid of boundaries, solved in shards and merged. The default build leaves it out.


checkpoint split_survey:
    """Read the file once, or lay out the grid, and store the rows in shards."""
    input:
        code=code("split_survey"),
        stamp=SOURCE_STAMP,  # stands for the file, whose name might read as a wildcard
    output:
        shards=directory(SHARDS),
        manifest=MANIFEST,
    log:
        f"{SURVEY_LOGS}/split.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt("mem_mb"),
        runtime=per_attempt("merge_runtime_min"),
    params:
        source=PLAN["source"],
        rows_per_shard=PLAN["rows_per_shard"],
    script:
        "../scripts/split_survey.py"


rule solve_survey_shard:
    input:
        shard=ancient(f"{SHARDS}/{{shard}}"),  # its name changes with its content
        code=code("solve_survey_shard"),
    output:
        boundaries=f"{SOLVED}/{{shard}}.boundaries.arrows",
        arrays=f"{SOLVED}/{{shard}}.arrays.arrows",
        points=f"{SOLVED}/{{shard}}.points.arrows",
    log:
        f"{SURVEY_LOGS}/shards/{{shard}}.log",
    conda:
        ENVIRONMENT
    threads: SURVEY["threads"]
    resources:
        mem_mb=per_attempt("mem_mb"),
        runtime=per_attempt("runtime_min"),
    params:
        **PLAN["method"],
    script:
        "../scripts/solve_survey_shard.py"


rule merge_survey:
    input:
        manifest=MANIFEST,
        boundaries=solved_shards("boundaries"),
        arrays=solved_shards("arrays"),
        code=code("merge_survey"),
        stamp=METHOD_STAMP,
    output:
        boundaries=f"{SURVEYED}/boundaries.parquet",
        arrays=f"{SURVEYED}/boundaries.arrays.parquet",
    log:
        f"{SURVEY_LOGS}/merge.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt("mem_mb"),
        runtime=per_attempt("merge_runtime_min"),
    script:
        "../scripts/merge_survey.py"


rule summarise_survey:
    input:
        manifest=MANIFEST,
        points=solved_shards("points"),
        code=code("summarise_survey"),
        stamp=METHOD_STAMP,
    output:
        summary=f"{SURVEYED}/summary.npz",
    log:
        f"{SURVEY_LOGS}/summarise.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=per_attempt("mem_mb"),
        runtime=per_attempt("merge_runtime_min"),
    script:
        "../scripts/summarise_survey.py"


rule plot_survey:
    input:
        summary=rules.summarise_survey.output.summary,
        manifest=MANIFEST,
        code=code("plot_survey"),
    output:
        png=report(
            f"{SURVEYED}/summary.png",
            caption=str(tracking.ROOT / "workflow" / "report" / "artifact.rst"),
            category="Survey",
            labels={"artifact": f"Summary ({SURVEY['name']})"},
        ),
        pdf=f"{SURVEYED}/summary.pdf",
    log:
        f"{SURVEY_LOGS}/plot.log",
    localrule: True  # it takes seconds, and prints the counts where the user sees them
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_survey.py"
