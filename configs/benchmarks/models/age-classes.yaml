# Leslie's (1945) matrix for 15 ages, with a harvest of adults and Beverton and Holt's (1957) recruitment.
model:
  name: age-classes
  kind: map
  parameters: {ages: 15, fecundity: 2, harvest: 0.2}
  define:
    eggs: fecundity*sum(a = 4..ages, (1 - exp(-0.2*a))^3*N[a])
  equations:
    N[1]: eggs / (1 + 0.01*eggs)
    N[a = 2..3]: (0.5 + 0.1*a)*N[a - 1]
    N[a = 4..ages]: (0.9 - 0.01*a)*(1 - harvest)*N[a - 1]
  initial:
    N[a = 1..ages]: 10
  domain: nonnegative
grid:
  fecundity: {from: 3, to: 12, count: 708}
  harvest: {from: 0, to: 0.4, count: 512}
longrun: {transient: 10000, observe: 0, measure: [final], early_exit: false}
