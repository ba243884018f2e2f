# Studies of the energy and of the iteration that need no run of the paper's solvers.


rule sample_landscape:
    """Each f_j of the three-array example on a grid."""
    input:
        code=code("sample_landscape"),
    output:
        result="results/landscape.npz",
    log:
        "results/logs/landscape.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("three_arrays"),
        grid=config["energy_landscape"],
    script:
        "../scripts/sample_landscape.py"


rule sample_conditions:
    """(S1) and (S2) of the three-array example on a grid."""
    input:
        code=code("sample_conditions"),
    output:
        result="results/conditions.npz",
    log:
        "results/logs/conditions.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("three_arrays"),
        grid=config["conditions"] | config["uniqueness_conditions"],
    script:
        "../scripts/sample_conditions.py"


rule search_epsilon0:
    """The uniqueness threshold at one angle, on both discs."""
    input:
        code=code("search_epsilon0"),
    output:
        result="results/epsilon0/theta{angle}.npz",
    log:
        "results/logs/epsilon0/theta{angle}.log",
    conda:
        ENVIRONMENT
    params:
        problem=lambda w: problem("three_arrays", inverse_epsilon=False, angle_deg=w.angle),
        search=config["conditions"] | config["epsilon0"],
    script:
        "../scripts/search_epsilon0.py"


rule sample_s2_sign:
    """(S1) and (S2) at one angle, at the threshold of the central disc."""
    input:
        search="results/epsilon0/theta{angle}.npz",
        code=code("sample_s2_sign"),
    output:
        result="results/s2_sign/theta{angle}.npz",
    log:
        "results/logs/s2_sign/theta{angle}.log",
    conda:
        ENVIRONMENT
    params:
        problem=lambda w: problem("three_arrays", inverse_epsilon=False, angle_deg=w.angle),
        grid=config["conditions"] | config["s2_sign"],
    script:
        "../scripts/sample_s2_sign.py"


rule sample_planes:
    """F of the six-array example on planes."""
    input:
        code=code("sample_planes"),
    output:
        result="results/planes.npz",
    log:
        "results/logs/planes.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays"),
        planes=config["random_planes"],
    script:
        "../scripts/sample_planes.py"


rule sample_sublevel_sets:
    """The paper's test with random segments."""
    input:
        code=code("sample_sublevel_sets"),
    output:
        result="results/sublevel.npz",
    log:
        "results/logs/sublevel.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays"),
        test=config["sublevel_convexity"],
    script:
        "../scripts/sample_sublevel_sets.py"


rule repeat_sublevel_test:
    """The same test under other seeds."""
    input:
        code=code("repeat_sublevel_test"),
    output:
        result="results/sublevel_repeats.npz",
    log:
        "results/logs/sublevel_repeats.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays"),
        test=config["sublevel_convexity"] | {"repeats": config["claims"]["sublevel_repeats"]},
    script:
        "../scripts/repeat_sublevel_test.py"


rule search_witness:
    """A directed search for a violation of quasi-convexity."""
    input:
        code=code("search_witness"),
    output:
        result="results/witness.npz",
    log:
        "results/logs/witness.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays"),
        search=config["quasiconvexity"],
    script:
        "../scripts/search_witness.py"


rule survey_minimisers:
    """Descents from random starts, and (S1), in the box."""
    input:
        code=code("survey_minimisers"),
    output:
        result="results/minimisers.npz",
    log:
        "results/logs/minimisers.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays"),
        survey=config["minimisers"] | {"p": config["conditions"]["p"]},
    script:
        "../scripts/survey_minimisers.py"


rule follow_epsilon:
    """The minimiser as epsilon goes to zero."""
    input:
        code=code("follow_epsilon"),
    output:
        result="results/regularisation.npz",
    log:
        "results/logs/regularisation.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays", free_arrays=False),
        continuation=config["regularisation"],
    script:
        "../scripts/follow_epsilon.py"


rule bound_block_convexity:
    """The penalty above which each ADMM block is convex."""
    input:
        code=code("bound_block_convexity"),
    output:
        result="results/block_convexity.npz",
    log:
        "results/logs/block_convexity.log",
    conda:
        ENVIRONMENT
    params:
        problem=problem("six_arrays", free_arrays=False),
    script:
        "../scripts/bound_block_convexity.py"


rule analyse_stability:
    """The spectrum of the matrix P."""
    input:
        code=code("analyse_stability"),
    output:
        result="results/stability.npz",
    log:
        "results/logs/stability.log",
    conda:
        ENVIRONMENT
    params:
        burgers=config["six_arrays"]["burgers"],
        curve=config["spectral_radius"] | {"beta": config["admm"]["beta"]},
    script:
        "../scripts/analyse_stability.py"


rule run_counterexample:
    """The example of Chen, He, Ye and Yuan at one beta."""
    input:
        code=code("run_counterexample"),
    output:
        result="results/counterexample/beta{beta}.npz",
    log:
        "results/logs/counterexample/beta{beta}.log",
    conda:
        ENVIRONMENT
    params:
        example={key: config["counterexample"][key] for key in ("matrix", "start", "steps")},
    script:
        "../scripts/run_counterexample.py"
