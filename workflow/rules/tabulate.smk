# Tables. Each reads cached results only, and sets the published values beside them.

# Snakemake does not notice inputs that only change places, so the order of a list is a parameter.


rule tabulate_epsilon0:
    input:
        **drawn_from("tabulate_epsilon0", searches=at_angles("epsilon0")),
    output:
        **artifact("epsilon0"),
    log:
        "results/logs/tabulate_epsilon0.log",
    conda:
        ENVIRONMENT
    params:
        published=PUBLISHED["table1"],
        order=config["angles_deg"],
    script:
        "../scripts/tabulate_epsilon0.py"


rule tabulate_dislocation_density:
    input:
        **drawn_from("tabulate_dislocation_density", densities=at_angles("density")),
    output:
        **artifact("dislocation_density"),
    log:
        "results/logs/tabulate_dislocation_density.log",
    conda:
        ENVIRONMENT
    params:
        published=PUBLISHED["table2"],
        order=config["angles_deg"],
    script:
        "../scripts/tabulate_dislocation_density.py"


rule tabulate_sublevel_convexity:
    input:
        **drawn_from("tabulate_sublevel_convexity", levels="results/sublevel.npz"),
    output:
        **artifact("sublevel_convexity"),
    log:
        "results/logs/tabulate_sublevel_convexity.log",
    conda:
        ENVIRONMENT
    params:
        published=PUBLISHED["table3"],
        units=UNITS,
    script:
        "../scripts/tabulate_sublevel_convexity.py"


rule tabulate_solver_work:
    input:
        **drawn_from("tabulate_solver_work", runs=compared_runs()),
    output:
        **artifact("solver_work"),
    log:
        "results/logs/tabulate_solver_work.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/tabulate_solver_work.py"


rule tabulate_claims:
    input:
        **drawn_from(
            "tabulate_claims",
            admm=admm_run(),
            alm=alm_run(),
            alm_inner=alm_run(config["work_comparison"]["alm_inner_steps"]),
            penalty=penalty_run(),
            penalty_strong=penalty_run(
                config["penalty"]["rho"] * config["claims"]["penalty_factor"]
            ),
            jacobi=admm_variant("jacobi"),
            jacobi_newton=admm_variant("jacobi_newton"),
            proximal_jacobi=admm_variant("proximal_jacobi"),
            fast_growth=admm_variant("fast_growth"),
            capped=admm_variant("capped"),
            rho0_runs=[admm_run(rho0=PUBLISHED["rho0"][key]) for key in ("low", "middle", "high")],
            beta_runs=[
                admm_run(PUBLISHED["beta"]["rho0"], PUBLISHED["beta"][key])
                for key in ("slow", "middle", "fast", "diverging")
            ],
            thresholds=at_angles(
                "epsilon0", [row["angle_deg"] for row in PUBLISHED["table1"]["rows"]]
            ),
            densities=at_angles(
                "density", [row["angle_deg"] for row in PUBLISHED["table2"]["rows"]]
            ),
            branch="results/regularisation.npz",
            levels="results/sublevel.npz",
            sublevel_repeats="results/sublevel_repeats.npz",
            witness="results/witness.npz",
            minimisers="results/minimisers.npz",
            stability="results/stability.npz",
            convexity="results/block_convexity.npz",
            orbits=orbits(row["beta"] for row in PUBLISHED["counterexample"]),
        ),
    output:
        **artifact("claims"),
    log:
        "results/logs/tabulate_claims.log",
    conda:
        ENVIRONMENT
    params:
        published=PUBLISHED,
        units=UNITS,
    script:
        "../scripts/tabulate_claims.py"
