# Eight Lotka-Volterra competitors, each feeling every other with a weight of its own, as in May (1973).
model:
  name: competitors
  kind: ode
  parameters:
    growth: 1
    overlap: 0.5
    r: [1, 0.72, 1.53, 1.27, 0.9, 1.1, 0.65, 1.4]
    A:
      - [1.00, 0.31, 0.52, 0.12, 0.44, 0.27, 0.09, 0.36]
      - [0.22, 1.05, 0.41, 0.33, 0.08, 0.55, 0.19, 0.26]
      - [0.47, 0.14, 0.95, 0.29, 0.38, 0.11, 0.51, 0.23]
      - [0.16, 0.49, 0.21, 1.10, 0.34, 0.42, 0.13, 0.58]
      - [0.39, 0.07, 0.46, 0.24, 0.92, 0.18, 0.35, 0.28]
      - [0.25, 0.53, 0.15, 0.43, 0.06, 1.02, 0.48, 0.17]
      - [0.56, 0.20, 0.32, 0.05, 0.45, 0.37, 0.97, 0.10]
      - [0.04, 0.40, 0.30, 0.54, 0.57, 0.03, 0.50, 1.08]
  equations:
    x[i = 1..8]: r[i]*x[i]*(growth - overlap*sum(j = 1..8, A[i, j]*x[j]))
  initial:
    x[i = 1..8]: 0.05*i
  domain: nonnegative
grid:
  growth: {from: 0.5, to: 2, count: 288}
  overlap: {from: 0.5, to: 1.5, count: 512}
longrun: {solver: rk4, dt: 0.05, transient: 100, observe: 0, measure: [final], early_exit: false}
