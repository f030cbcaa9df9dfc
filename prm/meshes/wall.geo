// One metre of a wall, seen from above: 0.2 m of brick and 0.1 m of insulation.
// gmsh -2 wall.geo
h = 0.05;
Point(1) = {0, 0, 0, h};
Point(2) = {0.2, 0, 0, h};
Point(3) = {0.3, 0, 0, h};
Point(4) = {0.3, 1, 0, h};
Point(5) = {0.2, 1, 0, h};
Point(6) = {0, 1, 0, h};

Line(1) = {1, 2};
Line(2) = {2, 3};
Line(3) = {3, 4};
Line(4) = {4, 5};
Line(5) = {5, 6};
Line(6) = {6, 1};
Line(7) = {2, 5}; // both layers use this line, so their meshes fit

Curve Loop(1) = {1, 7, 5, 6};
Curve Loop(2) = {2, 3, 4, -7};
Plane Surface(1) = {1};
Plane Surface(2) = {2};

Physical Curve("inside") = {6};
Physical Curve("outside") = {3};
Physical Curve("ends") = {1, 2, 4, 5};
Physical Surface("brick") = {1};
Physical Surface("insulation") = {2};
