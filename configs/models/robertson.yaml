name: robertson
kind: ode
about: Three reactions whose rates span nine orders of magnitude, the usual test of a stiff solver.
source: Robertson (1966)
parameters:
  k1: {default: 0.04, min: 0, about: rate of the slow reaction}
  k2: {default: 3e7, min: 0, about: rate of the very fast reaction}
  k3: {default: 1e4, min: 0, about: rate of the fast reaction}
equations:
  y1: -k1*y1 + k3*y2*y3
  y2: k1*y1 - k3*y2*y3 - k2*y2^2
  y3: k2*y2^2
initial: {y1: 1, y2: 0, y3: 0}
domain: nonnegative
