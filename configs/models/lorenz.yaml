name: lorenz
kind: ode
about: Convection in three modes, with the butterfly attractor.
source: Lorenz (1963)
parameters:
  sigma: {default: 10, min: 0, about: Prandtl number}
  rho: {default: 28, min: 0, about: Rayleigh number over its critical value}
  beta: {default: 8/3, min: 0, about: shape of the cell}
define:
  roll: sqrt(beta*(rho - 1))
equations:
  x: sigma*(y - x)
  y: x*(rho - z) - y
  z: x*y - beta*z
initial: {x: 1.1, y: 1.3, z: 1.7}
domain: real
equilibria:
  E0: {}
  E1: {x: roll, y: roll, z: rho - 1}
  E2: {x: -roll, y: -roll, z: rho - 1}
