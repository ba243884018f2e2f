# Proofs in ball arithmetic for the three-array example, and their tables. The default build leaves
# them out.


rule prove_conditions:
    """(S1), (S2) and the stationary points at one angle, on both sides of epsilon0."""
    input:
        search="results/epsilon0/theta{angle}.npz",
        code=code("prove_conditions"),
    output:
        result="results/proofs/theta{angle}.npz",
    log:
        "results/logs/proofs/theta{angle}.log",
    conda:
        ENVIRONMENT
    params:
        problem=lambda w: problem("three_arrays", inverse_epsilon=False, angle_deg=w.angle),
        central={key: config["epsilon0"][key] for key in ("central_centre", "central_radius")},
        settings=config["conditions"] | config["proofs"],
    script:
        "../scripts/prove_conditions.py"


rule tabulate_proofs:
    input:
        **drawn_from("tabulate_proofs", proofs=at_angles("proofs")),
    output:
        **artifact("proofs"),
    log:
        "results/logs/tabulate_proofs.log",
    conda:
        ENVIRONMENT
    params:
        order=config["angles_deg"],
    script:
        "../scripts/tabulate_proofs.py"


rule tabulate_stationary_points:
    input:
        **drawn_from("tabulate_stationary_points", proofs=at_angles("proofs")),
    output:
        **artifact("stationary_points"),
    log:
        "results/logs/tabulate_stationary_points.log",
    conda:
        ENVIRONMENT
    params:
        order=config["angles_deg"],
    script:
        "../scripts/tabulate_stationary_points.py"
