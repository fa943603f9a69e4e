model:
  kind: ode
  parameters: {a1: 1.1, a2: 180, n: 2.5, K: 1, k: 1e-3}
  equations:
    u: k*(a1*K/(1 + (v/K)^n) - u)
    v: k*(a2*K/(1 + (u/K)^n) - v)
  initial: {u: 2*K, v: K}
  domain: nonnegative
grid: {K: [1, 1e-9]}
