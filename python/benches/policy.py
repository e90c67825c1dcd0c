"""What a policy in Python costs, as a ratio from this one run. Run it on an idle machine."""

import time
import warnings
from collections import OrderedDict

import manet_cache as mc

TURNS = 4
LIMIT = 1.1
# Caches are small, so that they are full and most stores need a victim.
SHARED = {"cache.capacity": 2, "warmup": 0}
CASES: dict[str, tuple[str, dict[str, object]]] = {
    "demo, requester": ("demo", {"scheme": "requester"}),
    "demo, lce": ("demo", {"scheme": "lce"}),
}


class LeastRecent(mc.Policy):
    def __init__(self) -> None:
        self.order: OrderedDict[int, None] = OrderedDict()

    def on_store(self, item: int, size: int) -> None:
        self.order[item] = None

    def on_use(self, item: int) -> None:
        self.order.move_to_end(item)

    def on_evict(self, item: int) -> None:
        del self.order[item]

    def choose_victim(self, candidates: list[int]) -> int:
        return next(item for item in self.order if item in candidates)


def timed(scenario: str, settings: dict[str, object], policy: object) -> tuple[float, str]:
    """The whole call, with the start of the policy's process."""
    start = time.perf_counter()
    digest = mc.run(scenario, {**SHARED, **settings, "cache.policy": policy}).digest
    return time.perf_counter() - start, digest


def main() -> None:
    warnings.simplefilter("ignore")
    print("python")
    for name, (scenario, settings) in CASES.items():
        turns = [
            [timed(scenario, settings, it) for it in (LeastRecent, "lru")] for _ in range(TURNS)
        ]
        (ours, our_digest), (built_in, digest) = map(min, zip(*turns, strict=True))
        assert our_digest == digest, "the policies differ"
        ratio = ours / built_in
        print(
            f"  {name}, 802.11: LRU in Python ÷ built in, equal digests: {ours:.2f} ÷ {built_in:.2f} s"
            f" = {ratio:.3f}, at most {LIMIT}: {'met' if ratio <= LIMIT else 'MISSED'}"
        )


if __name__ == "__main__":
    main()
