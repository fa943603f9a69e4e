# Lorenz's (1996) ring of 40, forced weakly enough to carry regular waves.
model:
  name: lorenz-96
  kind: ode
  parameters: {n: 40, forcing: 2, damping: 1}
  equations:
    x[i = 1..n]: (x[mod(i, n) + 1] - x[mod(i - 3, n) + 1])*x[mod(i - 2, n) + 1] - damping*x[i] + forcing
  initial:
    x[i = 1..n]: 1 + 0.5*sin(i)
grid:
  forcing: {from: 0.5, to: 3, count: 252}
  damping: {from: 0.9, to: 1.3, count: 512}
longrun: {solver: rk4, dt: 0.02, transient: 20, observe: 0, measure: [final], early_exit: false}
