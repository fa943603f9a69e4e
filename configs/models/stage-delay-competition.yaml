name: stage-delay-competition
kind: dde
about: Two competing species whose juveniles take a fixed time to mature, with optional seasons.
source: >-
  Equation 1.2 of Akter, Islam and Hossain (2023), "Dynamical properties of single species stage structured model with
  Michaelis-Menten type harvesting on adult population and linear harvesting on juvenile population",
  doi:10.1016/j.heliyon.2023.e15709
parameters:
  r1: {default: 2, min: 0, about: birth rate of an adult x}
  r2: {default: 1.8, min: 0, about: birth rate of an adult y}
  d11: {default: 0.2, above: 0, about: death rate of juvenile x}
  d12: {default: 0.3, min: 0, about: death rate of adult x}
  d21: {default: 0.25, min: 0, about: death rate of adult y}
  d22: {default: 0.15, above: 0, about: death rate of juvenile y}
  b1: {default: 1, min: 0, about: competition among adult x}
  b2: {default: 1, min: 0, about: competition among adult y}
  c1: {default: 0.4, min: 0, about: effect of adult y on adult x}
  c2: {default: 0.3, min: 0, about: effect of adult x on adult y}
  tau1: {default: 1, min: 0, about: time that x takes to mature}
  tau2: {default: 1.5, min: 0, about: time that y takes to mature}
  amplitude: {default: 0, min: 0, max: 1, about: seasonal swing of the birth and competition rates}
  period: {default: 1, above: 0, about: length of the seasonal cycle}
define:
  omega: 2*pi/period
  season: 1 + amplitude*sin(omega*t)
  survival1: exp(-d11*tau1)
  survival2: exp(-d22*tau2)
  matured1: r1*(1 + amplitude*sin(omega*(t - tau1)))*survival1*x2(t - tau1)
  matured2: r2*(1 + amplitude*sin(omega*(t - tau2)))*survival2*y2(t - tau2)
equations:
  x1: r1*season*x2 - d11*x1 - matured1
  x2: matured1 - d12*x2 - b1*season*x2^2 - c1*season*x2*y2
  y1: r2*season*y2 - d22*y1 - matured2
  y2: matured2 - d21*y2 - b2*season*y2^2 - c2*season*y2*x2
initial:
  # Juveniles start as the survivors of the history's births. With fewer they could go negative.
  x1: >-
    r1*initial_x2*((1 - survival1)/d11
    + amplitude*(survival1*(d11*sin(omega*tau1) + omega*cos(omega*tau1)) - omega)/(d11^2 + omega^2))
  x2: 0.6
  y1: >-
    r2*initial_y2*((1 - survival2)/d22
    + amplitude*(survival2*(d22*sin(omega*tau2) + omega*cos(omega*tau2)) - omega)/(d22^2 + omega^2))
  y2: 0.4
domain: nonnegative
