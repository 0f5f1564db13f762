#!/bin/sh
# Run in this folder, with the release's commands first on the PATH and FAIRENUM_HOME naming a new folder.
set -eux
export PGTZ=UTC
url=$(mktemp)
report serve >"$url" &
serve=$!
trap 'kill $serve; rm "$url"' EXIT
until [ -s "$url" ]; do sleep 1; done
doubtful() { "$@" && return 1 || [ $? = 3 ]; }
kill_worker_when() {
	worker --concurrency 1 &
	until [ "$(psql -XAtc "SELECT $2 FROM store.runs WHERE id = $1" "$(cat "$url")")" = t ]; do :; done
	kill -9 $!
}

# Finished, one of each kind of question.
enqueue --wait --seed 1 magnet.coo                         # 1: a proved list, with classes
enqueue --wait --seed 2 --count glass.coo                  # 2: a proved count, with a compact set
enqueue --wait --seed 3 --tolerance 0.5 tilted.coo         # 3
enqueue --wait --seed 4 --lowest 2 tilted.coo              # 4
enqueue --wait --seed 5 shown.cnf                          # 5: projected
enqueue --wait --seed 6 exams.opb                          # 6: with constraints
enqueue --wait --seed 7 --rule paper --prove on --effort 100 dense.txt # 7: proved by exhaustive search
enqueue --wait --seed 8 tight.lp                           # 8: infeasible
enqueue --wait --seed 9 --prove off magnet.coo             # 9: a likely list
enqueue --wait --seed 10 --prove off --count glass.coo     # 10: a likely count, with a span
doubtful enqueue --wait --seed 11 --checkpoints 2,4,8,16 glass.coo # 11: too many to list, with a compact set

# 12 to 17 ask what 1 to 6 do, and are paused by their budgets, with samples.
pause() {
	reads=$1
	shift
	doubtful enqueue --wait --seed 12 --prove off --max-reads "$reads" "$@"
}
pause 9000 magnet.coo
pause 2000 --count glass.coo
pause 7000 --tolerance 0.5 tilted.coo
pause 7000 --lowest 2 tilted.coo
pause 3000 shown.cnf
pause 3000 exams.opb

# The release proved wrong answers.
enqueue --wait --seed 1 --count --tolerance 0.1 --vartype binary tolerance-hides-optimum.txt # 18: the optimum is -1.001
enqueue --wait --seed 1 --count --tolerance 20000 powers-of-two.coo                          # 19: the spectrum lacks objectives

# Running when their workers were killed. Each has a higher priority than those before it, so that its worker leaves them alone.
enqueue --seed 20 --rule paper --prove on --effort 100 dense.txt                 # 20: in its proof
kill_worker_when 20 "proof_share > 0.05"
enqueue --seed 21 --priority 1 --rule paper --sampler sa --sweeps 20000 magnet.coo # 21: sampling
kill_worker_when 21 "samples > 0"
sh -e night.sh                                                                   # 22 to 26: a queued batch

rm -f fairenum.dump
report backup fairenum.dump
report sql --format csv "SELECT viewname FROM pg_views WHERE schemaname = 'public' ORDER BY 1" | tail -n +2 | while read -r view; do
	columns=$(report sql --format csv "SELECT * FROM $view LIMIT 0")
	echo "report sql --format csv 'SELECT $columns FROM $view WHERE run_id NOT IN (18, 19)' | LC_ALL=C sort"
done >commands.txt
{
	seq -f 'report states %g' 17
	printf 'report states %s\n' '1 --classes' '2 --all' '10 --all' '11 --all'
} >>commands.txt
while read -r command; do
	echo "$(sh -c "$command" | sha256sum | cut -d ' ' -f 1) $command"
done <commands.txt >seen.txt
rm commands.txt
