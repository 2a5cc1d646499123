"""The paired sign-flip test, the interval that inverts it, and small summaries.

Flipping the signs of a subset of the differences raises their sum, or leaves it, exactly when
that subset's mean is at most zero. So one sorted list of subset means gives the p-value in each
direction and, read at the same rank, the bounds of the interval: the two cannot disagree.
"""

import math
import random
import statistics
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import add, truediv

EXACT_UP_TO = 14
DRAWS = 9_999
BOOTSTRAP_DRAWS = 10_000
POWER = 0.8

_SEED = 20_240_229
_DIGITS = 9  # finer differences are floating-point dust, and must not break a tie


@dataclass(frozen=True)
class SignFlip:
    mean: float
    p_above: float  # small when the true difference is above zero
    p_below: float
    # One-sided bounds, each at the confidence level. None when the sample is too small for any.
    low: float | None
    high: float | None


def sign_flip(differences: Sequence[float], alpha: float) -> SignFlip:
    means, patterns = _subset_means(differences)
    means.sort()
    unflipped = patterns - len(means)  # the observed signs count against both directions
    rank = math.floor(round_off(alpha * patterns)) - unflipped
    return SignFlip(
        mean=round_off(statistics.fmean(differences)),
        p_above=(unflipped + bisect_right(means, 0.0, key=round_off)) / patterns,
        p_below=(unflipped + len(means) - bisect_left(means, 0.0, key=round_off)) / patterns,
        low=round_off(means[rank]) if rank >= 0 else None,
        high=round_off(means[-1 - rank]) if rank >= 0 else None,
    )


def fewest_cases(alpha: float) -> int:
    """Below this, even a clean sweep is too likely to be luck."""
    return math.ceil(round_off(-math.log2(alpha)))


def holm(p_values: Sequence[float], alpha: float) -> list[bool]:
    """Which stay significant, if the chance of any false one is to be at most `alpha`."""
    survives = [False] * len(p_values)
    for rank, index in enumerate(sorted(range(len(p_values)), key=p_values.__getitem__)):
        if round_off(p_values[index] * (len(p_values) - rank)) > alpha:
            break
        survives[index] = True
    return survives


def fisher(first: int, second: int, each: int) -> float:
    """The chance that the first of two equal groups has so many of all the passes, or more."""
    passes = first + second
    ways = (
        math.comb(each, own) * math.comb(each, passes - own) for own in range(first, passes + 1)
    )
    return sum(ways) / math.comb(2 * each, passes)


def sign_test(wins: int, losses: int) -> float:
    """The chance of so many wins or more from a fair coin."""
    tosses = wins + losses
    return sum(math.comb(tosses, own) for own in range(wins, tosses + 1)) / (1 << tosses)


def cases_to_meet(share: float, alpha: float) -> int:
    """So many cases are all but sure to include one of a kind that makes up this share."""
    return math.ceil(math.log(alpha) / math.log(1 - share)) if 0 < share < 1 else 1


def cases_to_detect(effect: float, spread: float, alpha: float) -> int:
    """About how many cases find a true `effect` four times in five."""
    normal = statistics.NormalDist()
    z_alpha = normal.inv_cdf(1 - alpha)
    # The last term allows for the spread being estimated (Guenther's correction).
    needed = ((z_alpha + normal.inv_cdf(POWER)) * spread / effect) ** 2 + z_alpha**2 / 2
    return max(math.ceil(needed), fewest_cases(alpha))


def bootstrap(
    values: Sequence[float], confidence: float, draws: int = BOOTSTRAP_DRAWS
) -> tuple[float, float] | None:
    """The percentile interval of the mean. One value has none."""
    if len(values) < 2:
        return None
    generator, size = random.Random(_SEED), len(values)
    means = sorted(sum(generator.choices(values, k=size)) / size for _ in range(draws))
    outside = round((1 - confidence) / 2 * draws)
    return round_off(means[outside]), round_off(means[-1 - outside])


def wilson(hits: int, total: int, confidence: float) -> tuple[float, float] | None:
    """An interval for a share that stays honest near 0 and 1, and on few cases."""
    if not total:
        return None
    z = statistics.NormalDist().inv_cdf((1 + confidence) / 2)
    centre = (hits + z**2 / 2) / (total + z**2)
    reach = z * math.sqrt(hits * (total - hits) / total + z**2 / 4) / (total + z**2)
    return round_off(centre - reach), round_off(centre + reach)


def sign(value: float) -> int:
    return (value > 0) - (value < 0)


def mean(values: Iterable[float | None]) -> float | None:
    """The mean of the known values, or None without any."""
    known = [value for value in values if value is not None]
    return round_off(statistics.fmean(known)) if known else None


def percentile(values: Iterable[float], percent: float) -> float | None:
    """By nearest rank, so always one of the values."""
    ordered = sorted(values)
    return (
        ordered[max(math.ceil(round_off(percent / 100 * len(ordered))), 1) - 1] if ordered else None
    )


def round_off(number: float) -> float:
    return round(number, _DIGITS) + 0.0  # the sum turns -0.0 into 0.0


def _subset_means(values: Sequence[float]) -> tuple[list[float], int]:
    """The means of the non-empty subsets, all or a sample, and the number of sign patterns."""
    is_exact = len(values) <= EXACT_UP_TO
    columns, sizes = _subsets(len(values), is_exact)
    sums = [0.0] * len(sizes)
    # Looking sums up a byte of the mask at a time is eight times faster than adding them.
    for byte, column in enumerate(columns):
        table = _subset_sums(values[8 * byte : 8 * byte + 8])
        sums = list(map(add, sums, map(table.__getitem__, column)))
    return list(map(truediv, sums, sizes)), (len(sizes) if is_exact else DRAWS) + 1


@lru_cache(maxsize=8)
def _subsets(size: int, exact: bool) -> tuple[list[bytes], list[int]]:
    """Subsets as bit masks: the first byte of each, the second and so on, and their sizes."""
    generator, width = random.Random(_SEED), math.ceil(size / 8)
    drawn = (generator.getrandbits(size) for _ in range(DRAWS))
    masks = list(filter(None, range(2**size) if exact else drawn))
    joined = b"".join(mask.to_bytes(width, "little") for mask in masks)
    return [joined[byte::width] for byte in range(width)], list(map(int.bit_count, masks))


def _subset_sums(values: Sequence[float]) -> list[float]:
    """Entry `mask` is the sum of the values whose bits are set in it."""
    sums = [0.0]
    for value in values:
        sums += [partial + value for partial in sums]
    return sums
