model:
  kind: ode
  domain: nonnegative
  define:
    first: (A - B*C)/10
    second: (B - C)/10
  equations: {A: -first, B: first - second, C: second}
  initial: {A: 100, B: 1, C: 1}
