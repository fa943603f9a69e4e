# Elowitz and Leibler's (2000) three genes, with a Hill coefficient that is not whole.
model:
  name: repressilator
  kind: ode
  parameters: {alpha: 100, beta: 2, leak: 0.2, hill: 2.1}
  equations:
    m[i = 1..3]: alpha / (1 + p[mod(i - 2, 3) + 1]^hill) + leak - m[i]
    p[i = 1..3]: beta*(m[i] - p[i])
  initial:
    m[i = 1..3]: i
    p[i = 1..3]: 2*i
  domain: nonnegative
grid:
  alpha: {from: 5, to: 200, count: 276}
  beta: {from: 0.2, to: 5, count: 256}
longrun: {solver: rk4, dt: 0.05, transient: 50, observe: 0, measure: [final], early_exit: false}
