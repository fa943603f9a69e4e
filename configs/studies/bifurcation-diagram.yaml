about: The logistic map's road to chaos. Plot x against r from the trajectories table.
model: logistic
grid:
  r: {from: 2.8, to: 4, count: 2401}
longrun:
  measure: [range, attractor, lyapunov]
  record: {last: 200, every: 1}
