# Prigogine and Lefever's (1968) Brusselator in 30 cells of a tube, with its ends held at the steady state.
model:
  name: reaction-diffusion
  kind: ode
  parameters: {n: 30, A: 1, B: 3, D: 2}
  define:
    u[0]: A
    u[n + 1]: A
    v[0]: B/A
    v[n + 1]: B/A
    converted[i = 1..n]: u[i]^2*v[i] - B*u[i]
  equations:
    u[i = 1..n]: A - u[i] + converted[i] + D*(u[i - 1] - 2*u[i] + u[i + 1])
    v[i = 1..n]: D*(v[i - 1] - 2*v[i] + v[i + 1]) - converted[i]
  initial:
    u[i = 1..n]: 1 + 0.5*sin(2*pi*i/(n + 1))
    v[i = 1..n]: 3
  domain: nonnegative
grid:
  B: {from: 1.5, to: 3, count: 156}
  D: {from: 1, to: 10, count: 256}
longrun: {solver: rk4, dt: 0.02, transient: 20, observe: 0, measure: [final], early_exit: false}
