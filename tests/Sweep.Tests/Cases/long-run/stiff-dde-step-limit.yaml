model:
  kind: dde
  parameters: {lag: 0}
  define:
    back: 1e4*b(t - lag)*c - 0.04*a
  equations: {a: back, b: -back - 3e7*b^2, c: 3e7*b^2}
  initial: {a: 1, b: 0, c: 0}
grid: {lag: [0, 1e-16]}
longrun: {transient: 1e5, observe: 0, measure: [final]}
