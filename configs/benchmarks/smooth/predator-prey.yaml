# Rosenzweig and MacArthur's (1963) model: cheap and rational. Most of the grid cycles, and the rest spirals in.
model:
  name: predator-prey
  kind: ode
  parameters: {capacity: 3, death: 0.3}
  define:
    eaten: prey*predator / (1 + prey)
  equations:
    prey: prey*(1 - prey/capacity) - eaten
    predator: eaten - death*predator
  initial: {prey: 0.5, predator: 0.5}
  domain: nonnegative
grid:
  capacity: {from: 1.5, to: 4, count: 280}
  death: {from: 0.2, to: 0.45, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 500, observe: 0, measure: [final], early_exit: false}
