model:
  kind: ode
  parameters: {b1: 2.3, K: 1}
  define:
    f1: 5*X/(K + b1*X)
    f2: 0.1*Y/(K + 2*Y)
  equations:
    X: X*(1 - X/K) - f1*Y
    Y: f1*Y - f2*Z - 0.4*Y
    Z: f2*Z - 0.01*Z
  initial: {X: 0.8*K, Y: 0.2*K, Z: 8*K}
  domain: nonnegative
grid: {K: [1, 1e-6]}
