// The unit disc.
// gmsh -2 disc.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
MeshSize{:} = 0.45;
Physical Surface("skin") = {1};
Physical Curve("rim") = {1};
