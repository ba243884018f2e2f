# Figures. Each reads cached results only; workflow/artifacts.yaml has the captions.

# Snakemake does not notice inputs that only change places, so the order of a list is a parameter.


rule plot_energy_landscape:
    input:
        **drawn_from("plot_energy_landscape", landscape="results/landscape.npz"),
    output:
        **artifact("energy_landscape"),
    log:
        "results/logs/plot_energy_landscape.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_energy_landscape.py"


rule plot_uniqueness_conditions:
    input:
        **drawn_from("plot_uniqueness_conditions", fields="results/conditions.npz"),
    output:
        **artifact("uniqueness_conditions"),
    log:
        "results/logs/plot_uniqueness_conditions.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_uniqueness_conditions.py"


rule plot_method_comparison:
    input:
        **drawn_from("plot_method_comparison", runs=[admm_run(), alm_run(), penalty_run()]),
    output:
        **artifact("method_comparison"),
    log:
        "results/logs/plot_method_comparison.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_method_comparison.py"


rule plot_rho_sensitivity:
    input:
        **drawn_from(
            "plot_rho_sensitivity",
            runs=[admm_run(rho0=rho0) for rho0 in config["rho_sensitivity"]["rho0"]],
        ),
    output:
        **artifact("rho_sensitivity"),
    log:
        "results/logs/plot_rho_sensitivity.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
        order=config["rho_sensitivity"],
    script:
        "../scripts/plot_rho_sensitivity.py"


rule plot_beta_sensitivity:
    input:
        **drawn_from(
            "plot_beta_sensitivity",
            runs=[
                admm_run(config["beta_sensitivity"]["rho0"], beta)
                for beta in config["beta_sensitivity"]["beta"]
            ],
        ),
    output:
        **artifact("beta_sensitivity"),
    log:
        "results/logs/plot_beta_sensitivity.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
        order=config["beta_sensitivity"],
    script:
        "../scripts/plot_beta_sensitivity.py"


rule plot_random_planes:
    input:
        **drawn_from("plot_random_planes", sections="results/planes.npz"),
    output:
        **artifact("random_planes"),
    log:
        "results/logs/plot_random_planes.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_random_planes.py"


rule plot_work_comparison:
    input:
        **drawn_from("plot_work_comparison", runs=compared_runs()),
    output:
        **artifact("work_comparison"),
    log:
        "results/logs/plot_work_comparison.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_work_comparison.py"


rule plot_convergence_map:
    input:
        **drawn_from(
            "plot_convergence_map",
            maps=expand("results/convergence_map/{blocks}.npz", blocks=["gradient", "newton"]),
        ),
    output:
        **artifact("convergence_map"),
    log:
        "results/logs/plot_convergence_map.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_convergence_map.py"


rule plot_regularisation:
    input:
        **drawn_from("plot_regularisation", branch="results/regularisation.npz"),
    output:
        **artifact("regularisation"),
    log:
        "results/logs/plot_regularisation.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_regularisation.py"


rule plot_s2_sign:
    input:
        **drawn_from("plot_s2_sign", fields=at_angles("s2_sign"), searches=at_angles("epsilon0")),
    output:
        **artifact("s2_sign"),
    log:
        "results/logs/plot_s2_sign.log",
    conda:
        ENVIRONMENT
    params:
        order=config["angles_deg"],
    script:
        "../scripts/plot_s2_sign.py"


rule plot_quasiconvexity:
    input:
        **drawn_from(
            "plot_quasiconvexity", witness="results/witness.npz", survey="results/minimisers.npz"
        ),
    output:
        **artifact("quasiconvexity"),
    log:
        "results/logs/plot_quasiconvexity.log",
    conda:
        ENVIRONMENT
    params:
        units=UNITS,
    script:
        "../scripts/plot_quasiconvexity.py"


rule plot_spectral_radius:
    input:
        **drawn_from("plot_spectral_radius", stability="results/stability.npz"),
    output:
        **artifact("spectral_radius"),
    log:
        "results/logs/plot_spectral_radius.log",
    conda:
        ENVIRONMENT
    params:
        published=PUBLISHED["spectral_radius"]["value"],
    script:
        "../scripts/plot_spectral_radius.py"


rule plot_counterexample:
    input:
        **drawn_from("plot_counterexample", orbits=orbits(config["counterexample"]["beta"])),
    output:
        **artifact("counterexample"),
    log:
        "results/logs/plot_counterexample.log",
    conda:
        ENVIRONMENT
    params:
        order=config["counterexample"]["beta"],
    script:
        "../scripts/plot_counterexample.py"
