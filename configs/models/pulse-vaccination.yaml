name: pulse-vaccination
kind: ode
about: Measles in shares of a population, with a share of the susceptible vaccinated every few years.
source: Shulgin, Stone and Agur (1998)
parameters:
  beta: {default: 1800, min: 0, about: contacts a year}
  g: {default: 100, min: 0, about: recoveries a year}
  m: {default: 0.02, above: 0, about: births and deaths a year}
  p: {default: 0.5, min: 0, max: 1, about: share of the susceptible vaccinated}
  T: {default: 2, above: 0, about: years between campaigns}
define:
  # The susceptibles' mean over a period without infection, and the cases that one case then gives.
  mean_susceptible: 1 - p*expm1(m*T) / (m*T*(p + expm1(m*T)))
  R: beta*mean_susceptible / (m + g)
equations:
  S: m - (beta*I + m)*S
  I: (beta*S - m - g)*I
events:
  campaign: {every: T, set: {S: (1 - p)*S}}
initial: {S: 0.055, I: 1e-4}
domain: nonnegative
