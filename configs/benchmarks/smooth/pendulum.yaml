# A lightly damped pendulum, driven too fast and weakly for chaos: a sine of the state and a cosine of time.
model:
  name: pendulum
  kind: ode
  parameters: {drive: 0.3, damping: 0.02, frequency: 1.7}
  equations:
    angle: speed
    speed: drive*cos(frequency*t) - damping*speed - sin(angle)
  initial: {angle: 1.5, speed: 0}
grid:
  drive: {from: 0.1, to: 0.4, count: 600}
  damping: {from: 0.01, to: 0.04, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 100, observe: 0, measure: [final], early_exit: false}
