// Remake the mesh with: gmsh dovetail.geo -2 -o dovetail.msh
// The right half of a blade root in its slot, in mm. The blade is pulled along y.
angle = 45 * Pi / 180;  // of the flank, from the x axis
middle = 11;            // the flank passes through (middle, 0)
flat = 2;               // half of the length that touches without load
round = 8;              // the radius at each end of that
spare = 2;              // how far the opposite flank runs on, before its fillet
fillet = 5;
top = 18; bore = -24; side = 28;
fine = 0.045; growth = 0.36; coarse = 4;  // element sizes, from the ends of the flat outwards

Geometry.AutoCoherence = 0;  // the bodies touch, but share no points
c = Cos(angle); s = Sin(angle);

// The blade, from the neck down.
x = middle - (flat + spare) * c; y = (flat + spare) * s;
Point(1) = {x + fillet * s, y + fillet * c, 0};
Point(2) = {x + fillet * (s - 1), y + fillet * c, 0};
Point(3) = {x, y, 0};
Point(4) = {0, top, 0}; Point(5) = {x + fillet * (s - 1), top, 0};
x = middle + flat * c; y = -flat * s;
Point(6) = {x, y, 0};
x -= round * s; y -= round * c;
Point(7) = {x, y, 0}; Point(8) = {x + round, y, 0};
Point(10) = {0, y, 0};
Line(1) = {4, 5}; Line(2) = {5, 2}; Circle(3) = {2, 1, 3}; Line(4) = {3, 6};
Circle(5) = {6, 7, 8}; Line(6) = {8, 10}; Line(7) = {10, 4};
Curve Loop(1) = {-7:-1}; Plane Surface(1) = {1};

// The disc, from the rim down.
x = middle - flat * c; y = flat * s;
Point(21) = {x, y, 0};
x += round * s; y += round * c;
Point(22) = {x, y, 0}; Point(23) = {x - round, y, 0};
Point(25) = {side, y, 0};
x = middle + (flat + spare) * c; y = -(flat + spare) * s;
Point(26) = {x, y, 0};
x -= fillet * s; y -= fillet * c;
Point(27) = {x, y, 0}; Point(28) = {x + fillet, y, 0};
Point(29) = {x, y - fillet, 0}; Point(30) = {0, y - fillet, 0};
Point(31) = {0, bore, 0}; Point(32) = {side, bore, 0};
Line(22) = {25, 23}; Circle(23) = {23, 22, 21}; Line(24) = {21, 26};
Circle(25) = {26, 27, 28}; Circle(26) = {28, 27, 29}; Line(27) = {29, 30}; Line(28) = {30, 31};
Line(29) = {31, 32}; Line(30) = {32, 25};
Curve Loop(2) = {22:30}; Plane Surface(2) = {2};

Field[1] = Distance; Field[1].PointsList = {6, 21};
Field[2] = MathEval; Field[2].F = Sprintf("Max(%g, %g * (F1 - 0.3))", fine, growth);
Background Field = 2;
Mesh.MeshSizeMax = coarse; Mesh.MeshSizeExtendFromBoundary = 0; Mesh.ElementOrder = 2;

Physical Surface("blade") = {1}; Physical Surface("disc") = {2};
Physical Curve("neck") = {1}; Physical Curve("blade_middle") = {7};
Physical Curve("blade_flank") = {4, 5}; Physical Curve("disc_flank") = {23, 24};
Physical Curve("disc_sides") = {28, 30}; Physical Curve("bore") = {29};
