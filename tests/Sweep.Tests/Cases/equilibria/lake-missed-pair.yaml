model:
  kind: ode
  parameters: {a: 0.01, b: 0.8, p: 20}
  equations:
    x: a - b*x + x^p/(x^p + 1)
  initial: {x: 0.1}
  domain: nonnegative
grid: {p: [8, 20]}
