model:
  kind: ode
  parameters: {drive: 1.35}
  equations:
    angle: spin
    spin: drive*cos(2*t/3) - spin/2 - sin(angle)
  initial: {angle: 0, spin: 0}
grid: {drive: [1.35, 1.45, 1.47]}
longrun: {measure: [attractor, lyapunov]}
