\ Written by reaction.py. O2_O6 is 1 if atom O2 of the reactants becomes atom O6 of the products.
Maximize
 kept: [
  + 2 H1_H7 * C1_C3
  + 2 H1_H8 * C1_C4
  + 2 H1_H9 * C1_C4
  + 2 H1_H10 * C1_C4
  + 4 C1_C3 * O1_O4
  + 2 C1_C3 * O1_O5
  + 2 C1_C4 * O1_O5
  + 2 C1_C3 * O2_O4
  + 2 C1_C3 * O2_O5
  + 2 C1_C4 * O2_O5
  + 2 O2_O6 * H2_H11
  + 2 O2_O6 * H2_H12
  + 2 H3_H11 * O3_O6
  + 2 H3_H12 * O3_O6
  + 2 O3_O4 * C2_C3
  + 2 O3_O5 * C2_C3
  + 2 O3_O5 * C2_C4
  + 2 C2_C3 * H4_H7
  + 2 C2_C4 * H4_H8
  + 2 C2_C4 * H4_H9
  + 2 C2_C4 * H4_H10
  + 2 C2_C3 * H5_H7
  + 2 C2_C4 * H5_H8
  + 2 C2_C4 * H5_H9
  + 2 C2_C4 * H5_H10
  + 2 C2_C3 * H6_H7
  + 2 C2_C4 * H6_H8
  + 2 C2_C4 * H6_H9
  + 2 C2_C4 * H6_H10
  ] / 2
Subject To
 from_C1: C1_C3 + C1_C4 = 1
 from_C2: C2_C3 + C2_C4 = 1
 from_H1: H1_H10 + H1_H11 + H1_H12 + H1_H7 + H1_H8 + H1_H9 = 1
 from_H2: H2_H10 + H2_H11 + H2_H12 + H2_H7 + H2_H8 + H2_H9 = 1
 from_H3: H3_H10 + H3_H11 + H3_H12 + H3_H7 + H3_H8 + H3_H9 = 1
 from_H4: H4_H10 + H4_H11 + H4_H12 + H4_H7 + H4_H8 + H4_H9 = 1
 from_H5: H5_H10 + H5_H11 + H5_H12 + H5_H7 + H5_H8 + H5_H9 = 1
 from_H6: H6_H10 + H6_H11 + H6_H12 + H6_H7 + H6_H8 + H6_H9 = 1
 from_O1: O1_O4 + O1_O5 + O1_O6 = 1
 from_O2: O2_O4 + O2_O5 + O2_O6 = 1
 from_O3: O3_O4 + O3_O5 + O3_O6 = 1
 to_C3: C1_C3 + C2_C3 = 1
 to_C4: C1_C4 + C2_C4 = 1
 to_H10: H1_H10 + H2_H10 + H3_H10 + H4_H10 + H5_H10 + H6_H10 = 1
 to_H11: H1_H11 + H2_H11 + H3_H11 + H4_H11 + H5_H11 + H6_H11 = 1
 to_H12: H1_H12 + H2_H12 + H3_H12 + H4_H12 + H5_H12 + H6_H12 = 1
 to_H7: H1_H7 + H2_H7 + H3_H7 + H4_H7 + H5_H7 + H6_H7 = 1
 to_H8: H1_H8 + H2_H8 + H3_H8 + H4_H8 + H5_H8 + H6_H8 = 1
 to_H9: H1_H9 + H2_H9 + H3_H9 + H4_H9 + H5_H9 + H6_H9 = 1
 to_O4: O1_O4 + O2_O4 + O3_O4 = 1
 to_O5: O1_O5 + O2_O5 + O3_O5 = 1
 to_O6: O1_O6 + O2_O6 + O3_O6 = 1
Binaries
 C1_C3 C1_C4 C2_C3 C2_C4 H1_H10 H1_H11 H1_H12 H1_H7 H1_H8 H1_H9 H2_H10 H2_H11 H2_H12 H2_H7 H2_H8 H2_H9 H3_H10 H3_H11 H3_H12 H3_H7 H3_H8 H3_H9 H4_H10 H4_H11 H4_H12 H4_H7 H4_H8 H4_H9 H5_H10 H5_H11 H5_H12 H5_H7 H5_H8 H5_H9 H6_H10 H6_H11 H6_H12 H6_H7 H6_H8 H6_H9 O1_O4 O1_O5 O1_O6 O2_O4 O2_O5 O2_O6 O3_O4 O3_O5 O3_O6
End
