# Fitted by lagb calibrate to the column 'energy_Al_J_m2' of 'homer_al.csv'.
# Boundaries: 250. Misorientations: 6. Angles: 4.98° to 13.44°.
# Fitted, with the values as given: energy_scale (1), screening (0)
# Mean absolute relative error:
#   as given: 37.8 %
#   scale + screening: 6.6 % in-sample, 7.0 % cross-validated
#   Read–Shockley: 9.9 % in-sample, 10.7 % cross-validated
format: 1
lattice: fcc
burgers_nm: 0.286
poisson: 0.347
core_radius: 0.85
shear_modulus_gpa: 26.5
energy_scale: 1.049934
screening: 0.7227166
