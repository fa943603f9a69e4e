name: stage-harvest-scaled
kind: ode
about: The model stage-harvest without units, in five parameters.
source: >-
  Equation 1.8 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  a: {default: 1/2, above: 0, about: maturation and death of juveniles}
  b: {default: 1/2, min: 0, about: harvest of juveniles}
  d: {default: 33/16, min: 0, about: greatest catch of adults}
  e: {default: 3, min: 0, about: recruitment}
  f: {default: 1, above: 0, about: stock at which the catch is half its greatest}
define:
  k: e/(a + b)
  B: 1 + f - k   # adults at rest solve y^2 + B y + C = 0
  C: f*(1 - k) + d
  q: -(B + if(B < 0, -1, 1)*sqrt(B^2 - 4*C))/2   # the roots are q and C/q, with no cancellation
  lower: if(B < 0, C/q, q)
  upper: if(B < 0, q, C/q)
equations:
  x: y - a*x - b*x
  y: e*x - y*(1 + y) - d*y/(f + y)
initial: {x: 0.7, y: 0.6}
domain: nonnegative
equilibria:
  E0: {}
  E1: {x: lower/(a + b), y: lower}
  E2: {x: upper/(a + b), y: upper}
