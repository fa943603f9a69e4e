name: henon
kind: map
about: A quadratic map of the plane with a strange attractor.
source: Hénon (1976)
parameters:
  a: {default: 1.4, about: strength of the fold}
  b: {default: 0.3, about: contraction of areas}
define:
  q: -(1 - b + if(b > 1, -1, 1)*sqrt((1 - b)^2 + 4*a))/2   # fixed points solve a x^2 + (1 - b) x - 1 = 0
equations:
  x: 1 + y - a*x^2
  y: b*x
initial: {x: 0.1, y: 0.1}
domain: real
equilibria:
  E1: {x: -1/q, y: -b/q}
  E2: {x: q/a, y: b*q/a}
