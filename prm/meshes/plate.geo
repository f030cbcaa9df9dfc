// A plate with a clipped corner and a round hole.
// gmsh -2 plate.geo
h = 0.2;
Point(1) = {0, 0, 0, h};
Point(2) = {2, 0, 0, h};
Point(3) = {2, 0.6, 0, h};
Point(4) = {1.4, 1.2, 0, h};
Point(5) = {0, 1.2, 0, h};
For i In {1 : 5}
  Line(i) = {i, i % 5 + 1};
EndFor

Point(9) = {0.7, 0.6, 0, h};
For i In {0 : 3}
  Point(10 + i) = {0.7 + 0.28 * Cos(i * Pi / 2), 0.6 + 0.28 * Sin(i * Pi / 2), 0, 0.7 * h};
EndFor
For i In {0 : 3}
  Circle(10 + i) = {10 + i, 9, 10 + (i + 1) % 4};
EndFor

Curve Loop(1) = {1 : 5};
Curve Loop(2) = {10 : 13};
Plane Surface(1) = {1, 2};

Physical Curve("rim") = {1 : 5};
Physical Curve("hole") = {10 : 13};
Physical Surface("plate") = {1};
