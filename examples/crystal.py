#!/usr/bin/env python3
"""Write the LP file that orders Li+ and Fe3+ on the cation sites of LiFeO2; see crystal.md."""
import itertools
import math

CUBE_EDGE = 4.16  # of the rock-salt cell, in ångström
CUBES = (2, 2, 1)  # along x, y and z in the periodic cell
COULOMB = 14.39965  # e²/4πε₀, in eV ångström

Site = tuple[int, ...]  # in halves of a cube's edge


def potential(offset: Site) -> float:
    """Ewald's sum: the potential at an offset from a unit charge and its periodic images, in volts."""
    cell = [CUBE_EDGE * cubes for cubes in CUBES]
    place = [CUBE_EDGE * step / 2 for step in offset]
    split = 2 / min(cell)  # divides the work between the two sums, and does not change differences of the result
    total = 0.0
    for image in itertools.product(range(-7, 8), repeat=3):
        distance = math.hypot(*(x + n * edge for x, n, edge in zip(place, image, cell)))
        total += math.erfc(split * distance) / distance if distance else -2 * split / math.sqrt(math.pi)
        wave = [2 * math.pi * n / edge for n, edge in zip(image, cell)]
        if square := sum(k * k for k in wave):
            phase = sum(k * x for k, x in zip(wave, place))
            total += 4 * math.pi / math.prod(cell) * math.exp(-square / (4 * split**2)) / square * math.cos(phase)
    return COULOMB * total


def name(site: Site) -> str:
    return "Fe_" + "".join(map(str, site))


def main() -> None:
    periods = [2 * cubes for cubes in CUBES]
    sites = [site for site in itertools.product(*map(range, periods)) if sum(site) % 2 == 0]
    # Whole meV, rounded once for each offset, so that equal pairs stay exactly equal.
    own = potential(sites[0])
    by_offset = {site: round(1000 * (potential(site) - own)) for site in sites}
    pairs = {(a, b): by_offset[tuple((x - y) % n for x, y, n in zip(a, b, periods))] for a, b in itertools.combinations(sites, 2)}

    # V (2x - 1)(2y - 1) = 4V xy - 2V x - 2V y + V, and LP files halve what stands in brackets.
    print("\\ Written by crystal.py. The objective is in meV for the whole cell.")
    print(f"Minimize\n energy: {sum(pairs.values())}")
    for site in sites:
        print(f"  {-2 * sum(v for pair, v in pairs.items() if site in pair):+} {name(site)}")
    print("  + [")
    for (a, b), v in pairs.items():
        print(f"  {8 * v:+} {name(a)} * {name(b)}")
    print("  ] / 2")
    print(f"Subject To\n neutral: {' + '.join(map(name, sites))} = {len(sites) // 2}")
    print(f"Binaries\n {' '.join(map(name, sites))}\nEnd")


if __name__ == "__main__":
    main()
