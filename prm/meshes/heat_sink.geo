// A heat sink with five fins, in millimetres. A chip heats the middle of its
// underside.
// gmsh -3 heat_sink.geo
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 42, 40, 5};
For i In {0:4}
  Box(2 + i) = {10 * i, 0, 5, 2, 40, 20};
EndFor
BooleanUnion(7) = {Volume{1}; Delete;}{Volume{2:6}; Delete;};
Rectangle(100) = {15, 14, 0, 12, 12};
BooleanFragments{Volume{7}; Delete;}{Surface{100}; Delete;}

chip[] = Surface In BoundingBox{14, 13, -1, 28, 27, 1};
air[] = Surface{:};
air[] -= Surface In BoundingBox{-1, -1, -1, 43, 41, 1};
Physical Surface("chip") = chip[];
Physical Surface("air") = air[];
Physical Volume("aluminium") = Volume{:};

Mesh.MeshSizeMax = 7;
Mesh.MeshSizeExtendFromBoundary = 0;
