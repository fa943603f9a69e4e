model:
  kind: ode
  parameters: {a1: 1.25, a2: 3.2}
  equations:
    u: a1/(1 + v^2) - u
    v: a2/(1 + u^2) - v
  initial: {u: 2, v: 1}
  domain: nonnegative
claims:
  has-a-stable-state: n_stable >= 1
