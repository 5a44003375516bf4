% Strip packing: place the rectangles in a strip of fixed width, as low as possible.
include "diffn.mzn";

int: rectangles;
int: strip;
array [1..rectangles] of int: width;
array [1..rectangles] of int: height;

array [1..rectangles] of var 0..strip: x;
array [1..rectangles] of var 0..sum(height): y;
var 0..sum(height): top;

constraint forall (r in 1..rectangles) (x[r] + width[r] <= strip /\ y[r] + height[r] <= top);
constraint diffn(x, y, width, height);

solve minimize top;
