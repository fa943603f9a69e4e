# Checked column: mean_n1. The peer's trapezoid rule gives the same mean to about 1e-8.
# Unlike the others: six variables, a sigmoid response, dispersal, and a measure taken along the way.
model:
  name: three-patches
  kind: ode
  parameters: {dispersal: 0.1, death: 0.4}
  define:
    eaten1: n1^2 * p1 / (0.25 + n1^2)
    eaten2: n2^2 * p2 / (0.25 + n2^2)
    eaten3: n3^2 * p3 / (0.25 + n3^2)
  equations:
    n1: n1 * (1 - n1) - eaten1
    n2: n2 * (1 - n2 / 2) - eaten2
    n3: n3 * (1 - n3 / 4) - eaten3
    p1: eaten1 - death * p1 + dispersal * (p2 + p3 - 2 * p1)
    p2: eaten2 - death * p2 + dispersal * (p1 + p3 - 2 * p2)
    p3: eaten3 - death * p3 + dispersal * (p1 + p2 - 2 * p3)
  initial: {n1: 0.5, n2: 1, n3: 2, p1: 0.3, p2: 0.2, p3: 0.1}
  domain: nonnegative
grid:
  dispersal: {from: 0.001, to: 1, count: 1024}
  death: {from: 0.2, to: 0.7, count: 2048}
longrun: {solver: rk4, dt: 0.05, transient: 40, observe: 20, measure: [mean], early_exit: false}
