model:
  kind: ode
  parameters: {I: 0.11, b: 2, s: 1}
  equations:
    v: v - v^3/(3*s^2) - w + I*s
    w: 0.08*(v + 0.7*s - b*w)
  initial: {v: -s, w: s}
grid: {s: [1, 1e6]}
