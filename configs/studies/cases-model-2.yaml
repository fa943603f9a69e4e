about: The four worked cases of Model 2, an iteroparous and a semelparous species that compete.
model: iteroparous-semelparous-competition
set: {sx1: 0.6, sy1: 0.4, hx2: 0.5, hy2: 0.3, a: 0.2, b: 0.1}
table: cases/model-2.csv   # a point a row; `case` is no parameter, so it passes through as text
columns: [Rx, Ry]
stability: {m_matrix: true, eigenvalues: true}
longrun: true
