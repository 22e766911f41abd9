// The rig of sheffield-ca, with a pad that is really curved and meshes that do not match.
R = 100; zone = 1.5;
Point(1) = {-40, -4.5, 0}; Point(2) = {40, -4.5, 0}; Point(3) = {40, 0, 0};
Point(4) = {zone, 0, 0}; Point(5) = {-zone, 0, 0}; Point(6) = {-40, 0, 0};
For i In {1:6}
  Line(i) = {i, i % 6 + 1};
EndFor
Curve Loop(1) = {1:6}; Plane Surface(1) = {1};

Point(10) = {0, R, 0};
x[] = {-6, -zone, zone, 6};
For i In {0:3}
  Point(11 + i) = {x[i], R - Sqrt(R^2 - x[i]^2), 0};
EndFor
Point(15) = {6, 1.819, 0}; Point(16) = {6, 15, 0}; Point(17) = {-6, 15, 0}; Point(18) = {-6, 1.819, 0};
For i In {11:13}
  Circle(i) = {i, 10, i + 1};
EndFor
Line(14) = {14, 15}; Line(15) = {15, 16}; Line(16) = {16, 17}; Line(17) = {17, 18}; Line(18) = {18, 11};
Curve Loop(2) = {11:18}; Plane Surface(2) = {2};

MeshSize{1, 2, 3, 6, 16, 17} = 2; MeshSize{11, 14, 15, 18} = 0.25;
MeshSize{4, 5} = 0.06; MeshSize{12, 13} = 0.083;
Geometry.AutoCoherence = 0;

Physical Surface("specimen") = {1}; Physical Surface("pad") = {2};
Physical Curve("mid_plane") = {1}; Physical Curve("loaded_end") = {2}; Physical Curve("clamp") = {6};
Physical Curve("specimen_face") = {4}; Physical Curve("pad_face") = {12};
Physical Curve("pad_top") = {16}; Physical Curve("pad_sides") = {15, 17};
