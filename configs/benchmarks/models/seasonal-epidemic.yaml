# Measles as an SEIR model with seasonal contact, after Aron and Schwartz (1984). Time is in years.
model:
  name: seasonal-epidemic
  kind: ode
  parameters: {contact: 1200, season: 0.05, mu: 0.02, sigma: 35.84, gamma: 100}
  define:
    infected: contact*(1 + season*cos(2*pi*t))*S*I
  equations:
    S: mu - infected - mu*S
    E: infected - (mu + sigma)*E
    I: sigma*E - (mu + gamma)*I
  initial: {S: 0.07, E: 0.0005, I: 0.0002}
  domain: nonnegative
grid:
  contact: {from: 1000, to: 1800, count: 648}
  season: {from: 0, to: 0.1, count: 512}
longrun: {solver: rk4, dt: 0.002, transient: 10, observe: 0, measure: [final], early_exit: false}
