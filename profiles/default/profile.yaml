# Snakemake reads these defaults by itself, from beside the Snakefile.
rerun-incomplete: true # resume after a kill without being asked
nolock: true # the workflow takes its own lock, which a killed run cannot leave behind
scheduler: greedy
show-failed-logs: true
