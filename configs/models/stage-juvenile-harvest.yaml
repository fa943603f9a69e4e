name: stage-juvenile-harvest
kind: ode
about: Juveniles and adults, with a saturating (Michaelis-Menten) harvest of the juveniles.
source: >-
  Equation 1.5 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  alpha: {default: 3, min: 0, about: birth rate of an adult}
  beta: {default: 1, above: 0, about: rate at which juveniles mature}
  delta1: {default: 0.5, min: 0, about: death rate of juveniles}
  delta2: {default: 0.25, min: 0, about: death rate of adults}
  gamma: {default: 1, min: 0, about: competition among adults}
  h: {default: 1, min: 0, about: catchability}
  E: {default: 1, min: 0, about: harvesting effort}
  m: {default: 1, above: 0, about: saturation of the catch with effort}
  n: {default: 1, min: 0, about: saturation of the catch with stock}
define:
  saturation: if(E > 0, m*E, 1)   # with no effort there is no catch, and no 0/0 at the origin
  catch: h*E*x/(saturation + n*x)
equations:
  x: alpha*y - beta*x - delta1*x - catch
  y: beta*x - delta2*y - gamma*y^2
initial: {x: 0.7, y: 0.6}
domain: nonnegative
