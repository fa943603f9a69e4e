about: Theorem 3 of Hasibuan, Supriatna and Carnia's paper on an iteroparous and a semelparous species.
model: iteroparous-semelparous-competition
sample:
  count: 16777216   # enough for each condition to hold at over a million points
  over:
    fx1: {from: 0.01, to: 30, scale: log}
    fx2: {from: 0.1, to: 2000, scale: log}
    fy2: {from: 0.1, to: 2000, scale: log}
    sx1: {from: 0, to: 1}
    sy1: {from: 0, to: 1}
    hx2: {from: 0, to: 1}
    hy2: {from: 0, to: 1}
    a: {from: 1e-3, to: 1, scale: log}
    b: {from: 1e-4, to: 1, scale: log}
stability: true
claims:
  extinction:
    when: Rx < 1 and Ry < 1
    then: stable(E0)
  x-wins:
    when: Rx > 1 and a*(Ry - 1) < b*(Rx - 1)
    then: stable(Ex)
  y-wins:
    when: Ry > 1 and a*(Rx - 1) < b*(Ry - 1)
    then: stable(Ey)
  coexistence:
    when: a > b and a*(Rx - 1) > b*(Ry - 1) and a*(Ry - 1) > b*(Rx - 1)
    then: stable(Exy)
  fourth-condition-follows:
    about: The paper adds this condition to the three for coexistence, which already imply it.
    when: a > b and a*(Rx - 1) > b*(Ry - 1) and a*(Ry - 1) > b*(Rx - 1)
    then: fx1*(a*(a - b) - b*(b*Rx - a*Ry)) < (a^2 - b^2)*Rx^2
output:
  tables: [counterexamples]   # the counts are in the summary, so no other row is kept
