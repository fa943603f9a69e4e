name: stage-harvest
kind: ode
about: Juveniles harvested in proportion to their numbers, and adults by a saturating (Michaelis-Menten) catch.
source: >-
  Equation 1.7 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  alpha: {default: 3, min: 0, about: birth rate of an adult}
  beta: {default: 1, above: 0, about: rate at which juveniles mature}
  delta1: {default: 0.5, min: 0, about: death rate of juveniles}
  delta2: {default: 0.25, min: 0, about: death rate of adults}
  delta3: {default: 0.5, min: 0, about: harvest rate of juveniles}
  gamma: {default: 1, min: 0, about: competition among adults}
  h: {default: 1, min: 0, about: catchability}
  E: {default: 1, min: 0, about: harvesting effort}
  m: {default: 1, above: 0, about: saturation of the catch with effort}
  n: {default: 1, min: 0, about: saturation of the catch with stock}
define:
  saturation: if(E > 0, m*E, 1)   # with no effort there is no catch, and no 0/0 at the origin
  catch: h*E*y/(saturation + n*y)
  outflow: beta + delta1 + delta3
  growth: alpha*beta/outflow - delta2
  A: gamma*n   # adults at rest solve A y^2 + B y + C = 0
  B: gamma*saturation - growth*n
  C: h*E - growth*saturation
  q: -(B + if(B < 0, -1, 1)*sqrt(B^2 - 4*A*C))/2   # the roots are q/A and C/q, with no cancellation
  lower: if(B < 0, C/q, q/A)
  upper: if(B < 0, q/A, C/q)
equations:
  x: alpha*y - beta*x - delta1*x - delta3*x
  y: beta*x - delta2*y - gamma*y^2 - catch
initial: {x: 0.7, y: 0.6}
domain: nonnegative
equilibria:
  E0: {}
  E1: {x: alpha*lower/outflow, y: lower}
  E2: {x: alpha*upper/outflow, y: upper}
