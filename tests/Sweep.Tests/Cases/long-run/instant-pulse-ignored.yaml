model:
  kind: ode
  parameters: {p: 0.9}
  equations:
    N: N*(1 - N) - if(mod(t, 1) == 0, p*N, 0)
  initial: {N: 0.5}
