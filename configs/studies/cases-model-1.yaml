about: The three worked cases of Model 1, an iteroparous and a semelparous species with no competition.
model: iteroparous-semelparous
set: {sx1: 0.6, sy1: 0.4, hx2: 0.5, hy2: 0.3}
table: cases/model-1.csv   # a point a row; `case` is no parameter, so it passes through as text
columns: [Rx, Ry]
stability: {m_matrix: true, eigenvalues: true}
longrun: true
