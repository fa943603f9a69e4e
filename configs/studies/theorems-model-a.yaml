about: Theorem 1 of Hasibuan, Supriatna and Carnia's paper on two semelparous species.
model: semelparous
sample:
  count: 16777216   # enough for each condition to hold at over a million points
  over:
    fx2: {from: 0.1, to: 2000, scale: log}
    fy2: {from: 0.1, to: 2000, scale: log}
    sx1: {from: 0, to: 1}
    sy1: {from: 0, to: 1}
    hx2: {from: 0, to: 1}
    hy2: {from: 0, to: 1}
stability: true
claims:
  extinction:
    when: Rx < 1 and Ry < 1
    then: stable(E0)
  x-wins:
    when: Rx > 1 and Rx > Ry
    then: stable(Ex)
  y-wins:
    when: Ry > 1 and Ry > Rx
    then: stable(Ey)
output:
  tables: [counterexamples]   # the counts are in the summary, so no other row is kept
