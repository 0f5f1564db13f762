#!/bin/sh
# Run in this folder, with the release's commands first on the PATH and FAIRENUM_HOME naming a new folder.
set -eux
export PGTZ=UTC
url=$(mktemp)
report serve >"$url" &
serve=$!
until [ -s "$url" ]; do sleep 1; done
doubtful() { "$@" || [ $? = 3 ]; }

enqueue --wait --seed 1 magnet.coo                                             # 1: likely
enqueue --wait --seed 2 exams.cnf && report audit 2 --exact                    # 2: proved
enqueue --wait --seed 3 triangle.coo && report delete --reads-only 3           # 3: without its reads
doubtful enqueue --wait --seed 4 --max-reads 40  magnet.coo                    # 4: cut by its budget in the pilot
doubtful enqueue --wait --seed 1 --max-reads 3000   magnet.coo                 # 5: cut by its budget, with samples
doubtful enqueue --wait --seed 6 --rule paper --max-reads 400 magnet.coo       # 6: cancelled, with samples
report resume --max-reads 0 6 && report cancel 6
enqueue --wait --rule paper --samples reads.txt triangle.coo                   # 7: recorded
doubtful enqueue --wait --rule paper --samples reads.txt --max-reads 30 triangle.coo # 8: recorded, and cut by its budget
enqueue --seed 9 --sampler coins triangle.coo                                  # 9: external
enqueue --seed 10 --sampler broken triangle.coo                                # 10: failed
worker --drain --external 'coins=python3 coins.py' --external broken=false
sh -e night.sh                                                                 # 11 to 14: a batch, of which 13 and 14 stay queued
report cancel 13 14 && worker --drain && report resume 13 14
enqueue --seed 15 --priority 1 --sampler coins triangle.coo                    # 15: external, and running when its worker was killed
worker --concurrency 1 --external 'coins=python3 coins.py 1' &
until [ "$(report sql --format csv 'SELECT samples > 0 AS s FROM runs WHERE run_id = 15' | tail -n 1)" = true ]; do sleep 1; done
kill -9 $!

pg_dump --format=custom --no-unlogged-table-data --file fairenum.dump "$(cat "$url")"
for view in runs ground_states state_values variables levels states reads samples decisions; do
	columns=$(report sql --format csv "SELECT * FROM $view LIMIT 0")
	echo "report sql --format csv 'SELECT $columns FROM $view' | LC_ALL=C sort"
done >commands.txt
seq -f 'report states %g' 15 >>commands.txt
while read -r command; do
	echo "$(sh -c "$command" | sha256sum | cut -d ' ' -f 1) $command"
done <commands.txt >seen.txt
rm commands.txt "$url"
kill $serve
