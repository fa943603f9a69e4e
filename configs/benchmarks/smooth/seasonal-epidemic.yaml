# Measles as an SIR model with seasonal contact, after Dietz (1976): forced and quadratic. Time is in years.
model:
  name: seasonal-epidemic
  kind: ode
  parameters: {contact: 500, season: 0.05, mu: 0.02, gamma: 28}
  define:
    infected: contact*(1 + season*cos(2*pi*t))*S*I
  equations:
    S: mu - infected - mu*S
    I: infected - (mu + gamma)*I
  initial: {S: 0.06, I: 0.001}
  domain: nonnegative
grid:
  contact: {from: 400, to: 600, count: 520}
  season: {from: 0.02, to: 0.12, count: 512}
longrun: {solver: auto, rtol: 1e-8, transient: 50, observe: 0, measure: [final], early_exit: false}
