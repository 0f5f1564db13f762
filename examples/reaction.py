#!/usr/bin/env python3
"""Write the LP file that maps the atoms of HCOOH + CH3OH -> HCOOCH3 + H2O; see reaction.md."""
import re

# An atom is its element and a number. "-" is a single bond, "=" a double and "#" a triple one.
REACTANTS = "H1-C1 C1=O1 C1-O2 O2-H2   H3-O3 O3-C2 C2-H4 C2-H5 C2-H6"
PRODUCTS = "H7-C3 C3=O4 C3-O5 O5-C4 C4-H8 C4-H9 C4-H10   H11-O6 O6-H12"

Bond = tuple[str, str, int]  # two atoms and the bond's order


def bonds(side: str) -> list[Bond]:
    return [(a, b, "-=#".index(mark) + 1) for a, mark, b in re.findall(r"(\w+)([-=#])(\w+)", side)]


def atoms(side: str) -> list[str]:
    return sorted(set(re.findall(r"\w+", side)))


def main() -> None:
    names = {(r, p): f"{r}_{p}" for r in atoms(REACTANTS) for p in atoms(PRODUCTS) if r.rstrip("0123456789") == p.rstrip("0123456789")}
    print("\\ Written by reaction.py. O2_O6 is 1 if atom O2 of the reactants becomes atom O6 of the products.")
    print("Maximize\n kept: [")
    for r, s, before in bonds(REACTANTS):
        for a, b, after in bonds(PRODUCTS):
            for p, q in (a, b), (b, a):
                if (r, p) in names and (s, q) in names:
                    print(f"  + {2 * min(before, after)} {names[r, p]} * {names[s, q]}")  # LP files halve the brackets
    print("  ] / 2\nSubject To")
    for place, (title, side) in enumerate([("from", REACTANTS), ("to", PRODUCTS)]):
        for atom in atoms(side):
            print(f" {title}_{atom}: {' + '.join(name for pair, name in names.items() if pair[place] == atom)} = 1")
    print(f"Binaries\n {' '.join(names.values())}\nEnd")


if __name__ == "__main__":
    main()
