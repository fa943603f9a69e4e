name: mackey-glass
kind: dde
about: Delayed production of blood cells, chaotic at long delays.
source: Mackey and Glass (1977)
parameters:
  beta: {default: 0.2, min: 0, about: production rate}
  n: {default: 10, above: 0, about: steepness of the feedback}
  gamma: {default: 0.1, min: 0, about: decay rate}
  tau: {default: 17, min: 0, about: delay of production}
equations:
  x: beta*x(t - tau)/(1 + x(t - tau)^n) - gamma*x
initial: {x: 1.2}
domain: nonnegative
equilibria:
  E0: {}
  E1:
    x: max(beta/gamma - 1, 0)^(1/n)
