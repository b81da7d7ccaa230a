"""A fitter for burstlab's "command" protocol, in the standard library alone.

It cuts the trace into windows of equal event count, sorts them by pace into as
many regimes as the order, and returns the MAP that emits at each regime's rate
and changes regime as often as the windows do.
"""

import json
import sys
from typing import Any


def fit(gaps: list[float], order: int, window: int) -> dict[str, Any]:
    spans = [sum(gaps[i : i + window]) for i in range(0, len(gaps) - window + 1, window)]
    if len(spans) < 2 * order:
        return {"skip": f"{order} regimes need at least {2 * order * window} gaps"}
    regimes = [0] * len(spans)
    for rank, i in enumerate(sorted(range(len(spans)), key=spans.__getitem__)):
        regimes[i] = rank * order // len(spans)

    time = [0.0] * order
    arrivals = [[0.0] * order for _ in range(order)]
    for span, regime, following in zip(spans, regimes, regimes[1:] + regimes[:1]):
        time[regime] += span
        arrivals[regime][regime] += window - 1
        arrivals[regime][following] += 1
    if min(time) == 0:
        return {"error": "no time passes in the fastest regime; use a longer window"}

    d1 = [[count / spent for count in row] for row, spent in zip(arrivals, time)]
    d0 = [[-sum(d1[i]) if i == j else 0.0 for j in range(order)] for i in range(order)]
    return {"model": {"version": 1, "kind": "map", "d0": d0, "d1": d1}, "parameters": order * order}


def main() -> None:
    request = json.load(sys.stdin)
    if request["gaps"] is None:
        answer: dict[str, Any] = {"skip": "this method needs events"}
    else:
        answer = fit(request["gaps"], request["order"] or 2, request["parameters"].get("window", 20))
    json.dump(answer, sys.stdout)


if __name__ == "__main__":
    main()
