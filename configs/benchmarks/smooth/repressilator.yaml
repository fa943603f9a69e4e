# Elowitz and Leibler's (2000) three genes with a Hill coefficient of 2: rational, and oscillating at the end.
model:
  name: repressilator
  kind: ode
  parameters: {alpha: 100, beta: 2, leak: 0.03}
  equations:
    m[i = 1..3]: alpha / (1 + p[mod(i - 2, 3) + 1]^2) + leak - m[i]
    p[i = 1..3]: beta*(m[i] - p[i])
  initial:
    m[i = 1..3]: i
    p[i = 1..3]: 2*i
  domain: nonnegative
grid:
  alpha: {from: 20, to: 100, count: 310}
  beta: {from: 0.5, to: 3, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 100, observe: 0, measure: [final], early_exit: false}
