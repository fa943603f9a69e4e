# Light in a ring cavity, after Ikeda (1979), with losses too great for chaos.
model:
  name: ikeda
  kind: map
  parameters: {input: 1, u: 0.3}
  define:
    phase: 0.4 - 6 / (1 + x^2 + y^2)
  equations:
    x: input + u*(x*cos(phase) - y*sin(phase))
    y: u*(x*sin(phase) + y*cos(phase))
  initial: {x: 0.1, y: 0.1}
grid:
  input: {from: 0.7, to: 1, count: 732}
  u: {from: 0.1, to: 0.45, count: 512}
longrun: {transient: 4000, observe: 0, measure: [final], early_exit: false}
