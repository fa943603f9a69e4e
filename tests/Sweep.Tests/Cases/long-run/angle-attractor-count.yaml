model:
  kind: ode
  parameters: {drive: 0.9}
  equations:
    angle: spin
    spin: drive*cos(2*t/3) - spin/2 - sin(angle)
initial: {angle: {from: -pi, to: pi}, spin: {from: -3, to: 3}}
grid: {drive: [0.9, 1.35, 1.5]}
longrun: {starts: 32, measure: [attractor]}
