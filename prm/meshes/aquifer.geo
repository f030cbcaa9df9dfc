// A round island with a radius of 500 m, and a well 200 m from its centre.
// gmsh -2 aquifer.geo
SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 500};
Point(10) = {200, 0, 0};
Point{10} In Surface{1};
Mesh.MeshSizeMin = 200;
Mesh.MeshSizeMax = 200;

Physical Point("well") = {10};
Physical Curve("shore") = {1};
Physical Surface("sand") = {1};
