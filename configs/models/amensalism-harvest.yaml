name: amensalism-harvest
kind: ode
about: A harvested species with a refuge, harmed by a second species that it does not affect.
source: >-
  Equation 1.4 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  a1: {default: 2, min: 0, about: growth rate of x}
  b1: {default: 1, min: 0, about: competition within x}
  c1: {default: 0.5, min: 0, about: harm that y does to x}
  k: {default: 0.3, min: 0, max: 1, about: share of x under cover}
  q: {default: 1, min: 0, about: catchability}
  E: {default: 1, min: 0, about: harvesting effort}
  m1: {default: 1, above: 0, about: saturation of the catch with effort}
  m2: {default: 1, min: 0, about: saturation of the catch with stock}
  a2: {default: 1, min: 0, about: growth rate of y}
  b2: {default: 1, min: 0, about: competition within y}
define:
  saturation: if(E > 0, m1*E, 1)   # with no effort there is no catch, and no 0/0 at the origin
  catch: q*E*(1 - k)*x/(saturation + m2*(1 - k)*x)
equations:
  x: a1*x - b1*x^2 - c1*(1 - k)*x*y - catch
  y: a2*y - b2*y^2
initial: {x: 0.7, y: 0.6}
domain: nonnegative
