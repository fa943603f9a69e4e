# Van der Pol's (1926) oscillator: a polynomial, on its limit cycle at the end.
model:
  name: van-der-pol
  kind: ode
  parameters: {mu: 1, stiffness: 1}
  equations:
    x: y
    y: mu*(1 - x^2)*y - stiffness*x
  initial: {x: 1, y: 0}
grid:
  mu: {from: 0.2, to: 2, count: 190}
  stiffness: {from: 0.5, to: 2, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 200, observe: 0, measure: [final], early_exit: false}
