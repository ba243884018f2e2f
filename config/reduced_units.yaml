# Overlay: read the paper's solver parameters with b = 1 instead of b in nanometres.
units: reduced
