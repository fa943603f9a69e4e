name: hutchinson
kind: dde
about: Logistic growth with delayed crowding, which cycles once r tau passes pi/2.
source: Hutchinson (1948)
parameters:
  r: {default: 1, min: 0, about: growth rate}
  K: {default: 1, above: 0, about: carrying capacity}
  tau: {default: 1, min: 0, about: delay of the crowding}
equations:
  N: r*N*(1 - N(t - tau)/K)
initial: {N: 0.53*K}
domain: nonnegative
equilibria:
  E0: {}
  E1: {N: K}
