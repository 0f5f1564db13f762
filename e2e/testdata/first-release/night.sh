enqueue --batch night --tag scan triangle.coo exams.cnf
enqueue --batch night --rule paper --sampler sa --sweeps 50 --beta 0.2:4 --seed 7 --repeat 2 magnet.coo
