# A chain of ten of Kuramoto's (1975) oscillators, with a gradient of frequencies.
model:
  name: phase-oscillators
  kind: ode
  parameters: {n: 10, gradient: 0.05, coupling: 1}
  define:
    pull[i = 1..n - 1]: coupling*sin(theta[i + 1] - theta[i])
  equations:
    theta[1]: 1 + gradient + pull[1]
    theta[i = 2..n - 1]: 1 + gradient*i + pull[i] - pull[i - 1]
    theta[n]: 1 + gradient*n - pull[n - 1]
  initial:
    theta[i = 1..n]: 0.1*i
grid:
  gradient: {from: 0.01, to: 0.1, count: 216}
  coupling: {from: 0.5, to: 3, count: 512}
longrun: {solver: rk4, dt: 0.05, transient: 50, observe: 0, measure: [final], early_exit: false}
