# Wilson and Cowan's (1972) excitatory and inhibitory cells: two exponentials, and oscillating at the end.
model:
  name: wilson-cowan
  kind: ode
  parameters: {input: 1.25, slowness: 1}
  equations:
    E: (1 - E) / (1 + exp(-1.3*(16*E - 12*I + input - 4))) - E
    I: ((1 - I) / (1 + exp(-2*(15*E - 3*I - 3.7))) - I) / slowness
  initial: {E: 0.2, I: 0.1}
grid:
  input: {from: 1.2, to: 1.7, count: 260}
  slowness: {from: 1, to: 1.5, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 100, observe: 0, measure: [final], early_exit: false}
