model:
  name: linear-delay
  kind: dde
  parameters: {tau: 40}
  equations: {x: 1 - x - 0.5*x(t - tau)}
  initial: {x: 0.1}
grid: {tau: [15, 20, 40]}
longrun: {measure: [final, attractor, lyapunov]}
