# Lorenz's (1996) ring with eight sites: quadratic, and carrying a regular wave at the end.
model:
  name: lorenz-96
  kind: ode
  parameters: {n: 8, forcing: 2, damping: 1}
  equations:
    x[i = 1..n]: (x[mod(i, n) + 1] - x[mod(i - 3, n) + 1])*x[mod(i - 2, n) + 1] - damping*x[i] + forcing
  initial:
    x[i = 1..n]: 1 + 0.5*sin(1.5*i)
grid:
  forcing: {from: 1.5, to: 2.5, count: 120}
  damping: {from: 0.95, to: 1.1, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 100, observe: 0, measure: [final], early_exit: false}
