name: stage-linear-harvest
kind: ode
about: Juveniles and adults, both harvested in proportion to their numbers.
source: >-
  Equation 1.3 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  alpha: {default: 3, min: 0, about: birth rate of an adult}
  beta: {default: 1, above: 0, about: rate at which juveniles mature}
  delta1: {default: 0.5, min: 0, about: death rate of juveniles}
  delta2: {default: 0.25, min: 0, about: death rate of adults}
  gamma: {default: 1, min: 0, about: competition among adults}
  q1: {default: 0.2, min: 0, about: catchability of juveniles}
  q2: {default: 0.5, min: 0, about: catchability of adults}
  E: {default: 1, min: 0, about: harvesting effort}
  m: {default: 0.5, min: 0, about: share of the stock that is open to harvest}
define:
  outflow: beta + delta1 + q1*E*m
  adults: (alpha*beta/outflow - delta2 - q2*E*m)/gamma
equations:
  x: alpha*y - beta*x - delta1*x - q1*E*m*x
  y: beta*x - delta2*y - gamma*y^2 - q2*E*m*y
initial: {x: 0.7, y: 0.6}
domain: nonnegative
equilibria:
  E0: {}
  E1: {x: alpha*adults/outflow, y: adults}
