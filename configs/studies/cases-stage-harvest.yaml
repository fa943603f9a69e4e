about: The two worked cases of the stage-structured harvest, one bistable and one not.
model: stage-harvest-scaled
set: {a: 1/2, b: 1/2}
table: cases/stage-harvest.csv   # a point a row; `case` is no parameter, so it passes through as text
stability: {m_matrix: true, eigenvalues: true}
longrun: true
