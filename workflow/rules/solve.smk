# Solver runs on the six-array example. Each is cached once, whichever artifacts use it.


rule solve_admm:
    """ADMM at one (rho0, beta)."""
    input:
        code=code("solve_admm"),
    output:
        result="results/admm/rho{rho0}_beta{beta}.npz",
    log:
        "results/logs/admm/rho{rho0}_beta{beta}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(config["admm"] | {"rho0": float(w.rho0), "beta": float(w.beta)}),
    script:
        "../scripts/solve_admm.py"


rule solve_admm_variant:
    """One entry of admm_variants."""
    input:
        code=code("solve_admm"),
    output:
        result="results/admm_variants/{name}.npz",
    log:
        "results/logs/admm_variants/{name}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(config["admm_variants"][w.name]),
    script:
        "../scripts/solve_admm.py"


rule solve_alm:
    """ALM with a given number of gradient steps to a multiplier update."""
    input:
        code=code("solve_alm"),
    output:
        result="results/alm/steps{steps}.npz",
    log:
        "results/logs/alm/steps{steps}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(config["alm"] | {"inner_steps": int(w.steps)}),
    script:
        "../scripts/solve_alm.py"


rule solve_penalty:
    """The penalty method at one rho."""
    input:
        code=code("solve_penalty"),
    output:
        result="results/penalty/rho{rho}.npz",
    log:
        "results/logs/penalty/rho{rho}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(penalty_options(w)),
    script:
        "../scripts/solve_penalty.py"


rule solve_density:
    """ADMM at one angle, at the configured epsilon and at epsilon0."""
    input:
        search="results/epsilon0/theta{angle}.npz",
        code=code("solve_density"),
    output:
        result="results/density/theta{angle}.npz",
    log:
        "results/logs/density/theta{angle}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(config["admm"], angle_deg=w.angle),
    script:
        "../scripts/solve_density.py"


rule map_convergence:
    """ADMM over the grid of (rho0, beta), with one block solver."""
    input:
        code=code("map_convergence"),
    output:
        result="results/convergence_map/{blocks}.npz",
    log:
        "results/logs/convergence_map/{blocks}.log",
    conda:
        ENVIRONMENT
    params:
        solver=lambda w: solver(
            config["admm"] | {"block_solver": w.blocks}, without=("rho0", "beta")
        ),
        grid=config["convergence_map"],
    script:
        "../scripts/map_convergence.py"
