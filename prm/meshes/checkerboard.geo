// The square (-1,1)^2 in four quadrants.
// gmsh -2 checkerboard.geo
SetFactory("OpenCASCADE");
Rectangle(1) = {0, 0, 0, 1, 1};
Rectangle(2) = {-1, 0, 0, 1, 1};
Rectangle(3) = {-1, -1, 0, 1, 1};
Rectangle(4) = {0, -1, 0, 1, 1};
Coherence;
MeshSize{PointsOf{Surface{:};}} = 1;

Physical Curve("rim") = Abs(CombinedBoundary{Surface{:};});
Physical Surface("stiff") = {1, 3};
Physical Surface("soft") = {2, 4};
