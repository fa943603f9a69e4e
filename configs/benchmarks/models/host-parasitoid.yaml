# Nicholson and Bailey's parasitoid with a self-limiting host: Beddington, Free and Lawton (1975), where it is at rest.
model:
  name: host-parasitoid
  kind: map
  parameters: {r: 1, attack: 2}
  define:
    escape: exp(-attack*P)
  equations:
    H: H*exp(r*(1 - H))*escape
    P: H*(1 - escape)
  initial: {H: 0.6, P: 0.2}
  domain: nonnegative
grid:
  r: {from: 0.5, to: 1.5, count: 972}
  attack: {from: 1.3, to: 2.4, count: 512}
longrun: {transient: 4000, observe: 0, measure: [final], early_exit: false}
