# Hopfield's (1984) graded neurons: six, each feeling every one through a logistic function.
model:
  name: neural-network
  kind: ode
  parameters: {n: 6, gain: 2, input: 0.5}
  define:
    firing[j = 1..n]: 1 / (1 + exp(-gain*u[j]))
  equations:
    u[i = 1..n]: input - u[i] + sum(j = 1..n, sin(i*j + i + j)*firing[j])
  initial:
    u[i = 1..n]: 0.1*i
grid:
  gain: {from: 0.5, to: 4, count: 216}
  input: {from: 0, to: 2, count: 512}
longrun: {solver: rk4, dt: 0.02, transient: 20, observe: 0, measure: [final], early_exit: false}
