# Hastings and Powell's (1991) three species with saturating appetites, short of chaos.
model:
  name: food-chain
  kind: ode
  parameters: {a1: 5, b1: 2, a2: 0.1, b2: 2, d1: 0.4, d2: 0.01}
  define:
    grazed: a1*x*y / (1 + b1*x)
    hunted: a2*y*z / (1 + b2*y)
  equations:
    x: x*(1 - x) - grazed
    y: grazed - hunted - d1*y
    z: hunted - d2*z
  initial: {x: 0.8, y: 0.2, z: 8}
  domain: nonnegative
grid:
  b1: {from: 1.5, to: 2.2, count: 1044}
  d2: {from: 0.008, to: 0.015, count: 512}
longrun: {solver: rk4, dt: 0.1, transient: 200, observe: 0, measure: [final], early_exit: false}
