enqueue --batch night --count --seed 1 glass.coo
enqueue --batch night --lowest 2 tilted.coo
enqueue --batch night --tolerance 0.5 tilted.coo
enqueue --batch night shown.cnf exams.opb
