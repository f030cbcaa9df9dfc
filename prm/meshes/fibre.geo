// The unit square with a disc in its middle: one cell of a square array.
// gmsh -2 fibre.geo
h = 0.2;
r = 0.3;
Point(9) = {0.5, 0.5, 0, h};
For i In {0 : 3}
  Point(1 + i) = {(i == 1 || i == 2), (i > 1), 0, h};
  Point(5 + i) = {0.5 + r * Cos(i * Pi / 2), 0.5 + r * Sin(i * Pi / 2), 0, 0.7 * h};
EndFor
For i In {0 : 3}
  Line(1 + i) = {1 + i, 1 + (i + 1) % 4};
  Circle(5 + i) = {5 + i, 9, 5 + (i + 1) % 4};
EndFor
Curve Loop(1) = {1 : 4};
Curve Loop(2) = {5 : 8};
Plane Surface(1) = {1, 2};
Plane Surface(2) = {2};

Physical Curve("bottom") = {1};
Physical Curve("right") = {2};
Physical Curve("top") = {3};
Physical Curve("left") = {4};
Physical Curve("interface") = {5 : 8};
Physical Surface("matrix") = {1};
Physical Surface("fibre") = {2};
