# A dde that rests or cycles: the delay is too short for chaos.
model: mackey-glass
grid:
  tau: {from: 2, to: 12, count: 120}
  beta: {from: 0.12, to: 0.25, count: 128}
stability: true
longrun: true
