model:
  name: Sakarya
  kind: ode
  parameters:
    a: -1.0
    b: 1.0
    c: 1.0
    h: 1.0
    p: 1.0
    q: 0.4
    r: 0.3
    s: 1.0
  equations:
    x_1: (((a * x_1) + (h * x_2)) + ((s * x_2) * x_3))
    x_2: ((((-b) * x_2) - (p * x_1)) + ((q * x_1) * x_3))
    x_3: ((c * x_3) - ((r * x_1) * x_2))
  initial:
    x_1: -2.8976045
    x_2: 3.8877978
    x_3: 3.07465
stability: true
longrun:
  measure:
  - final
  - mean
  - range
  - attractor
  - lyapunov
