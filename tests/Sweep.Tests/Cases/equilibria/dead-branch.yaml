model:
  kind: map
  parameters: {r: 2, Ft: 1, Btrig: 0}
  define:
    F: if(B < Btrig, Ft*B/Btrig, Ft)
  equations:
    B: r*B/(1 + B)*exp(-F)
  initial: {B: 1}
  domain: nonnegative
grid: {Ft: [0, 0.3, 1]}
claims: {collapses: {when: Ft > log(r), then: stable(E0)}}
