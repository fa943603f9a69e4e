name: ricker
kind: map
about: Stock and recruitment with overcompensation.
source: Ricker (1954)
parameters:
  r: {default: 2.2, min: 0, about: growth rate}
equations:
  x: x*exp(r*(1 - x))
initial: {x: 0.3141}
domain: nonnegative
equilibria:
  E0: {}
  E1: {x: 1}
