# Boundaries other than the paper's, solved by the exact method.


rule map_planes:
    """The energy of every plane for one misorientation."""
    input:
        code=code("map_planes"),
    output:
        result="results/energy_map.npz",
        numbers="results/energy_map.csv",
    log:
        "results/logs/energy_map.log",
    conda:
        ENVIRONMENT
    params:
        material=config["material"],
        grid=config["energy_map"],
    script:
        "../scripts/map_planes.py"


rule follow_angle:
    """The energy of each listed boundary against its angle."""
    input:
        code=code("follow_angle"),
    output:
        result="results/energy_curves.npz",
    log:
        "results/logs/energy_curves.log",
    conda:
        ENVIRONMENT
    params:
        material=config["material"],
        curves=config["energy_curves"],
    script:
        "../scripts/follow_angle.py"


rule plot_energy_map:
    input:
        **drawn_from("plot_energy_map", energies="results/energy_map.npz"),
    output:
        **artifact("energy_map"),
    log:
        "results/logs/plot_energy_map.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_energy_map.py"


rule plot_energy_curves:
    input:
        **drawn_from("plot_energy_curves", curves="results/energy_curves.npz"),
    output:
        **artifact("energy_curves"),
    log:
        "results/logs/plot_energy_curves.log",
    conda:
        ENVIRONMENT
    script:
        "../scripts/plot_energy_curves.py"
