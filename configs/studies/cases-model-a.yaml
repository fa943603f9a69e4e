about: The three worked cases of Model A, two semelparous species with no competition.
model: semelparous
set: {sx1: 0.3, sy1: 0.3, hy2: 0.25}
table: cases/model-a.csv   # a point a row; `case` is no parameter, so it passes through as text
columns: [Rx, Ry]
stability: {m_matrix: true, eigenvalues: true}
longrun: true
