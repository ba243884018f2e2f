# The artifacts, with the caption and the config sections that the report shows for each.

energy_landscape:
  part: Paper
  kind: figure
  title: Figure 1
  caption: >-
    The three-array twist boundary as a function of its one free array u₁. (a-c) The energy of
    each array. (d) Their contours at three common levels. (e, f) Their sum F.
  parameters: [units, material, three_arrays, energy_landscape]

uniqueness_conditions:
  part: Paper
  kind: figure
  title: Figure 2
  caption: >-
    The sufficient conditions for a unique minimum with three arrays. (a, b) The quantity of (S1),
    which must be positive. (c, d) The bordered determinant of (S2), which must not be. The circle
    is the paper's domain.
  parameters: [material, three_arrays, conditions, uniqueness_conditions]

method_comparison:
  part: Paper
  kind: figure
  title: Figure 3
  caption: >-
    ADMM, the augmented Lagrangian method (ALM) and the penalty method on the six-array twist
    boundary, from u = 0. A marker ends each run. The penalty method has no multiplier.
  parameters: [units, material, six_arrays, stopping, admm, alm, penalty]

rho_sensitivity:
  part: Paper
  kind: figure
  title: Figure 4
  caption: ADMM from several first penalties ρ₀. A marker ends each run.
  parameters: [units, material, six_arrays, stopping, admm, rho_sensitivity]

beta_sensitivity:
  part: Paper
  kind: figure
  title: Figure 5
  caption: ADMM with several growth factors β of the penalty. A marker ends each run.
  parameters: [units, material, six_arrays, stopping, admm, beta_sensitivity]

random_planes:
  part: Paper
  kind: figure
  title: Figure 6
  caption: >-
    Surface and contours of the six-dimensional F on planes α₁v₁ + α₂v₂ through the origin: first
    the planes listed, then any further random ones.
  parameters: [units, material, six_arrays, random_planes]

epsilon0:
  part: Paper
  kind: table
  title: Table 1
  caption: >-
    The least regularisation ε₀ at which (S1) and (S2) hold, on a disc around the minimum and on the
    paper's whole domain, beside the published values.
  parameters: [material, three_arrays, angles_deg, conditions, epsilon0]

dislocation_density:
  part: Paper
  kind: table
  title: Table 2
  caption: The density of the first array, beside 2θ/3 and the published values.
  parameters: [units, material, six_arrays, angles_deg, stopping, admm, three_arrays, conditions, epsilon0]

sublevel_convexity:
  part: Paper
  kind: table
  title: Table 3
  caption: The test of sublevel-set convexity with random segments, beside the published values.
  parameters: [units, material, six_arrays, sublevel_convexity]

claims:
  part: Audit
  kind: table
  title: Claims
  caption: >-
    Each numerical claim of the paper, our result, and a verdict computed from it. The table draws
    on the data of all other artifacts, so their parameters apply as well.
  parameters: [units, material, admm, admm_variants, claims, published]

work_comparison:
  part: Audit
  kind: figure
  title: Methods by work
  caption: >-
    The methods against evaluations of one array's gradient, with both readings of ALM and the
    Newton and Jacobi forms of ADMM. (a, b) The larger of the two quantities that must fall below
    tolerance. (c, d) The totals of each run; an open marker means that the run did not converge.
  parameters: &work [units, material, six_arrays, stopping, admm, admm_variants, alm, work_comparison, penalty]

solver_work:
  part: Audit
  kind: table
  title: Methods by work, in numbers
  caption: The outcome, iterations and evaluations of each method.
  parameters: *work

convergence_map:
  part: Audit
  kind: figure
  title: Outcome over ρ₀ and β
  caption: >-
    ADMM over a grid of first penalties and growth factors, (a) with the paper's inner gradient
    descent and (b) with exact block solves. Colour gives the iterations of a converged run; a
    symbol says how any other run ended.
  parameters: [units, material, six_arrays, stopping, admm, convergence_map]

regularisation:
  part: Audit
  kind: figure
  title: Effect of ε
  caption: >-
    Energy and density of the minimiser as ε goes to zero. The axis is linear between zero and the
    next tick. The percentage is the change from ε = 0 to the configured ε.
  parameters: [units, material, six_arrays, regularisation]

s2_sign:
  part: Audit
  kind: figure
  title: Sign of (S2)
  caption: >-
    Above, where (S2) holds at each angle, at the ε₀ of the central disc (or the largest ε scanned,
    if there is none). Below, the least curvature of F along a level set on each disc; (S2) holds
    where it is not negative. That axis is linear between -1 and 1.
  parameters: [material, three_arrays, angles_deg, conditions, epsilon0, s2_sign]

quasiconvexity:
  part: Audit
  kind: figure
  title: Quasi-convexity
  caption: >-
    (a) F along the best segment of a directed search in the six-dimensional box; a quasi-convex
    function never rises above the higher end. (b) The least curvature of F along its level set,
    which guides the search. (c) Random starts, and whether a Newton descent takes them to the lowest minimiser.
  parameters: [units, material, six_arrays, quasiconvexity, minimisers]

spectral_radius:
  part: Audit
  kind: figure
  title: Spectral radius of P
  caption: >-
    (a) The radius of the paper's matrix P against β, directly and in closed form. Below 1 the
    multipliers stay bounded. (b) The same for the Jacobi sweep. (c) The eigenvalues μ of M, and the
    interval in which real ones give a radius below 1.
  parameters: [six_arrays, admm, spectral_radius]

counterexample:
  part: Audit
  kind: figure
  title: Three-block example
  caption: >-
    The example of Chen, He, Ye and Yuan, which has no units. (a) The eigenvalues of its iteration
    matrix. (b, c) Its iterate and multiplier.
  parameters: [counterexample]

energy_map:
  part: Boundaries
  kind: figure
  title: Energy of every plane
  caption: >-
    The lowest energy at ε = 0 of each boundary plane, for one misorientation in aluminium. Normals
    are projected stereographically about the rotation axis. The constants are uncalibrated.
  parameters: [material, energy_map]

energy_curves:
  part: Boundaries
  kind: figure
  title: Energy against angle
  caption: >-
    The lowest energy at ε = 0 of symmetric tilt and of twist boundaries in aluminium. Axis and plane
    are given in the median lattice. Every tilt boundary on (110) is one array of edge dislocations, and
    has the same curve. The constants are uncalibrated.
  parameters: [material, energy_curves]

proofs:
  part: Proofs
  kind: table
  title: Proofs
  caption: >-
    What ball arithmetic proves for three arrays, just above and just below the ε₀ of the central
    disc: whether (S1) and (S2) hold on it, and how many stationary points the whole disc holds.
  parameters: [material, three_arrays, angles_deg, conditions, epsilon0, proofs]

stationary_points:
  part: Proofs
  kind: table
  title: Stationary points
  caption: The place, kind and energy of each stationary point that the proofs count.
  parameters: [material, three_arrays, angles_deg, conditions, epsilon0, proofs]
