# May's (1978) parasitoid, whose attacks are negative binomial. The power is swept.
model:
  name: clumped-attacks
  kind: map
  parameters: {growth: 2, k: 0.6, attack: 0.1}
  define:
    escape: (1 + attack*P/k)^(-k)
  equations:
    H: growth*H*escape
    P: H*(1 - escape)
  initial: {H: 25, P: 10}
  domain: nonnegative
grid:
  growth: {from: 1.5, to: 3, count: 468}
  k: {from: 0.3, to: 0.9, count: 512}
longrun: {transient: 4000, observe: 0, measure: [final], early_exit: false}
