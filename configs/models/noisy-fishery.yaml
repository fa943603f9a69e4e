name: noisy-fishery
kind: map
about: The age-structured fishery with good and bad year classes. Recruitment has a lognormal factor whose mean is 1.
source: The usual equations of stock assessment, with Baranov's catch. The defaults describe no real stock.
parameters:
  ages: {default: 15, min: 2, about: age classes; the last holds all older fish too}
  F: {default: 0.2, min: 0, about: target fishing mortality of fully selected ages}
  trigger: {default: 0.3, min: 0, max: 1, about: share of B0 below which fishing falls in proportion}
  M: {default: 0.2, above: 0, about: natural mortality}
  h: {default: 0.7, above: 0.2, max: 1, about: steepness; the share of R0 that a fifth of B0 recruits}
  R0: {default: 1000, above: 0, about: recruits to the unfished stock}
  k: {default: 0.2, above: 0, about: von Bertalanffy growth rate}
  mature: {default: 5, about: age at which half spawn}
  selected: {default: 3, about: age at which the gear takes half its full share}
  sigma: {default: 0.6, min: 0, about: standard deviation of log recruitment}
random:
  luck: lognormal(-sigma^2/2, sigma)
define:
  ogive(u): 1 / (1 + exp(-2*u))
  weight[a = 1..ages]: (1 - exp(-k*a))^3
  unfished[a = 1..ages]: R0*exp(-M*(a - 1)) / if(a < ages, 1, 1 - exp(-M))
  B0: sum(a = 1..ages, unfished[a]*weight[a]*ogive(a - mature))
  SSB: sum(a = 1..ages, N[a]*weight[a]*ogive(a - mature))
  Z[a = 1..ages]: M + F*if(SSB < trigger*B0, SSB/(trigger*B0), 1)*ogive(a - selected)
  catch: sum(a = 1..ages, (1 - M/Z[a])*(1 - exp(-Z[a]))*N[a]*weight[a])
equations:
  N[1]: luck*4*h*R0*SSB / ((1 - h)*B0 + (5*h - 1)*SSB)
  N[a = 2..ages - 1]: N[a - 1]*exp(-Z[a - 1])
  N[ages]: N[ages - 1]*exp(-Z[ages - 1]) + N[ages]*exp(-Z[ages])
initial: {"N[a = 1..ages]": "unfished[a]"}
domain: nonnegative
