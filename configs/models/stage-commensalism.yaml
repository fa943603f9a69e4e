name: stage-commensalism
kind: ode
about: Juveniles and adults of a species whose adults gain from a second, logistic species.
source: >-
  Equation 1.1 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  alpha: {default: 3, min: 0, about: birth rate of an adult}
  beta: {default: 1, above: 0, about: rate at which juveniles mature}
  delta1: {default: 0.5, min: 0, about: death rate of juveniles}
  delta2: {default: 0.25, min: 0, about: death rate of adults}
  gamma: {default: 1, above: 0, about: competition among adults}
  d: {default: 0.5, min: 0, about: benefit of y to the adults}
  a2: {default: 1, above: 0, about: competition within y}
  b2: {default: 1, min: 0, about: growth rate of y}
define:
  growth: alpha*beta/(beta + delta1) - delta2   # of the adults when they are rare and alone
  alone: growth/gamma
  helped: (growth + d*b2/a2)/gamma
equations:
  x1: alpha*x2 - beta*x1 - delta1*x1
  x2: beta*x1 - delta2*x2 - gamma*x2^2 + d*x2*y
  y: y*(b2 - a2*y)
initial: {x1: 0.7, x2: 0.6, y: 0.4}
domain: nonnegative
equilibria:
  E0: {}
  Ex: {x1: alpha*alone/(beta + delta1), x2: alone}
  Ey: {y: b2/a2}
  Exy: {x1: alpha*helped/(beta + delta1), x2: helped, y: b2/a2}
