"""An external sampler that tosses coins. With an argument, it hangs after that many answers."""
import json
import random
import sys
import time

answers = int(sys.argv[1]) if sys.argv[1:] else -1
for line in sys.stdin:
    request = json.loads(line)
    if request["type"] == "model":
        variables = len(request["labels"])
        continue
    if answers == 0:
        time.sleep(60)
    answers -= 1
    coins = random.Random(request["seed"])
    states = [format(coins.getrandbits(variables), f"0{variables}b") for _ in range(request["reads"])]
    print(json.dumps({"id": request["id"], "states": states}), flush=True)
