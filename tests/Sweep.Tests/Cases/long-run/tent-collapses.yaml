model:
  kind: map
  parameters: {slope: 2}
  equations:
    x: slope*min(x, 1 - x)
  initial: {x: sqrt(2) - 1}
grid: {slope: [1.9999, 2]}
longrun: {measure: [mean, range, attractor, lyapunov]}
