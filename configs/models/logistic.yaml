name: logistic
kind: map
about: The logistic map, which doubles its period on the way to chaos.
source: May (1976)
parameters:
  r: {default: 3.2, min: 0, about: growth rate; above 4 the population overshoots 1 and diverges}
equations:
  x: r*x*(1 - x)
initial: {x: 0.3141}
domain: nonnegative
equilibria:
  E0: {}
  E1: {x: 1 - 1/r}
