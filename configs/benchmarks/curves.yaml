# Bazykin's predator and prey, whose plane has curves of folds, of Hopf points and of invasion.
model:
  name: bazykin
  kind: ode
  parameters: {alpha: 0.3, delta: 0.2, epsilon: 0.01}
  equations:
    x: x - x*y/(1 + alpha*x) - epsilon*x^2
    y: x*y/(1 + alpha*x) - y - delta*y^2
  initial: {x: 1, y: 1}
  domain: nonnegative
grid:
  alpha: {from: 0.01, to: 1.1, count: 200}
  delta: {from: 0.01, to: 0.5, count: 200}
stability: true
locate: {bifurcations: true}
