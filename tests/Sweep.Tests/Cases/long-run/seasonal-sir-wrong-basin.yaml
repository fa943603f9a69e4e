model:
  kind: ode
  domain: nonnegative
  parameters: {R0: 2}
  define:
    cases: 28.1*R0*(1 + 0.08*cos(2*pi*t))*S*I
  equations:
    S: 0.02*(1 - S) - cases
    I: cases - 28.1*I
  initial: {S: 0.9, I: 0.001}
grid: {R0: [7.3, 7.6]}
longrun: {transient: 600, observe: 50, measure: [attractor]}
